"""Lists of fuel stations in YAML: `locations`, each with `location`, `latitude` and `longitude`."""

import logging
from pathlib import Path

import pandas as pd
import yaml

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.geodata.points import LAT, LON
from h2supply.readers.tables.numbers import is_missing
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.source import check_rows, decode, read_bytes
from h2supply.readers.tables.table import locate

log = logging.getLogger(__name__)

# The base loader leaves every value as text, so that names like NO and 007 survive.
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def read(path: Path, reading: Reading) -> Sheet:
    """Return the entries that have a position, as a sheet."""
    try:
        content = yaml.load(decode(read_bytes(path, reading), path, reading), _LOADER)
    except yaml.YAMLError as error:
        raise InputError(f"{path}: is not valid YAML: {' '.join(str(error).split())}") from error
    entries = content.get("locations") if isinstance(content, dict) else content
    if not (entries and isinstance(entries, list) and all(isinstance(e, dict) for e in entries)):
        raise InputError(f"{path}: has no list of `locations` with `latitude` and `longitude`.")
    check_rows(path, len(entries), reading)
    flat = [{k: v for k, v in entry.items() if isinstance(v, str)} for entry in entries]
    sheet = Sheet.of_records(path, pd.DataFrame(flat), reading, "entry")
    body, at = locate(sheet, [LAT, LON])
    unplaced = is_missing(body.cells[at["lat"]]) | is_missing(body.cells[at["lon"]])
    if unplaced.any():
        log.warning("%s: left out %d entries without a position.", path, unplaced.sum())
    return sheet.keep(sheet.cells.index.difference(unplaced.index[unplaced]))
