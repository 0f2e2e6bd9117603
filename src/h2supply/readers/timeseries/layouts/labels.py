"""The columns of a long table that label its rows: with a zone, a unit, an auction or a kind."""

import logging
import re
from dataclasses import dataclass, field

import pandas as pd

from h2supply.files import from_text
from h2supply.readers.tables.headings import key, split_unit
from h2supply.readers.tables.numbers import is_number
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.timeseries.records import Request
from h2supply.readers.words import units
from h2supply.readers.words.vocabulary import Meaning, OtherQuantityError, meaning
from h2supply.readers.words.zones import known_zone, usual_name

log = logging.getLogger(__name__)

# Of two columns of zones, the one whose heading comes first here is read.
_ZONES = (
    r"(bidding|price|market|delivery)?(zone|area)(key|id)?|(el|pris)omr(a|aa)de|gebotszone|bzn",
    r"(area)?mapcode",
    r"(bidding|price)?(zone|area)(code|name|displayname)|eic(code)?|(in|out)?domain(mrid)?",
    r"(region|p?node|bus|hub|location|settlementpoint|geo)(id|name)?|name|perimetre",
    r"country(code|name)?|land",
)
_ROLES = {
    "unit": r"(price|measure)?unit|currency(unit|code)?(name)?|enhet|einheit|valuta|wahrung",
    "auction": r"\w*sequence\w*|seq|(auction|auktion)(id|no|number)?",
    "kind": r"(contract|production|price|market|auction|data)?type|variable|quantity|parameter"
    r"|market|product|series|measure|indicator|statistic|element",
    "area type": r"areatype(code)?",
    "step": r"resolution(code)?",
}
_MOST_LABELS = 40


@dataclass
class Labels:
    zones: list[int] = field(default_factory=list)
    """The columns of zones, the best first."""
    roles: dict[int, str] = field(default_factory=dict)

    def columns(self, *roles: str) -> list[int]:
        return [at for at, role in self.roles.items() if role in roles]


def find_labels(body: Sheet, columns: list[int], request: Request) -> Labels:
    """Return the columns that label the rows, known by their headings or else by their cells."""
    labels, order = Labels(), {}
    for at in columns:
        name = key(split_unit(body.labels[at])[0])
        rank = next((n for n, words in enumerate(_ZONES) if re.fullmatch(words, name)), None)
        role = next((role for role, words in _ROLES.items() if re.fullmatch(words, name)), None)
        sample = [row[at] for row in body.top.values() if row[at]]
        numeric = bool(sample) and all(re.fullmatch(r"[-−+\d\s.,e]+", cell) for cell in sample)
        if request.names(body.labels[at]) or (numeric and rank != 0 and role != "auction"):
            continue
        cells = [cell for cell in body.cells[at].unique() if cell]
        if rank is None and cells and not numeric and _are_zones(cells, request):
            rank = 2
        if rank is not None and cells:
            order[at] = (-len(cells), rank)
        # A sequence of many numbers only counts the rows.
        elif len(cells) <= (5 if numeric else _MOST_LABELS) and (role := role or _role_of(cells)):
            labels.roles[at] = role
    labels.zones = sorted(order, key=lambda at: (not _has_zone(body, at, request), order[at]))
    return labels


def row_zones(body: Sheet, at: int, request: Request) -> pd.Series:
    cells = body.cells[at]
    body.refuse(cells == "", at, "the zone is missing.")
    plain = {cell: usual_name(from_text(cell)) for cell in cells.unique()}
    found = {cell: _zone(name, request) for cell, name in plain.items()}
    # "SE3 north" and "SE3 south" are not both SE3.
    return cells.map(found if len(set(found.values())) == len(set(plain.values())) else plain)


def right_kind(body: Sheet, labels: Labels, quantity: str) -> Sheet:
    """Return the rows that hold the quantity, according to their labels."""
    for at in labels.columns("kind", "auction", "unit"):
        cells = body.cells[at]
        said = {cell: _meaning(cell, labels.roles[at], quantity) for cell in cells.unique()}
        fitting = [cell for cell in said if not said[cell].instead_of(quantity)]
        if not any(fitting) and len(fitting) < len(said):
            cell = next(cell for cell in said if cell not in fitting)
            cause = f"'{cell}' is {said[cell].instead_of(quantity)}, not {quantity}."
            raise OtherQuantityError(f"{body.place((cells == cell).idxmax(), at)}: {cause}")
        if labels.roles[at] == "kind" and any(said[cell].names(quantity) for cell in fitting):
            fitting = [c for c in fitting if said[c].names(quantity) or not said[c].rest]
        if len(fitting) < len(said):
            body = body.keep(cells.isin(fitting))
    return body


def first_auction(body: Sheet, labels: Labels, zones: pd.Series) -> Sheet:
    """Return the rows of each zone's first auction.

    Where several areas have one name, only the rows of the bidding zone are kept.
    """
    for at in labels.columns("auction", "kind", "area type"):
        cells = body.cells[at]
        is_area = labels.roles[at] == "area type"
        rank = cells.map(
            {c: int("BZN" not in c) if is_area else _number(c) for c in cells.unique()}
        )
        if rank.max() <= 1 and not is_area:
            continue
        least = rank.groupby(zones).transform("min")
        if not is_area and (later := (least > 1) & (rank == least)).any():
            warn_of_auction(body.place(later.idxmax(), at), least[later].iloc[0])
        body = body.keep(rank == least)
    return body


def warn_of_auction(place: str, number: int) -> None:
    log.warning(
        "%s: read auction sequence %d, as there is no other. The coupled day-ahead market is "
        "sequence 1.",
        place,
        number,
    )


def preferred_rows(body: Sheet, labels: Labels, zones: pd.Series, local: pd.Series) -> Sheet:
    """Return the rows, with only the preferred ones where several give the same hour.

    The expected currency, a value that is not a forecast, and the hourly product are preferred.
    """
    ranks = {
        "unit": lambda cell: units.price_unit(cell).rank(body.reading),
        "kind": lambda cell: "forecast" in meaning(cell).marks,
        "step": lambda cell: not re.search(r"(?i)60|1 ?h", cell),
    }
    for at in labels.columns(*ranks):
        cells = body.cells[at]
        by_cell = {cell: int(ranks[labels.roles[at]](cell)) for cell in cells.unique()}
        if len({rank for cell, rank in by_cell.items() if cell}) > 1:
            rank = cells.map(by_cell)
            body = body.keep(rank == rank.groupby([zones, local.dt.floor("h")]).transform("min"))
    return body


def _meaning(cell: str, role: str, quantity: str) -> Meaning:
    """Return what a label says about its row.

    A unit `MWh` beside a column of currencies is what a price is for, and so rules no price out.
    """
    per_energy = role == "unit" and quantity == "price" and key(cell) in ("mwh", "kwh")
    return meaning("" if per_energy else cell)


def _number(cell: str) -> int:
    return int(cell[0]) if re.fullmatch(r"\d(\.0)?", cell) else meaning(cell).auction or 1


def _are_zones(cells: list[str], request: Request) -> bool:
    named = [cell for cell in cells[:_MOST_LABELS] if known_zone(cell) or request.names(cell)]
    # A column of "no" is an answer, and not Norway.
    return 2 * len([cell for cell in named if cell not in ("no", "No")]) >= len(
        cells[:_MOST_LABELS]
    )


def _has_zone(body: Sheet, at: int, request: Request) -> bool:
    names = (_zone(usual_name(cell), request) for cell in body.cells[at].unique())
    return any(request.names(name) if request.zones else known_zone(name) for name in names)


def _role_of(cells: list[str]) -> str | None:
    said = [meaning(cell) for cell in cells]
    if not said or is_number(pd.Series(cells)).any():
        return None
    if all(m.measures and not (m.rest or m.quantities) for m in said):
        return "unit"
    if any(m.auction for m in said):
        return "auction"
    telling = any(m.quantities or m.marks - {"filler"} for m in said)
    return "kind" if telling and not any(m.rest for m in said) else None


def _zone(name: str, request: Request) -> str:
    """Return the zone in a label: `SE3` for `SE3 Stockholm`, and `DK` for `Denmark (DK)`."""
    if request.names(name) or known_zone(name):
        return name
    said = meaning(name)
    if said.zone and (not said.rest or (len(said.zone) > 2 and request.zones)):
        return said.zone
    country = re.search(r"\(([A-Z]{2})\)$", name)
    return country[1] if country else name
