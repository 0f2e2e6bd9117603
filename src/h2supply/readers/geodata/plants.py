"""Power plants from powerplantmatching or a plain table, and Vindbrukskollen's wind turbines."""

import logging
from dataclasses import replace

import pandas as pd

from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import InputError, suggestion
from h2supply.files import PathLike
from h2supply.readers.geodata.degrees import outside_area_of_use
from h2supply.readers.geodata.points import LAT, LON, parse_points, point_sheet, to_degrees
from h2supply.readers.geodata.shapes import is_gis
from h2supply.readers.summary import tell_places
from h2supply.readers.tables.cells import convert
from h2supply.readers.tables.headings import Column, has_columns, key
from h2supply.readers.tables.sheet import Sheet, read_sheet
from h2supply.readers.tables.table import locate, parse_table

log = logging.getLogger(__name__)

_NAME = Column("name", aliases=("plant",))
_PLANTS = (
    _NAME,
    Column("carrier", aliases=("fueltype", "fuel", "type")),
    Column("capacity_mw", "number", ("capacity", "p_nom"), minimum=0),
    Column("year_in", "number", ("DateIn", "year_built", "build_year"), required=False),
    Column("year_out", "number", ("DateOut", "year_closed"), required=False),
    Column("technology", required=False),
    Column("country", required=False),
)
_THERMAL = {"hardcoal", "lignite", "naturalgas", "oil", "waste", "geothermal", "other"}
_THERMAL |= {"bioenergy", "biogas", "solidbiomass"}

_SWEREF_99_TM = "EPSG:3006"
_TURBINES = (
    Column("name", aliases=("Verk-ID",)),
    Column("status", allow_empty=True),
    Column("north", "number", ("N-Koordinat",), allow_empty=True),
    Column("east", "number", ("E-Koordinat",), allow_empty=True),
    Column("capacity_mw", "number", ("Maxeffekt",), allow_empty=True, minimum=0, maximum=999),
    Column("built", "date", ("Uppfört",), required=False),
    Column("dismantled", aliases=("Nedmonterat",), required=False),
    Column("zone", aliases=("Elområde",), required=False),
    Column("placement", aliases=("Placering",), required=False),
)
_STATUSES = {"uppfort": "built", "beviljat": "permitted", "nedmonterat": "dismantled"}
_ZONES = {"lulea": "SE1", "sundsvall": "SE2", "stockholm": "SE3", "malmo": "SE4"}


def read_plants(
    path: PathLike, reading: Reading = DEFAULT_READING, country: str | None = None
) -> pd.DataFrame:
    """Return the power plants, by row number.

    The columns are `name`, `carrier`, `fuel`, `technology`, `capacity_mw`, `lat`, `lon`, `year_in`
    and `year_out`. `country` is spelt as in the file (`Sweden`). Names may repeat.
    powerplantmatching's fuels become the carrier `thermal`; any other carrier is the file's word in
    lower case.
    """
    sheet = point_sheet(path, reading)
    if country is not None:
        sheet = _of_country(sheet, country)
    matched = has_columns(sheet, [Column("Fueltype"), Column("Set")])
    plants = parse_points(_complete(sheet) if matched else sheet, _PLANTS).table
    plants["fuel"] = plants["carrier"].str.lower()
    burns = plants["carrier"].map(key).isin(_THERMAL) & matched
    plants["carrier"] = plants["fuel"].mask(burns, "thermal")
    columns = "name carrier fuel technology capacity_mw lat lon year_in year_out"
    tell_places([path], "power plants", plants, f"{plants['capacity_mw'].sum():,.0f} MW")
    return plants[columns.split()]


def read_turbines(path: PathLike, reading: Reading = DEFAULT_READING) -> pd.DataFrame:
    """Return the wind turbines of Vindbrukskollen's register, by row number.

    The columns are `name`, `status`, `year_built`, `year_out`, `capacity_mw`, `lat`, `lon`, `zone`
    and `placement`. The status is `built`, `permitted`, `dismantled`, or else the register's own
    word. Unknown years and sizes are NaN. Turbines without a position are left out.
    """
    sheet = read_sheet(path, reading.model_copy(update={"sheet": "Vindkraftverk"}), _is_register)
    register = parse_table(sheet, _TURBINES)
    placed = (register["north"] > 0) & (register["east"] > 0)
    if not placed.all():
        log.warning("%s: left out %d turbines without a position.", path, (~placed).sum())
    register = register[placed]
    if fault := outside_area_of_use(register["east"], register["north"], _SWEREF_99_TM, reading):
        raise sheet.error(fault[1], fault[0])
    status = register["status"].fillna("unknown")
    built = register["built"].dt.year.astype(float)
    turbines = pd.DataFrame(
        {
            "name": register["name"],
            "status": status.map(key).map(_STATUSES).fillna(status),
            "year_built": built.mask(built <= 1900),  # the register's mark for an unknown date
            "year_out": _year(register["dismantled"]),
            "capacity_mw": register["capacity_mw"],
            **to_degrees(register["east"], register["north"], _SWEREF_99_TM),
            "zone": register["zone"].fillna("").map(key).map(_ZONES),
            "placement": register["placement"],
        }
    )
    tell_places([path], "turbines", turbines, f"{turbines['capacity_mw'].sum():,.0f} MW")
    return turbines


def is_turbine_register(path: PathLike, reading: Reading = DEFAULT_READING) -> bool:
    def known(sheet: Sheet) -> bool:
        return _is_register(sheet) or has_columns(sheet, _PLANTS)

    return not is_gis(path) and _is_register(read_sheet(path, reading, known))


def _year(cells: pd.Series) -> pd.Series:
    """Return the year of each cell, which holds a year or a whole date."""
    digits = cells.str.replace(r"^([12])[ ,.](\d{3})", r"\1\2", regex=True)
    return digits.str.extract(r"(\d{4})", expand=False).astype(float)


def _is_register(sheet: Sheet) -> bool:
    return has_columns(sheet, _TURBINES)


def _of_country(sheet: Sheet, country: str) -> Sheet:
    """Drop other countries before any cell is checked, so that their faults do not count."""
    body, positions = locate(sheet, _PLANTS)
    if "country" not in positions:
        return sheet
    countries = body.cells[positions["country"]]
    abroad = countries.str.casefold() != country.casefold()
    if abroad.all():
        hint = suggestion(country, countries.unique())
        raise InputError(f"{sheet.path}: has no plant in '{country}'. {hint}")
    return sheet.keep(sheet.cells.index.difference(abroad.index[abroad]))


def _complete(sheet: Sheet) -> Sheet:
    """Drop the plants whose position or size powerplantmatching does not know."""
    needed = [replace(column, allow_empty=True) for column in (LAT, LON, _PLANTS[2])]
    unknown = convert(*locate(sheet, needed), needed).isna().any(axis="columns")
    if unknown.any():
        log.warning("%s: left out %d plants without position or size.", sheet.path, unknown.sum())
    return sheet.keep(sheet.cells.index.difference(unknown.index[unknown]))
