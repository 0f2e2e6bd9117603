"""Which columns of a table hold the quantity that is asked for, and for which zone."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from h2supply.errors import InputError, listing
from h2supply.files import from_text
from h2supply.readers.tables.sheet import shorten
from h2supply.readers.timeseries.layouts.header import Head
from h2supply.readers.timeseries.records import Request
from h2supply.readers.words import units
from h2supply.readers.words.vocabulary import Meaning, OtherQuantityError, meaning
from h2supply.readers.words.zones import known_zone, usual_name, zone_key, zone_name

log = logging.getLogger(__name__)

_QUANTITY = re.compile(r"(?i)^(spot ?)?(prices?|pris|load)[ _]+|[ _]+(spot ?)?(prices?|pris|load)$")
_AREA = re.compile(
    r"(?<=[\])])[-\s]+(?:([A-Z]{3}\|\S.*)|\w.* \(([A-Z]{2})\))$"
)  # as ENTSO-E has it
_LINKS = ("transfer_capacity", "exchange")


@dataclass(frozen=True)
class Candidate:
    """A column that may hold values."""

    at: int
    text: str
    name: str
    """The heading less its unit, which stands for a zone if no better one is found."""
    meaning: Meaning
    zone: str | None

    @property
    def is_anonymous(self) -> bool:
        """Whether the heading says no more than what is measured, as `price` or `0` do."""
        return not (self.zone or self.meaning.zones or set(self.meaning.rest) - {"0"})


def candidates(head: Head, columns: Sequence[int], request: Request) -> list[Candidate]:
    """Return the columns that may hold the quantity. A table that holds only others is refused."""
    found = [_candidate(head, at, request) for at in columns]
    fitting = [c for c in found if not c.meaning.instead_of(request.quantity)]
    ruled_out = [c for c in found if c not in fitting]
    lost = [c for c in ruled_out if c.zone and request.names(c.zone)]
    lost = [c for c in lost if zone_key(c.zone or "") not in _zone_keys(fitting)]
    for column in lost or ([] if fitting else ruled_out):
        other = column.meaning.instead_of(request.quantity)
        raise OtherQuantityError(
            f"{head.body.place(head.row, column.at)}: holds {other}, not {request.quantity}."
        )
    if ruled_out and request.zones is None:
        names = listing(f"'{shorten(c.text)}'" for c in ruled_out)
        doubt = _is_market(request) and any(map(_may_be_a_name, ruled_out))
        level = logging.WARNING if doubt else logging.DEBUG
        log.log(level, "%s: not read as %s: %s.", head.body.path, request.quantity, names)
    return fitting


def by_zone(head: Head, columns: list[Candidate], request: Request) -> list[Candidate]:
    """Return the best columns for each zone of a wide table, named after that zone."""
    groups: dict[str, list[Candidate]] = {}
    for column in columns:
        anonymous = column.is_anonymous and request.quantity == "price"
        groups.setdefault("" if anonymous else zone_key(column.zone or column.name), []).append(
            column
        )
    chosen = []
    for group in groups.values():
        first, *others = tied = best(head, group, request)
        if first.zone and not others:
            tied = [replace(first, name=first.zone)]
        elif first.zone and any(zone_key(c.name) != zone_key(first.zone) for c in tied):
            if len({c.text for c in tied}) == 1:
                tied = [replace(c, name=first.zone) for c in tied]
            elif request.names(first.zone):
                raise undecided(head, tied, f"{request.quantity} in {first.zone}")
        chosen += tied
    return sorted(chosen, key=lambda column: column.at)


def best(head: Head, columns: list[Candidate], request: Request) -> list[Candidate]:
    """Return the columns that tie for stating the quantity most plainly.

    Among prices, those in the expected currency come first.
    """
    quantity, reading = request.quantity, head.body.reading
    if not all(column.zone for column in columns):
        columns = [c for c in columns if c.meaning.names(quantity)] or columns

    def rank(column: Candidate) -> tuple[int, ...]:
        said = column.meaning
        money = units.price_unit(column.text).rank(reading) if quantity == "price" else 0
        return "forecast" in said.marks, bool(said.rest), said.auction or 1, money

    least = min(map(rank, columns), default=None)
    return [column for column in columns if rank(column) == least]


def undecided(head: Head, columns: list[Candidate], what: str) -> InputError:
    names = listing(f"'{shorten(column.text)}'" for column in columns)
    return head.body.error(f"which of the columns {names} is the {what}? Keep one.", head.row)


def _candidate(head: Head, at: int, request: Request) -> Candidate:
    heading, text = from_text(head.body.labels[at]), head.texts[at]
    is_market = _is_market(request)
    name = _name(heading) if is_market else heading
    if is_market and ">" not in heading and (area := _AREA.search(heading)):
        name = usual_name(area[1] or area[2])
        return Candidate(at, text, name, meaning(text.replace(area[0], " ")), name)
    if request.names(heading):
        name = heading
    if request.names(name) and not known_zone(name):
        # The words of a zone's own name, like "Wind Valley", say nothing of the quantity.
        return Candidate(at, text, name, meaning(text.replace(name, " ")), name)
    said = meaning(text)
    zone = name if known_zone(name) and said.zones in ((), (known_zone(name),)) else None
    if not zone and request.quantity not in _LINKS and (is_market or request.zones):
        zone = _zone_in_words(said, request)
    return Candidate(at, text, name, said, zone)


def _is_market(request: Request) -> bool:
    return request.quantity == "price" or request.quantity in units.POWER


def _name(heading: str) -> str:
    ends = _QUANTITY.sub("", units.without_unit(heading)).split(">")
    return ">".join(map(zone_name if len(ends) > 1 else usual_name, ends))


def _zone_in_words(said: Meaning, request: Request) -> str | None:
    rest = " ".join(said.rest)
    if not said.zones:
        return rest if rest and request.names(rest) else None
    # Further words may name a part of a country, or something else in the zone.
    certain = not rest or (len(said.zone or "") > 2 and said.names(request.quantity))
    return said.zone if certain else None


def _zone_keys(columns: list[Candidate]) -> set[str]:
    return {zone_key(column.zone) for column in columns if column.zone}


def _may_be_a_name(column: Candidate) -> bool:
    return not (column.meaning.measures or column.meaning.zones)
