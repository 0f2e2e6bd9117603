"""Units that a heading may state in place of ours, each with what one of it is worth."""

import re
import unicodedata
from collections.abc import Mapping

Measure = Mapping[str, float]
KM_PER_MILE = 1.609344


def _spelt(**worth: tuple[float, str]) -> Measure:
    return {
        word: factor for unit, (factor, more) in worth.items() for word in (unit, *more.split())
    }


KM = _spelt(
    km=(1, "kms kilometer kilometers kilometre kilometres"),
    m=(1e-3, "meter meters metre metres"),
    mi=(KM_PER_MILE, "mile miles"),
    ft=(0.3048e-3, "feet"),
)
HOURS = _spelt(
    h=(1, "hr hrs hour hours"),
    min=(1 / 60, "mins minute minutes"),
    s=(1 / 3600, "sec secs second seconds"),
    ms=(1 / 3.6e6, "millis milliseconds"),
)
MW = _spelt(mw=(1, "mwe mwel"), kw=(1e-3, "kwe kwel"), gw=(1e3, "gwe gwel"))
_OTHERS = re.compile(
    r"[kmgt]wh|kg|t|tons?|tonnes?|[km]?eur|sek|usd|pct|days?|weeks?|months?|years?|a"
)
_FILLERS = ("in", "total", "el")


def words_of(heading: str) -> list[str]:
    """Return a heading's words in lower case: `travel`, `time` and `s` for `travelTime (s)`."""
    plain = unicodedata.normalize("NFKD", heading[:200].replace("/", " per "))
    plain = re.sub(r"(?<=[A-Za-z][a-z])(?=[A-Z]|kW)(?!(?<=k)W)", " ", plain)
    return [word for word in re.findall(r"[a-z0-9]+", plain.lower()) if word not in _FILLERS]


def split_measure(heading: str, measure: Measure) -> tuple[str, float | None]:
    """Return a heading's words without the unit at their end, and that unit's factor or None."""
    *stem, last = words_of(heading) or [""]
    if last in measure and stem[-1:] != ["per"]:
        return "".join(stem), measure[last]
    return "".join(stem) + last, None


def ends_in_unit(heading: str) -> bool:
    *stem, last = words_of(heading) or [""]
    return bool(stem) and (last in {*KM, *HOURS, *MW} or bool(_OTHERS.fullmatch(last)))
