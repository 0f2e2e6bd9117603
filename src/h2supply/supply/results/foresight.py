"""The files of a build-out with foresight: writing them, checking them, and reading them back."""

import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from math import isfinite
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.config.futures import Key
from h2supply.errors import InputError
from h2supply.finance import DAYS_PER_YEAR
from h2supply.supply.results.archive import read_plan
from h2supply.supply.results.formats import FORMAT_VERSION
from h2supply.supply.results.output import remove_others
from h2supply.supply.results.result import Result
from h2supply.supply.solution.build_out import BuildOut
from h2supply.supply.solution.investment import investment_eur, purchases
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.foresight import Written, check_build_out

FILES = ("foresight.json", "steps.csv", "built.csv")
WriteStep = Callable[[Key, Plan, Path], None]  # writes a step's plan into that folder

_BUILT = ["kind", "name", "zone", "lat", "lon", "carrier", "added_mw", "added_kg_per_day"]
_BUILT += ["investment_eur"]


@dataclass(frozen=True)
class StoredBuildOut:
    """The folder of a build-out with foresight. Files are read on demand."""

    folder: Path

    @staticmethod
    def is_in(folder: files.PathLike) -> bool:
        return Path(folder, FILES[0]).is_file()

    @cached_property
    def summary(self) -> dict[str, Any]:
        if not self.is_in(self.folder):
            raise InputError(f"{self.folder}: no finished build-out is here.")
        summary: dict[str, Any] = files.read_json(self.folder / FILES[0])
        if summary["format_version"] > FORMAT_VERSION:
            raise InputError(f"{self.folder}: written by a newer h2supply. Upgrade to read it.")
        return summary

    @cached_property
    def steps(self) -> pd.DataFrame:
        """The table of steps.csv, by future and year."""
        return files.read_csv(self.folder / "steps.csv", ("future",)).set_index(["future", "year"])

    @cached_property
    def built(self) -> pd.DataFrame:
        """The table of built.csv: what each step of each future adds, and where."""
        return files.read_csv(self.folder / "built.csv", ("future", "name", "zone"))

    @cached_property
    def results(self) -> dict[Key, Result]:
        """The result of each step in which anything stands."""
        planned = self.steps.index[self.steps["sold_t_per_year"] > 0]
        return {
            (future, year): Result(self.folder / future / str(year), f"{future} {year}")
            for future, year in planned
        }

    @property
    def probabilities(self) -> pd.Series:
        return pd.Series({name: f["probability"] for name, f in self.summary["futures"].items()})

    def check(self) -> None:
        """Raise a `SolveError` unless the files make one build-out, which costs what they say."""
        steps = {}
        for (future, year), total_eur in self.steps["total_eur_per_year"].items():
            if result := self.results.get((future, year)):
                values = result.settings, result.summary["inputs"]
                steps[future, year] = Written(read_plan(result), result.summary, values, total_eur)
            else:
                stated = self.summary["futures"][future]["settings"][str(year)]
                steps[future, year] = Written(None, {}, stated, total_eur)
        check_build_out(steps, self.summary)


def step_folders(futures: Mapping[Key, object]) -> list[Path]:
    return [Path(future, str(year)) for future, year in futures]


def write_build_out(
    found: BuildOut, folder: Path, write_step: WriteStep, about: Mapping[str, Any]
) -> None:
    """Write all of the files or none, and check them first. `about` goes into foresight.json."""
    earlier = StoredBuildOut(folder).results if StoredBuildOut.is_in(folder) else {}
    with files.staged(folder, last=FILES[0]) as scratch:
        written: dict[Plan, Path] = {}
        for (key, step), place in zip(found.steps.items(), step_folders(found.steps), strict=True):
            if step.plan in written:
                shutil.copytree(written[step.plan], scratch / place)
            elif step.plan:
                write_step(key, step.plan, written.setdefault(step.plan, scratch / place))
        files.write_csv(_steps_table(found), scratch / "steps.csv")
        files.write_csv(_built_table(found), scratch / "built.csv")
        files.write_json(_summary(found) | dict(about), scratch / FILES[0])
        StoredBuildOut(scratch).check()
        kept = {path.relative_to(scratch) for path in scratch.rglob("*")}
    for place in step_folders(earlier):
        own = [path.relative_to(place).as_posix() for path in kept if path.is_relative_to(place)]
        remove_others(folder / place, own)
        with suppress(OSError):  # Only what is empty goes.
            (folder / place).rmdir()
            (folder / place.parent).rmdir()


def _summary(found: BuildOut) -> dict[str, Any]:
    futures, knowing = found.futures, found.knowing
    probability = futures.probability
    summary = {
        "format_version": FORMAT_VERSION,
        **_proven(found),
        "knowing_present_eur": sum(p * knowing[name].objective for name, p in probability.items()),
        "knowing_bound_eur": _finite(
            sum(p * knowing[name].bound for name, p in probability.items())
        ),
        "myopic_present_eur": _finite(found.myopic_eur),
        "years": list(futures.years),
        "until": futures.until,
        "wacc": futures.first.finance.wacc,
        "futures": {
            name: {
                "probability": probability[name],
                "present_eur": found.present_eur(name),
                "knowing_present_eur": knowing[name].objective,
                "knowing_bound_eur": _finite(knowing[name].bound),
                "settings": {str(year): futures.changes[name, year] for year in futures.years},
            }
            for name in probability
        },
    }
    return summary | ({"works": _proven(found.works)} if found.works else {})


def _proven(found: BuildOut) -> dict[str, Any]:
    outcome = found.outcome
    return {
        "expected_present_eur": outcome.objective,
        "bound_eur": _finite(outcome.bound),
        "gap": _finite(round(outcome.gap, 12)),
        "status": outcome.status(found.futures.first.solver.gap),
    }


def _finite(number: float) -> float | None:
    return float(number) if isfinite(number) else None


def _in_order(found: BuildOut) -> list[Key]:
    return [(future, year) for future in found.futures.probability for year in found.futures.years]


def _steps_table(found: BuildOut) -> pd.DataFrame:
    futures, rows = found.futures, []
    for future, year in _in_order(found):
        plan, total_eur, demand_kg = found.steps[future, year]
        row = {
            "future": future,
            "probability": futures.probability[future],
            "year": year,
            "last_year": futures.years_of(year)[-1],
            "total_eur_per_year": total_eur,
            "present_eur": futures.present_worth(year) * total_eur,
            "cost_eur_per_kg": plan.cost_eur_per_kg if plan else None,
            "demand_t_per_year": DAYS_PER_YEAR * demand_kg / 1000,
        }
        amounts = ["sold_t_per_year", "stations", "capacity_mw", "added_mw", "investment_eur"]
        rows.append(row | dict.fromkeys(amounts, 0) | (_amounts(plan) if plan else {}))
    table = pd.DataFrame(rows)
    return table.fillna({name: 0 for name in table if name != "cost_eur_per_kg"})


def _amounts(plan: Plan) -> dict[str, float]:
    problem, invested = plan.problem, investment_eur(plan)
    amounts = {
        "sold_t_per_year": problem.yearly_kg / 1000,
        "stations": problem.dispenses.sum() + len(problem.open_idle),
        "capacity_mw": plan.plants["capacity_mw"].sum(),
        "added_mw": plan.plants.get("added_mw", plan.plants["capacity_mw"]).sum(),
        "investment_eur": sum(invested.values()),
        **{f"{kind}_eur": eur for kind, eur in invested.items()},
    }
    if works := plan.works:
        amounts["works_cost_eur_per_kg"] = works.cost_eur_per_kg
        amounts["works_capacity_mw"] = works.plants["capacity_mw"].sum()
        amounts["works_investment_eur"] = sum(investment_eur(works).values())
    return amounts


def _built_table(found: BuildOut) -> pd.DataFrame:
    rows, sizes = [], dict[str, pd.Series]()
    for future, year in _in_order(found):
        if plan := found.steps[future, year].plan:
            stations = _station_sizes(plan)
            added = [*_added_plants(plan), *_added_stations(plan, stations, sizes.get(future))]
            rows += [(future, year, *each) for each in added]
            sizes[future] = stations
    return pd.DataFrame(rows, columns=["future", "year", *_BUILT])


def _added_plants(plan: Plan) -> Iterator[tuple[Any, ...]]:
    for part in plan.parts:
        eur = purchases(part).groupby("plant")["investment_eur"].sum()
        for name, use in part.uses.items():
            if added_kg := float(use.added_kg_per_day):
                kind, *place = part.plants.loc[name, ["kind", "zone", "lat", "lon", "carrier"]]
                yield (
                    kind,
                    name,
                    *place,
                    use.technology.electrolyser_mw(added_kg),
                    added_kg,
                    eur[name],
                )


def _station_sizes(plan: Plan) -> pd.Series:
    problem, station = plan.problem, plan.problem.supply.station
    if station.is_fitted:
        return problem.capacity_kg_per_day
    return pd.concat([problem.units, problem.idle_units]) * station.capacity_kg_per_day


def _added_stations(
    plan: Plan, sizes: pd.Series, before: pd.Series | None
) -> Iterator[tuple[Any, ...]]:
    problem = plan.problem
    stations = pd.concat([problem.offtakers, problem.idle_stations])
    added_eur = (plan.needs["investment_eur"] * (1 - plan.share_standing))[
        plan.share_standing < 1 - 1e-8
    ]
    for (asset, carrier, name, _), eur in added_eur.items():
        if asset == "station":
            added_kg = sizes[name] - (0 if before is None else before.get(name, 0))
            yield (
                asset,
                name,
                *stations.loc[name, ["zone", "lat", "lon"]],
                carrier,
                0.0,
                added_kg,
                eur,
            )
