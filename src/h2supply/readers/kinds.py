"""Telling what kind of input a file is, for a user who only names the file."""

from pathlib import Path

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.geodata import shapes
from h2supply.readers.geodata.points import point_sheet
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.table import key

# The first kind for which one row has a heading that starts with a word of each group.
_POSITION = (("lat", "breddgrad", "y", "n"), ("lon", "lng", "langdgrad", "x", "e"))
_HEADINGS = {
    "turbines": (("verkid",),),
    "plants": (*_POSITION, ("fueltype", "carrier"), ("capacity", "pnom")),
    "stations": (*_POSITION, ("demand", "dailydemand", "kgperday")),
    "sites": _POSITION,
    "profile": (("date", "day", "datum", "dag", "time"), ("factor", "faktor", "demandfactor")),
    "reservoirs": (("hydroreservoir",),),
    "inflow": (("week",), ("cumulatedinflow", "inflow")),
    "population": (("population", "folkmangd", "befolkning", "inhabitants"),),
}


def kind_of(path: Path, reading: Reading) -> str:
    """A key of the table above, `candidates`, `areas`, `lines`, or else `series`."""
    if path.suffix.lower() in (".yaml", ".yml"):
        return "candidates"
    if shapes.is_gis(path):
        types = shapes.read_layer(path, reading).geom_type
        if types.str.endswith("LineString").all():
            return "lines"
        if types.str.endswith("Polygon").all():
            return "areas"
    try:
        sheet = point_sheet(path, reading)
    except InputError:
        if shapes.is_gis(path):
            raise
        return "series"  # whose reader knows more formats, and says what is wrong
    return next((kind for kind in _HEADINGS if _has(sheet, kind)), "series")


def _has(sheet: Sheet, kind: str) -> bool:
    def fits(row: list[str]) -> bool:
        names = [key(cell) for cell in row]
        return all(any(_is(name, words) for name in names) for words in _HEADINGS[kind])

    header = sheet.find_row(fits)
    # A weather file may give its station's position above the series.
    later = (key(row[0]) for number, row in sheet.top.items() if header and number > header)
    is_series = any(name.startswith(("time", "date", "datum", "frandatum")) for name in later)
    return header is not None and not is_series


def _is(name: str, words: tuple[str, ...]) -> bool:
    """A single letter must be the whole heading, or be spelt out."""
    spelt = {"northing": "n", "north": "n", "easting": "e", "east": "e", "xm": "x", "ym": "y"}
    name = spelt.get(name, name)
    return any(name.startswith(word) if len(word) > 1 else name == word for word in words)
