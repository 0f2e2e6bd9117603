"""The futures with the problem of each of their steps, and the trees that are made of those."""

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from h2supply.config.futures import Futures, Key
from h2supply.config.network import ONE_YEAR
from h2supply.config.settings import Settings
from h2supply.errors import InputError, listing
from h2supply.facility_location.growth.tier import ROOT
from h2supply.supply.data.choice import ChoiceProblem
from h2supply.supply.data.problem import MAX_LINKS, Problem
from h2supply.supply.foresight.tree import Step, Tree, with_stations_built_ahead
from h2supply.supply.solution.plan import Plan

logger = logging.getLogger(__name__)

Ask = Callable[[Key, Settings], Problem | ChoiceProblem]  # assembles a step from these settings


@dataclass(frozen=True, eq=False)
class Study:
    """`steps` has every step of every future. Those that are alike so far are the same object."""

    futures: Futures
    steps: Mapping[Key, Step]
    works: Mapping[Key, Plan] = field(default_factory=dict)  # of any beside the stations

    @classmethod
    def of(cls, futures: Futures, ask: Ask) -> "Study":
        """Assemble every step that differs, and refuse what cannot be planned with foresight."""
        steps, links = dict[Key, Step](), 0
        for year in futures.years:
            for group in futures.alike(year):
                step = _step(futures, group, year, ask)
                steps |= {(future, year): step for future in group}
                links += len(step.problem.sites) * len(step.problem.stations)
                if links > MAX_LINKS:
                    raise InputError(
                        f"{futures.source}: its steps have more pairs of a site and a station than "
                        f"the limit of {MAX_LINKS:,} in all. Use fewer futures, years or sites."
                    )
        study = cls(futures, steps)
        study._require_the_same_places()
        study._warn_of_renewals()
        return study

    @property
    def of_works(self) -> "Study | None":
        """The study of the works alone, or None unless there are both stations and works."""
        alone = {s: s.problem.of_works for s in self.steps.values()}
        steps = {s: replace(s, problem=own, choice=None) for s, own in alone.items() if own}
        return (
            Study(self.futures, {key: steps[s] for key, s in self.steps.items()}) if steps else None
        )

    def tree(self, known: str | None = None) -> Tree:
        """Return the tree of all futures, or that of one future which is `known` from the start."""
        futures, steps = self.futures, list[Step]()
        for year in futures.years:
            for group in [(known,)] if known else futures.alike(year):
                earlier = (n for n, step in enumerate(steps) if group[0] in step.futures)
                probability = 1 if known else sum(futures.probability[each] for each in group)
                step = replace(
                    self.steps[group[0], year],
                    futures=group,
                    weight=probability * futures.present_worth(year),
                    before=max(earlier, default=ROOT),
                )
                steps.append(_beside(step, self.works.get((group[0], year))))
        has_given_stations = not (steps[0].choice or steps[0].problem.stations.empty)
        return with_stations_built_ahead(Tree(steps)) if has_given_stations else Tree(steps)

    def _require_the_same_places(self) -> None:
        source, first = self.futures.source, dict(_places(next(iter(self.steps.values()))))
        for (future, year), step in self.steps.items():
            for what, names in _places(step):
                if len(others := names.symmetric_difference(first[what])):
                    raise InputError(
                        f"{source}: {future} in {year}: every step needs the same {what}, but not "
                        f"all have {listing(others)}."
                    )
        stations = (step.problem.stations[["lat", "lon", "zone"]] for step in self.steps.values())
        names = pd.concat(stations).reset_index(names="name").drop_duplicates()["name"]
        if len(moved := names[names.duplicated()]):
            raise InputError(f"{source}: {listing(moved)} is not at the same place in every step.")

    def _warn_of_renewals(self) -> None:
        first, last = next(iter(self.steps.values())).problem, self.futures.years[-1]
        life = first.supply.electrolyser.lifetime_years
        for existing in (part.existing for part in first.parts if part.existing is not None):
            ending = existing[existing["built"] + existing["lifetime_years"].fillna(life) <= last]
            if len(ending):
                logger.warning(
                    f"{first.input_names.existing}: with foresight no plant shrinks, so at the end "
                    f"of its life {listing(ending['name'].unique())} is renewed at the same cost."
                )


def _step(futures: Futures, group: tuple[str, ...], year: int, ask: Ask) -> Step:
    """Return a step without its place in a tree. What exists is what did in the first year."""
    settings, first_year = futures.settings[group[0], year], futures.years[0]
    if settings.supply.pipes:
        raise InputError(f"supply.pipes: {ONE_YEAR}")
    at_first = settings.supply.model_copy(update={"year": first_year, "limits": {}})
    asked = ask((group[0], year), settings.model_copy(update={"supply": at_first}))
    choice = asked if isinstance(asked, ChoiceProblem) else None
    problem = asked.problem if isinstance(asked, ChoiceProblem) else asked
    if any(part.is_project for part in problem.parts):
        raise InputError(
            f"{problem.input_names.works}: a works with limits of its own, such as import_mw, "
            "cannot be planned with foresight."
        )
    supply = problem.supply.model_copy(update={"year": year, "limits": settings.supply.limits})
    problem = replace(problem, supply=supply, has_foresight=True, invested_before_eur={})
    if year > first_year:
        problem = replace(problem, assets=_in_first_life(problem.assets, year))
        if works := problem.works:
            problem = replace(
                problem, works=replace(works, assets=_in_first_life(works.assets, year))
            )
    return Step(year, group, 0, ROOT, problem, choice).with_problem(problem)


def _in_first_life(assets: pd.DataFrame | None, year: int) -> pd.DataFrame | None:
    """Return the earlier assets that stand in that year, whatever is done until then."""
    if assets is None:
        return None
    return assets[
        (assets["asset"] == "station") | (assets["built"] + assets["lifetime_years"] > year)
    ]


def _beside(step: Step, works: Plan | None) -> Step:
    """Return the step with the plan of its works, whose plants the stations may extend."""
    if works is None:
        return step
    problem = step.problem.beside(works.by_place("capacity_mw"))
    return replace(step, works=works).with_problem(replace(problem, works=works.problem.works))


def _places(step: Step) -> Iterator[tuple[str, pd.Index]]:
    problem, none = step.problem, pd.Index([])
    yield "works", problem.works.table.index if problem.works else none
    yield "sites and sources", problem.sites.index
    yield "candidates", step.choice.candidates.index if step.choice else none
