"""Swedish values in a study of another country."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from h2supply.config import costing
from h2supply.config.supply import Supply
from h2supply.errors import listing
from h2supply.inputs import europe

_FEES = ("grid_eur_per_kw_year", "grid_eur_per_mwh")


def at_swedish_fees(
    supply: Supply, stations: pd.DataFrame, sites: pd.DataFrame
) -> dict[str, europe.Country]:
    """Return the zones abroad where a plant would pay a Swedish grid fee, with their countries.

    The Swedish fees are those of the preset. A plant at one of the `sites` or works pays the
    central fees, and one at a station pays the on-site fees.
    """

    def is_swedish(kind: str, zone: str) -> bool:
        fees = getattr(supply, kind).fees(zone)
        return any(getattr(fees, key) == costing.preset(f"{kind}.{key}") for key in _FEES)

    if supply.design == "centralised":
        stations = stations.iloc[:0]
    paying = [
        places[places["zone"].map(partial(is_swedish, kind)).astype(bool)]
        for kind, places in (("central", sites), ("onsite", stations))
    ]
    return europe.abroad(pd.concat(paying))


def swedish_fees_warning(found: Mapping[str, europe.Country]) -> str:
    first = next(iter(found.values()))
    return (
        f"Grid fees in {listing(found)} are Sweden's tariffs. In {first.name}, large consumers "
        f"pay {first.large_eur_per_mwh:g} EUR/MWh on average and medium ones "
        f"{first.medium_eur_per_mwh:g}. Set grid_eur_per_mwh and grid_eur_per_kw_year under "
        "supply.central and supply.onsite."
    )
