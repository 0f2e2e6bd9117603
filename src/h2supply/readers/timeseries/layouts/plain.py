"""A table of times with a column per zone, or with a zone in each row."""

import logging
import re
from dataclasses import dataclass, replace

import pandas as pd

from h2supply.errors import InputError, listing
from h2supply.readers.tables.headings import key
from h2supply.readers.tables.numbers import is_missing, is_number, read_numbers
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.timeseries.clock import CENTRAL_EUROPE, LOCAL, Clock, settle_clock
from h2supply.readers.timeseries.layouts import columns, labels, time_columns, times
from h2supply.readers.timeseries.layouts.columns import Candidate
from h2supply.readers.timeseries.layouts.header import Head, check_titles, read_head
from h2supply.readers.timeseries.layouts.scales import Scales
from h2supply.readers.timeseries.records import Record, Request
from h2supply.readers.words import units
from h2supply.readers.words.vocabulary import meaning
from h2supply.readers.words.zones import known_zone, usual_name, zone_key

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Publisher:
    """A publisher of tables: how to recognise them, and what they leave unsaid."""

    name: str
    signs: tuple[str, ...] = ()
    """Parts of headings, as `key` spells them, that must all be there."""
    clock: Clock | None = None
    date_order: str | None = None
    currency_by_row: bool = False
    """Whether a column of currencies overrules the unit in a heading."""
    headings: tuple[str, ...] = ()
    """Of a file that has only its `signs` in their place."""


_ANYONE = Publisher("table")
_PUBLISHERS = (
    Publisher("Energinet", ("hourdk", "pricearea")),
    Publisher("Energinet", ("timedk", "pricearea")),
    Publisher("SMARD", ("datum", "mwh", "auflosungen"), CENTRAL_EUROPE),
    Publisher("SMARD", ("startdate", "enddate", "resolutions"), CENTRAL_EUROPE),
    Publisher("Nord Pool", ("deliverystartcet", "deliveryendcet"), date_order="dmy"),
    Publisher("ENTSO-E", ("datetime", "resolutioncode", "mapcode"), 0),
    Publisher(
        "OMIE",
        ("marginalpdbc",),
        CENTRAL_EUROPE,
        headings=("year", "month", "day", "period", "PT price (EUR/MWh)", "ES price (EUR/MWh)"),
    ),
)


def find_header(sheet: Sheet) -> int | None:
    """Return the number of the last row that names a time column before the data begin."""
    first = next(iter(sheet.top))
    return first if _publisher(sheet.top[first]).headings else time_columns.find_header(sheet)


def read(sheet: Sheet, header: int, request: Request) -> list[Record]:
    publisher = _publisher(sheet.top[header])
    if publisher.headings:
        cells = sheet.cells[sheet.cells[0] != "*"].copy()  # which marks the end
        cells.loc[header] = [*publisher.headings, *[""] * cells.shape[1]][: cells.shape[1]]
        sheet = replace(sheet, cells=cells)
    return read_published(read_head(sheet, header), request, publisher)


def _publisher(row: list[str]) -> Publisher:
    headings = " ".join(map(key, row))
    return next((p for p in _PUBLISHERS if all(sign in headings for sign in p.signs)), _ANYONE)


def read_published(head: Head, request: Request, publisher: Publisher) -> list[Record]:
    body, timed = head.body, time_columns.time_columns(head)
    untimed = [at for at in body.labels if at not in timed]
    found = labels.find_labels(body, untimed, request)
    free = [at for at in untimed if at not in (*found.zones, *found.roles)]
    chosen, zones = _values(head, free, found, request, publisher)
    named = any(c.meaning.names(request.quantity) for c in chosen) or bool(found.columns("kind"))
    check_titles(body, head.titles, request.quantity, named)
    if zones is not None and request.quantity == "price" and not (named or chosen[0].is_anonymous):
        log.warning(
            "%s: taken for the price, which it does not say.", body.place(None, chosen[0].at)
        )

    names = [column.name for column in chosen] if zones is None else list(zones.unique())
    passed_over = tuple(name for name in names if not request.wants(name))
    if zones is None:
        chosen = [column for column in chosen if request.wants(column.name)]
    elif len(passed_over) < len(names):
        body = body.keep(~zones.isin(passed_over))
    else:
        chosen, zones = [], None
    if not chosen:
        return [_nothing(body, passed_over)]

    groups = pd.Series("", body.cells.index) if zones is None else zones
    body = labels.first_auction(labels.right_kind(body, found, request.quantity), found, groups)
    when = times.read_times(head, body, publisher.date_order)
    body = labels.preferred_rows(body, found, groups, when.stamps["local"])
    values = read_numbers(body, [column.at for column in chosen], beside=free)
    record = _timed(body, when, values, publisher)
    record = replace(record, passed_over=passed_over, layout=publisher.name)
    scales = Scales(head, found.columns("unit"), request.quantity, publisher.currency_by_row)
    for column in chosen:
        if (column.meaning.auction or 1) > 1:
            labels.warn_of_auction(body.place(None, column.at), column.meaning.auction or 1)
    if zones is None:
        return [scales.applied(record, chosen)]
    return _split(record, zones, chosen[0], scales, request)


def zone_of_table(head: Head) -> str | None:
    """Return the one zone that the whole table is about, or None.

    It is named in an empty column's heading, a title, the sheet's name or the file's.
    """
    body = head.body
    for heading in body.labels.values():
        if heading.count("|") == 1 and not meaning(heading).quantities:
            return usual_name(heading)
    empty = [text for at, text in head.texts.items() if not any(r[at] for r in body.top.values())]
    titles = " , ".join(title for _, title in head.titles)
    for text in (" , ".join(empty), titles, body.name, body.path.stem):
        if (said := meaning(text)).zones:
            return said.zone
    return None


def _values(
    head: Head, free: list[int], found: labels.Labels, request: Request, publisher: Publisher
) -> tuple[list[Candidate], pd.Series | None]:
    """Return the columns of values, and each row's zone if the table is a long one."""
    body = head.body
    warn = request.zones is None and not found.zones
    numeric = [at for at in free if _holds_numbers(body, at, warn)]
    offered = columns.candidates(head, numeric, request)
    own = {zone_key(column.zone) for column in offered if column.zone}
    if found.zones:
        zones = labels.row_zones(body, found.zones[0], request)
        stated = {zone_key(zone) for zone in zones.unique()}
        # Beside columns for SE3 and SE4, a column of `SE` only names their country.
        is_country = all(len(zone) == 2 or not known_zone(zone) for zone in stated)
        if not own or (len(stated) > 1 and is_country):
            if len(tied := columns.best(head, offered, request)) > 1:
                raise columns.undecided(head, tied, request.quantity)
            return tied, zones if tied else None
        if not is_country and stated != own:
            raise body.error("the headings and this column name other zones.", None, found.zones[0])
    chosen = columns.by_zone(head, offered, request)
    anonymous = [column for column in chosen if column.is_anonymous]
    wanted = request.zones or request.survey or publisher.currency_by_row
    if request.quantity == "availability" and (lone := _of_one_plant(head, offered, request)):
        return lone, None
    if not own and anonymous and (wanted or anonymous[0].name == "0"):
        first, *others = columns.best(head, anonymous, request)
        if not others and (zone := zone_of_table(head)):
            return [replace(first, name=zone)], None
    # A column that is asked for but has no numbers is read too, for the error that this gives.
    blank = [at for at in free if at not in numeric and request.names(body.labels[at])]
    taken = {zone_key(column.name) for column in chosen}
    blank = [at for at in blank if zone_key(body.labels[at]) not in taken]
    return chosen + columns.candidates(head, blank, request), None


def _of_one_plant(head: Head, offered: list[Candidate], request: Request) -> list[Candidate]:
    """Return a table's only column of output once for each zone, if the table names no zone.

    Such a table holds for every zone. For any other, the list is empty.
    """
    sources = {*units.CARRIERS, "generation"}
    output = [c for c in offered if c.is_anonymous and c.meaning.quantities <= sources]
    if len(output) != 1 or any(c.zone for c in offered) or len(zone_of_table(head) or "") > 2:
        return []
    if len(zones := request.zones or ("availability",)) > 1:
        log.warning("%s: names no zone, so it holds for %s.", head.body.path, listing(zones))
    return [replace(output[0], name=zone) for zone in zones]


def _holds_numbers(body: Sheet, at: int, warn: bool) -> bool:
    sample = [row[at] for row in body.top.values()]
    if 2 * sum(bool(re.match(r"\W*\d|.*\d[.,]\d+$", cell)) for cell in sample) > len(sample):
        return True
    cells = body.cells[at].drop_duplicates()
    if cells.tolist() == [""]:
        return False
    if is_number(cells).any():
        return True
    if warn and not is_missing(cells).all():
        log.warning("%s: ignored, since it holds no numbers.", body.place(None, at))
    return False


def _nothing(body: Sheet, passed_over: tuple[str, ...]) -> Record:
    """Return an empty record for a file without the zones asked for, listing those it has."""
    rows = body.cells.index[:0]
    stamps = pd.DataFrame({"local": pd.Series(index=rows, dtype="datetime64[us]"), "offset": 0.0})
    return Record(body, 0, stamps, 0, pd.DataFrame(index=rows), passed_over)


def _timed(body: Sheet, when: times.Times, values: pd.DataFrame, publisher: Publisher) -> Record:
    stamps = when.stamps.loc[values.index]
    naive = stamps["offset"].isna() & values.notna().any(axis="columns")
    stated = publisher.clock if when.clock in (None, LOCAL) else when.clock
    stated = when.clock if stated is None else stated
    if publisher.clock is not None and stated is not None:
        clock = stated
    else:
        clock = settle_clock(stated, stamps["local"][naive], body.reading, body.path)
    assumed = stated is None and body.reading.naive_time == "auto" and not isinstance(clock, str)
    return Record(body, when.column, stamps, clock, values, hours=when.hours, clock_assumed=assumed)


def _split(
    record: Record, zones: pd.Series, column: Candidate, scales: Scales, request: Request
) -> list[Record]:
    """Return a record for each zone of a long table."""
    records, faults = [], []
    for zone, values in record.values.groupby(zones):
        rows = values.index
        part = replace(
            record, sheet=record.sheet.keep(rows), stamps=record.stamps.loc[rows], values=values
        )
        try:
            records.append(scales.applied(part, [replace(column, name=str(zone))]))
        except InputError as fault:
            faults.append(fault)
    if faults and not (request.survey and records):
        raise faults[0]
    for error in faults:
        log.warning("%s", error)
    return records
