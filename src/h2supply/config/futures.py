"""The futures of a build-out with foresight, each with its settings in every step."""

import json
import logging
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from h2supply.config.settings import Settings
from h2supply.config.stated import flattened, is_under
from h2supply.errors import InputError, listing

logger = logging.getLogger(__name__)

Key = tuple[str, int]  # a future and the year of one of its steps
Resolve = Callable[[Mapping[str, Any], str], Settings]  # of overrides, and their place for messages

MAX_STEPS = 60  # that differ in their values or in their past
PATHWAY = "pathway"  # the name of the one future that the years of a pathway make
EXPECTED, MYOPIC, WORKS = "expected", "myopic", "works"  # parts that are solved apart
_ROUNDING = 0.0011  # of the probabilities' sum, as when three are given as 0.333
_AFIR = "demand.stations.choice.meets_afir"
_NOT_OF_A_STEP = ("solver", "reading", "business", "uncertainty", "alternatives", "evaluate")
_SAME_IN_ALL = (
    *("finance", "supply.costing", "supply.design", "supply.carrier", "supply.existing"),
    *("supply.station.sizing", "supply.station.capacity_kg_per_day", "demand.stations.siting"),
    *(f"supply.{carrier}.station_scale_exponent" for carrier in ("gas", "liquid", "lohc")),
)


class Row(NamedTuple):
    """One step of one future, with its overrides of the base settings."""

    future: str
    probability: float | None  # which one row of each future must state
    year: int
    changes: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Futures:
    """Checked futures. Each step lasts until the next one's year, and the last to `until`."""

    probability: Mapping[str, float]
    years: Sequence[int]
    until: int
    settings: Mapping[Key, Settings]
    source: str  # what to call them in a message
    changes: Mapping[Key, Mapping[str, Any]] = field(default_factory=dict)  # as they were stated

    @property
    def first(self) -> Settings:
        return next(iter(self.settings.values()))

    def years_of(self, year: int) -> range:
        """Return the calendar years that the step of this year lasts."""
        return range(year, next((y for y in self.years if y > year), self.until + 1))

    def present_worth(self, year: int) -> float:
        """Return what one EUR in each year of that step is worth at the start of the first."""
        rate = 1 + self.first.finance.wacc
        return sum(rate ** -(each - self.years[0] + 1) for each in self.years_of(year))

    def alike(self, year: int) -> list[tuple[str, ...]]:
        """Return the groups of futures whose steps are the same up to and including that year."""
        pasts: list[list[Settings]] = []
        groups: list[tuple[str, ...]] = []
        for future in self.probability:
            past = [self.settings[future, each] for each in self.years if each <= year]
            if past in pasts:
                groups[pasts.index(past)] += (future,)
            else:
                pasts.append(past)
                groups.append((future,))
        return groups

    @property
    def distinct(self) -> list[Key]:
        """The steps that differ, each under the first future that has it, the earliest first."""
        return [(group[0], year) for year in self.years for group in self.alike(year)]

    @property
    def parts(self) -> list[str]:
        """What can be solved apart: all futures at once, step by step, and each if known."""
        myopic = [MYOPIC] if len(self.years) > 1 else []
        known = [self.part_knowing(group[0]) for group in self.alike(self.years[-1])]
        return [EXPECTED, *myopic, *(known if len(known) > 1 else [])]

    def part_knowing(self, future: str) -> str:
        return f"knowing-{list(self.probability).index(future) + 1}"

    def to_json(self, of_step: Callable[[Settings], str]) -> str:
        """Return them for a job, with each step's settings as the JSON that `of_step` gives."""
        steps = [(*key, of_step(self.settings[key]), self.changes[key]) for key in self.settings]
        return json.dumps([self.probability, self.years, self.until, self.source, steps])

    @classmethod
    def of_job(cls, text: str, threads: int | None = None) -> "Futures":
        probability, years, until, source, steps = json.loads(text)
        settings = {(f, year): Settings.of_job(each, threads) for f, year, each, _ in steps}
        changes = {(future, year): each for future, year, _, each in steps}
        return cls(probability, years, until, settings, source, changes)


def pathway_rows(pathway: Mapping[int, Mapping[str, Any]]) -> list[Row]:
    """Return the years of a pathway as one future."""
    return [Row(PATHWAY, 1, year, changes) for year, changes in pathway.items()]


def checked_futures(rows: Iterable[Row], until: int, resolve: Resolve, source: str) -> Futures:
    """Return the futures of these rows, or raise an `InputError` that says what is wrong."""
    by_future: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        by_future[row.future].append(row)
    _require_folder_names(list(by_future), source)
    years, probability = _years(by_future, until, source), _probabilities(by_future, source)
    base, settings, changes = resolve({}, source), {}, {}
    last_years = dict(zip(years, [*(year - 1 for year in years[1:]), until], strict=True))
    for future, own in by_future.items():
        inherited: dict[str, Any] = {}
        for row in sorted(own, key=lambda row: row.year):
            where, key = f"{source}: {future} in {row.year}", (future, row.year)
            step = resolve(inherited | {"supply.year": row.year} | dict(row.changes), where)
            _require_plannable(step, base, row.year, where)
            settings[key] = _with_afir_when_due(step, row.changes, last_years[row.year])
            changes[key] = flattened(row.changes)
            if step.supply.existing:
                inherited = inherited or {"supply.existing": step.supply.existing}
    futures = Futures(probability, years, until, settings, source, changes)
    _require_one_system(futures)
    return futures


def _require_folder_names(names: list[str], source: str) -> None:
    for name in names:
        is_usable = re.fullmatch(r"\w([\w +-]{0,58}[\w+-])?", name.replace(".", "_"))
        if not is_usable or re.fullmatch(r"(?i)\..*|business|.*\.(csv|json|html|xlsx)", name):
            raise InputError(
                f"{source}: the future '{name}' cannot name its folder of results. Choose another "
                "name, of at most 60 letters, digits, spaces and . + - _"
            )
        if len(alike := [other for other in names if other.casefold() == name.casefold()]) > 1:
            raise InputError(f"{source}: the futures {listing(alike)} differ only in their case.")


def _years(by_future: Mapping[str, list[Row]], until: int, source: str) -> list[int]:
    years = {future: sorted(row.year for row in rows) for future, rows in by_future.items()}
    first, expected = next(iter(years.items()))
    for future, own in years.items():
        if twice := [year for year in own if own.count(year) > 1]:
            raise InputError(f"{source}: the future {future} has two rows for {twice[0]}.")
        if own != expected:
            raise InputError(
                f"{source}: all futures need the same years, but {first} has "
                f"{listing(expected, 12)} and {future} has {listing(own, 12)}."
            )
    if until < expected[-1]:
        raise InputError(f"until: {until} is before the last step of {source}, in {expected[-1]}.")
    if until > 2300:
        raise InputError(f"until: {until} is not a year.")
    return expected


def _probabilities(by_future: Mapping[str, list[Row]], source: str) -> dict[str, float]:
    found = {}
    for future, rows in by_future.items():
        stated = sorted({row.probability for row in rows if row.probability is not None})
        if len(stated) != 1 or stated[0] <= 0:
            raise InputError(
                f"{source}: the future {future} needs one probability above 0, and has "
                f"{listing(f'{each:g}' for each in stated) or 'none'}."
            )
        found[future] = stated[0]
    total = sum(found.values())
    if abs(total - 1) > _ROUNDING:
        parts = listing((f"{future} {each:g}" for future, each in found.items()), 8)
        raise InputError(f"{source}: the probabilities add up to {total:g}, and not to 1: {parts}.")
    if abs(total - 1) > 1e-9:
        logger.warning(f"{source}: the probabilities add up to {total:g}, and are scaled to 1.")
        return {future: each / total for future, each in found.items()}
    return found


def _with_afir_when_due(step: Settings, changes: Mapping[str, Any], last_year: int) -> Settings:
    """Return the settings without AFIR if the step ends before it applies, unless its row says."""
    stations = step.demand.stations
    if last_year >= stations.afir.from_year or _AFIR in flattened(changes):
        return step
    choice = stations.choice.model_copy(update={"meets_afir": False})
    stations = stations.model_copy(update={"choice": choice})
    return step.model_copy(update={"demand": step.demand.model_copy(update={"stations": stations})})


def _require_plannable(step: Settings, base: Settings, year: int, where: str) -> None:
    supply = step.supply
    if sections := [name for name in _NOT_OF_A_STEP if getattr(step, name) != getattr(base, name)]:
        raise InputError(f"{where}: {sections[0]}: holds for the whole build-out. Set it there.")
    if supply.year != year:
        raise InputError(f"{where}: supply.year: is that of the step. Leave it out.")
    if not supply.is_planning:
        raise InputError("Foresight needs real costs. Add `use: planning`.")
    others = {
        "supply.extra_functionality": supply.extra_functionality,
        "supply.minimum_output": supply.minimum_output,
        "supply.formulation: hourly": supply.formulation == "hourly",
        "demand.stations.choice.same_as": step.demand.stations.choice.same_as,
        **dict.fromkeys(supply.project_keys, supply.works),
    }
    if refused := [key for key, is_set in others.items() if is_set]:
        raise InputError(f"{where}: {refused[0]} cannot be planned with foresight. Leave it out.")


def _require_one_system(futures: Futures) -> None:
    """Refuse what would make the steps' plants and stations incomparable, and too large a tree."""
    source, first = futures.source, flattened(futures.first.model_dump())
    for (future, year), step in futures.settings.items():
        for key, value in flattened(step.model_dump()).items():
            if any(is_under(key, at) for at in _SAME_IN_ALL) and value != first.get(key):
                raise InputError(
                    f"{source}: {future} in {year}: {key} must be the same in every step of every "
                    "future."
                )
        for name, limit in step.supply.limits.items():
            if others := [each for each in limit.years if each not in futures.years]:
                raise InputError(
                    f"supply.limits.{name}.years: no step of {source} is planned for {others[0]}."
                )
    if (count := len(futures.distinct)) > MAX_STEPS:
        raise InputError(
            f"{source}: has {count:,} different steps, which are more than the limit of "
            f"{MAX_STEPS}. Use fewer futures or years. Futures count once while they are alike."
        )
