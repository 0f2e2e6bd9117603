"""Which heading of a table stands for which of the columns that a reader wants."""

import logging
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from typing import Literal

from h2supply.readers.tables.measures import Measure, ends_in_unit, split_measure, words_of
from h2supply.readers.tables.sheet import Sheet, shorten

log = logging.getLogger(__name__)
_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
_OUR_UNIT = re.compile(r"\b((?:[km]wh?|kg|km|eur|years|(?<= )[ht])(?: per \w+)?)$")
# The other columns of our own tables, which may be given back as inputs.
_IN_RESULTS = {"corridorkm", "gatecosteurperkg", "contractedmwhperyear", "existingmw"}
_IN_RESULTS.add("capacitykgperday")


@dataclass(frozen=True)
class Column:
    """A column of a table. Headings match whatever their letter case, spacing and punctuation."""

    name: str
    kind: Literal["text", "number", "integer", "date", "boolean"] = "text"
    aliases: Sequence[str] = ()
    """Other headings for it, best first."""
    required: bool = True
    """If not, the column may be absent or have empty cells, which come back as missing values."""
    unique: bool = False
    minimum: float | None = None
    maximum: float | None = None
    allow_empty: bool = False
    """Whether a required column may have empty cells."""
    units: Sequence[str] = ()
    """What a heading may add in brackets, besides the unit that `name` ends in."""
    measure: Measure | None = None
    """The units that are converted. A heading is then an alias and perhaps one of them."""
    by_unit: bool = False
    """Whether such a unit alone heads it."""

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "integer")


@lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """Return a heading reduced to letters and digits: `demandkgperday` for `Demand (kg/day)`."""
    spelt = heading[:200].casefold().replace("/", "per").replace("€", "eur")
    plain = unicodedata.normalize("NFKD", spelt)
    return "".join(letter for letter in plain if letter.isalnum() or letter == "%")


def split_unit(heading: str) -> tuple[str, str]:
    """Return a heading without the brackets at its end, and what those brackets hold."""
    found = (
        _BRACKETED.fullmatch(unicodedata.normalize("NFKC", heading)) if len(heading) < 200 else None
    )
    return (found[1], found[2]) if found else (heading, "")


def matches(headings: Sequence[str], column: Column) -> list[int]:
    """Return the positions of the headings that fit a column best."""
    names = [key(name) for name in (column.name, *column.aliases)]
    for keys in ([key(h) for h in headings], [key(split_unit(h)[0]) for h in headings]):
        for name in names:
            if name in keys:
                return [at for at, found in enumerate(keys) if found == name]
    if column.measure:
        split = [split_measure(heading, column.measure) for heading in headings]
        stems = [*names, split_measure(column.name, column.measure)[0]]
        if column.by_unit:
            stems.append("")
        for name in stems:
            fitting = (at for at, (stem, _) in enumerate(split) if stem == name)
            found = [at for at in fitting if split[at][1] or name in names]
            if found:  # of km and miles side by side, ours
                return [min(found, key=lambda at: split[at][1] != 1)]
    return []


def has_columns(sheet: Sheet, columns: Sequence[Column]) -> bool:
    required = [column for column in columns if column.required]
    return sheet.find_row(lambda row: all(matches(row, c) for c in required)) is not None


def present(body: Sheet, columns: Sequence[Column], beside: Sequence[Column] = ()) -> list[str]:
    """Return the names of the `columns` that the table has. It may also have those `beside`.

    Any other heading draws a warning, if it is nearly one of theirs or carries one of our units.
    """
    found = [column.name for column in columns if matches(body.headings, column)]
    known = [*columns, *beside]
    for heading in body.labels.values():
        if key(heading) in _IN_RESULTS or any(matches([heading], column) for column in known):
            continue
        absent = [column for column in columns if column.name not in found]
        lead = f"{body.path}: the column '{shorten(heading)}' is not used."
        if alike := next((column for column in absent if _resembles(heading, column)), None):
            log.warning(f"{lead} If it is '{alike.name}', {renaming_advice(heading, alike)}.")
        elif unit := _our_unit(heading):
            names = [column.name for column in known if column.numeric]
            same = [name for name in names if _our_unit(name) == unit]
            spelt = {each: c.name for c in known for each in (c.name, *c.aliases)}
            spelt = {each: name for each, name in spelt.items() if name in (same or names)}
            nearest = [spelt[n] for n in get_close_matches(heading.lower(), spelt, n=1, cutoff=0)]
            log.warning(lead + "".join(f" The nearest that is read is '{n}'." for n in nearest))
    return found


def renaming_advice(heading: str, column: Column) -> str:
    """Return advice on how to make a heading fit a column.

    Where the heading states another unit, the advice is to convert the values too.
    """
    words, own = words_of(heading), words_of(column.name)
    unit = words[words.index("per") - 1 :] if "per" in words[1:] else words[-1:]
    states_unit = "per" in words or ends_in_unit(heading)
    if column.numeric and states_unit and unit != own[-len(unit) :]:
        return "convert its values to that unit, and give it that heading"
    return "rename it"


def _our_unit(heading: str) -> str | None:
    spelt = re.sub(r"(?<=[a-z]{2})(?=MW)", " ", heading).lower().replace("/", " per ")
    words = " ".join(re.findall(r"[a-z0-9]+", spelt.replace("€", " eur ")))
    return found[1] if (found := _OUR_UNIT.search(words)) else None


def _resembles(heading: str, column: Column) -> bool:
    bare, names = key(split_unit(heading)[0]), [key(n) for n in (column.name, *column.aliases)]
    lead = column.name.split("_")[0]
    words = re.findall(r"[a-z]+", heading.lower())
    return (
        bare.startswith(lead[:4])
        or any(word.startswith(lead) for word in words)
        or bool(get_close_matches(bare, names, cutoff=0.75))
    )
