"""What the workflow's jobs hand to each other: settings as JSON, and tables by scenario."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.config.common import Solver
from h2supply.studies.biomass.config.economics import Economics
from h2supply.studies.biomass.optimisation.problem import Problem
from h2supply.studies.biomass.preparation.region import Region

TEXT = ("name", "site", "mode", "start", "end", "setting", "value", "stand_ins", "published_site")


def read_job(region_file: str, settings_json: str, threads: int) -> tuple[Problem, Solver, Any]:
    """Return a job's problem, its solver settings, and all of its settings as a dictionary."""
    settings = json.loads(settings_json)
    region = Region.read(Path(region_file).parent)
    problem = Problem(
        region, Economics.model_validate(settings["economics"]), settings["straw_pct"]
    )
    return problem, Solver.model_validate(settings["solver"] | {"threads": threads}), settings


def read_result(path: files.PathLike) -> pd.DataFrame:
    """Read a table of the study, or a plan's JSON summary as a table of one row."""
    if Path(path).suffix == ".json":
        return pd.DataFrame([files.read_json(path)["result"]])
    return files.read_csv(path, TEXT)


def gathered(
    paths: list[str], scenarios: Mapping[str, Mapping[str, int]], stand_ins: list[str]
) -> pd.DataFrame:
    """Return the scenarios' tables as one. Each path lies under a folder named for its scenario."""
    tables = []
    for path in paths:
        name = next(part for part in reversed(Path(path).parts) if part in scenarios)
        table = read_result(path).assign(**scenarios[name], scenario=name)
        tables.append(table[list(dict.fromkeys([*scenarios[name], *table]))])
    return pd.concat(tables, ignore_index=True).assign(stand_ins=" ".join(stand_ins))
