"""What the attributes of a line say of it, in OpenStreetMap's words and in others'."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from h2supply.readers.tables.headings import key

_BUNDLES = ("othertags", "tags", "alltags")  # as "a"=>"b", or as JSON
_KINDS = (
    "highway",
    "fclass",
    "type",
    "featurecla",
    "route",
    "class",
    "kind",
    "category",
    "subtype",
    "roadclass",
    "roadtype",
    "nattyp",
    "vagtrafiknat",
)
_NOT_ROADS = ("railway", "waterway", "aerialway", "barrier", "manmade", "power", "boundary")
_ACCESS = ("hgv", "motorvehicle", "motorcar", "vehicle", "access")  # the narrowest first
_NO = ("", "no", "none", "nan", "null", "false", "f", "n", "0", "0.0", "nej", "falskt")
_FERRY = "ferr(?:y|ies)|färj|fähre"
_TOO_SMALL = (
    r"foot(?:way|path)?|path|cycle(?:way|path)|pedestrian|steps|bridleway|sidewalk|track(?:_grade\d)?"
    r"|corridor|platform|elevator|raceway|busway|bus_guideway|via_ferrata|(?:cykel|gång)\w*"
)
_RAILS = r"(?:light_)?rail(?:way|road)?|tram|subway|river|canal|stream"
_UNBUILT = r"proposed|planned|(?:under[ _])?construction"
_CLOSED = r"closed|abandoned|disused|razed|demolished"


class Tags:
    """The attributes of a layer's lines, looked up by name.

    Each is text in lower case, and empty where a line has none. Of a list, the first item counts.
    """

    def __init__(self, table: pd.DataFrame) -> None:
        self._table = table
        self._columns = {key(str(name)): name for name in table if name != "geometry"}
        self._bundles = [text_of(table[self._columns[n]]) for n in _BUNDLES if n in self._columns]
        self._none = pd.Series("", table.index, "str")

    def __getitem__(self, name: str) -> pd.Series:
        found = text_of(self._table[self._columns[name]]) if name in self._columns else self._none
        spelt = "[ _]?".join(name)
        for bundle in self._bundles:
            holds = bundle[bundle.str.contains(spelt)]
            pair = rf"""["']{spelt}["'] ?(?:=>|:) ?["']([^"']*)"""
            within = holds.str.extract(pair, expand=False).reindex(found.index).fillna("")
            found = found.where(found != "", within)
        return found

    def is_set(self, *names: str) -> pd.Series:
        return self._any(~self[name].isin(_NO) for name in names)

    def says(self, words: str, names: Iterable[str] = _KINDS) -> pd.Series:
        return self._any(self[name].str.fullmatch(f"(?:{words})") for name in names)

    def _any(self, tests: Iterable[pd.Series]) -> pd.Series:
        return pd.Series(np.any(list(tests), axis=0), self._table.index)

    def is_ferry(self, named: str | None = None) -> pd.Series:
        if named:
            return self.says(rf".*(?:{_FERRY}).*|true|t|yes|y|ja|-?1(?:\.0)?", [key(named)])
        return self.is_set("ferry", "isferry", "farjeled") | self.says(f".*(?:{_FERRY}).*")

    def is_apart(self) -> pd.Series:
        """Return whether each line passes over or under those that it crosses."""
        layer = pd.to_numeric(self["layer"], errors="coerce").fillna(0)
        return self.is_set("bridge", "tunnel", "isbridge", "istunnel", "bro") | (layer != 0)

    def is_beyond_core(self) -> pd.Series:
        """Return whether each line is marked as outside the core network.

        TENtec serves the comprehensive network too.
        """
        return (self["corenetwork"] != "") & ~self.is_set("corenetwork")

    def is_one_way(self) -> pd.Series:
        said = self["oneway"]  # Geofabrik writes B for both ways, and F and T for the two others.
        return ~said.isin(("", "b") if (said == "b").any() else _NO)

    def unusable(self, is_ferry: pd.Series, unbuilt_too: bool) -> dict[str, pd.Series]:
        """Return, for each reason that a truck cannot take a line, the lines that it applies to."""
        has_class, states = self.is_set("highway"), (*_KINDS, "status", "state")
        is_osm = has_class.any() and bool(self._bundles or "osmid" in self._columns)
        no_road = (self.is_set(*_NOT_ROADS) | is_osm) & ~has_class | self.says(_RAILS)
        access = self._none
        for name in _ACCESS:
            access = access.where(access != "", self[name])
        return {
            "railways and other lines that are no roads": no_road & ~is_ferry,
            "paths and tracks": self.says(_TOO_SMALL) & ~is_ferry,
            "not yet built": self.says(_UNBUILT, states) & unbuilt_too,
            "closed to trucks": self.says(_CLOSED, states)
            | access.isin(("no", "private", "agricultural", "forestry")),
        }


def text_of(values: pd.Series) -> pd.Series:
    if values.dtype == object:
        values = values.map(
            lambda v: next(iter(v), None) if isinstance(v, list | np.ndarray) else v
        )
    text = values.astype("str").fillna("").str.strip().str.lower()
    return text.str.replace(r"""^\[ ?["']?([^"',\]]*).*""", r"\1", regex=True)
