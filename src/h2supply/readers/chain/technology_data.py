"""The electrolyser's rows in a cost file of PyPSA's technology-data."""

import logging
import re

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import InputError, listing
from h2supply.files import PathLike
from h2supply.readers.tables.headings import Column
from h2supply.readers.tables.table import read_table

log = logging.getLogger(__name__)

TECHNOLOGY = "electrolysis"
LOWER_HEATING_VALUE_KWH_PER_KG = 33.33  # technology-data's efficiencies refer to it

_COLUMNS = (
    Column("technology", allow_empty=True),
    Column("parameter", allow_empty=True),
    Column("value", "number", allow_empty=True),
    Column("unit", allow_empty=True),
)
# The file's units are free text. For each parameter: its spellings, and what one of each is worth.
_ELECTRIC = "(_?el?)?"
_UNITS: dict[str, dict[str, float]] = {
    "investment": {f"(eur|€)/kw{_ELECTRIC}": 1, f"(eur|€)/mw{_ELECTRIC}": 1e-3},
    "FOM": {"%(/(year|yr|a))?": 0.01},
    "lifetime": {"years?|yr|a": 1},
    "efficiency": {r"perunit|p\.?u\.?|([km]wh?)_?h2/\1_?el?": 1, "%": 0.01},
}
_EXPECTED = {
    "investment": "EUR/kW_e",
    "FOM": "%/year",
    "lifetime": "years",
    "efficiency": "per unit",
}


def read_electrolyser(path: PathLike, reading: Reading = DEFAULT_READING) -> dict[str, float]:
    """Return the electrolyser's investment, O&M share, lifetime and electricity use.

    The keys and units are those of `supply.electrolyser`.
    """
    table = read_table(path, _COLUMNS, reading)
    rows = table[table["technology"].str.casefold() == TECHNOLOGY]
    if rows.empty:
        raise InputError(f"{path}: there is no technology '{TECHNOLOGY}'.")
    values = {}
    for parameter, units in _UNITS.items():
        found = rows[rows["parameter"].str.casefold() == parameter.casefold()].dropna(
            subset="value"
        )
        found = found.fillna({"unit": ""}).drop_duplicates(["value", "unit"])
        if len(found) != 1:
            cause = f"differs between rows {listing(found.index)}" if len(found) else "is missing"
            raise InputError(f"{path}: the {parameter} of {TECHNOLOGY} {cause}.")
        row, unit = found.index[0], found["unit"].iloc[0]
        spelling = "".join(unit.casefold().split())
        worth = [factor for form, factor in units.items() if re.fullmatch(form, spelling)]
        if not worth:
            raise InputError(
                f"{path}, row {row}: the {parameter} of {TECHNOLOGY} is in '{unit}'. "
                f"Convert it to {_EXPECTED[parameter]}."
            )
        values[parameter] = float(found.at[row, "value"]) * worth[0]
    if not 0 < values["efficiency"] <= 1:
        raise InputError(f"{path}: an efficiency of {values['efficiency']:g} is not a share.")
    if rows.loc[rows["parameter"].str.casefold() == "vom", "value"].any():
        log.warning("%s: VOM is not used. Add it to supply.electrolyser.water_eur_per_kg.", path)
    return {
        "investment_eur_per_kw": values["investment"],
        "om_share": values["FOM"],
        "lifetime_years": values["lifetime"],
        "kwh_per_kg": LOWER_HEATING_VALUE_KWH_PER_KG / values["efficiency"],
    }
