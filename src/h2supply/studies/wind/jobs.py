"""The part of the settings that each job of the workflow is given. Light enough for a Snakefile."""

from pathlib import Path
from typing import Self

from h2supply.config.base import BUNDLED_DIR, Section
from h2supply.config.common import Solver
from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.studies.wind.settings import Case, Regulator, Search, Wind

PUBLISHED = BUNDLED_DIR / "wind" / "published.csv"
FIGURE_TABLES = {"map": "links", "subsidies": "subsidies", "policies": "policies"}


class CaseJob(Section):
    case: Case
    solver: Solver
    search: Search
    regulator: Regulator
    reading: Reading

    @classmethod
    def text(cls, wind: Wind, name: str, reading: Reading) -> str:
        """Return the settings of one case's job as JSON.

        Another case's settings are not in it, so a change of those cannot rerun this case.
        """
        shared = {key: getattr(wind, key) for key in ("solver", "search", "regulator")}
        return cls(case=wind.cases[name], reading=reading, **shared).model_dump_json()

    @classmethod
    def of(cls, text: str, threads: int = 1) -> Self:
        job = cls.model_validate_json(text)
        return job.model_copy(update={"solver": job.solver.model_copy(update={"threads": threads})})


def case_inputs(wind: Wind, name: str, stations: str, hours: str) -> dict[str, str | list[str]]:
    """Return the files that a case names, and those of the workflow that it takes.

    Raise `InputError` if a file that it names does not exist.
    """
    case = wind.cases[name]
    for path, key in case.files.items():
        if not Path(path).is_file():
            raise InputError(f"{path}: no such file. It is named by wind.cases.{name}.{key}.")
    inputs: dict[str, str | list[str]] = {"named": list(case.files)}
    if case.cities is None:
        inputs["stations"] = stations
    if case.uses_market:
        inputs["hours"] = hours
    return inputs


def solves(wind: Wind, name: str) -> dict[str, int]:
    """Return how many searches each part of a case may run, each with a time limit of its own."""
    case, grid, sweep = wind.cases[name], wind.cases[name].subsidies, wind.cases[name].policies
    over_capacity = 2 * wind.search.service_levels  # the levels, and as many redesigns allowed for
    return {
        "scenarios": sum(
            over_capacity if model.policy == "proportional" and not model.service_level else 1
            for model in case.scenarios.values()
        ),
        "methods": 3 + over_capacity,
        "subsidies": len(grid.prices_eur_per_kg) * len(grid.equipment_subsidies) if grid else 0,
        "policies": 2 * len(sweep.prices_eur_per_kg) if sweep else 0,
    }


def table_names(case: Case) -> list[str]:
    """Return the names of the tables in a case's folder."""
    names = ["summary", "plants", "links", "simulation", "methods"]
    names += ["subsidies", "full_coverage"] if case.subsidies else []
    return names + (["policies"] if case.policies else [])


def figure_names(case: Case) -> list[str]:
    return ["map", *(name for name in ("subsidies", "policies") if getattr(case, name))]


def report_inputs(wind: Wind) -> list[str]:
    """Return the paths of the files that the report reads, under the study's results folder."""
    paths = ["heuristics.csv"] if wind.heuristics else []
    for name, case in wind.cases.items():
        paths += [f"{name}/{table}.csv" for table in table_names(case)]
        paths += [f"figures/{name}-{figure}.png" for figure in figure_names(case)]
    return paths
