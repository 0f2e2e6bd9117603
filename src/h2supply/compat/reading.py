"""Old ways to read a series."""

from pathlib import Path

import pandas as pd
from typing_extensions import deprecated

from h2supply.config.reading import Reading
from h2supply.config.settings import Settings
from h2supply.errors import InputError
from h2supply.inputs.named_series import as_given
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.timeseries.clock import Clock, settle_clock, stated_clock
from h2supply.readers.timeseries.layouts.network import _prices
from h2supply.readers.timeseries.records import Request
from h2supply.readers.words.zones import zone_key


@deprecated("Use h2supply.market.columns.by_zone.")
def wherever_given(name: str, settings: Settings) -> pd.DataFrame:
    """Return a series for those zones of the region that its files cover."""
    table = as_given(name, settings)
    spelling = {zone_key(zone): zone for zone in settings.region.zones}
    table = table.rename(columns=lambda zone: spelling.get(zone_key(zone), zone))
    if not (zones := [zone for zone in settings.region.zones if zone in table]):
        raise InputError(f"series.{name}: its files have none of the region's zones.")
    return table[zones]


@deprecated("Use `settle_clock`.")
def plain_clock(heading: str, local: pd.Series, reading: Reading) -> Clock:
    return settle_clock(stated_clock(heading), local, reading)


@deprecated("Use `read`.")
def price_sheet(path: Path, request: Request, reading: Reading) -> Sheet:
    return Sheet.of_records(path, _prices(path, request, reading)[0], reading, "snapshot")
