"""A problem's tables, kept with its result so that the plan can be read back and tried again."""

import json
import logging
import zipfile
from dataclasses import replace
from math import inf, nan
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.config.check import checked
from h2supply.config.supply import Supply
from h2supply.errors import InputError
from h2supply.finance import DAYS_PER_YEAR
from h2supply.hooks import NamedHook
from h2supply.supply.data.assets import read_assets
from h2supply.supply.data.network import Network
from h2supply.supply.data.offtakers import Works
from h2supply.supply.data.problem import InputNames, Problem
from h2supply.supply.results.formats import INPUTS_FILE
from h2supply.supply.results.result import Result
from h2supply.supply.solution.network import COLUMNS, Pipes
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solution.sales import Sales

logger = logging.getLogger(__name__)

_NAMED = ("sites", "stations", "works", "prices", "profile")


def write_inputs(
    problem: Problem, path: Path, utc_offset_hours: float, sales: Sales | None = None
) -> None:
    """Write a problem's tables to a zip file.

    The prices are those that were planned on, with `supply.price_factors` in them.
    """
    with TemporaryDirectory(dir=path.parent) as name:
        folder = Path(name)
        files.write_csv(problem.sites.reset_index(names="name"), folder / "sites.csv")
        files.write_csv(problem.factors.reset_index(), folder / "profile.csv")
        files.write_series(problem.prices_eur_per_mwh, folder / "prices.csv", utc_offset_hours)
        for number, table in enumerate(problem.availability.values(), start=1):
            files.write_series(table, folder / f"availability-{number}.csv", utc_offset_hours)
        for key, table in problem.series.items():
            files.write_series(table, folder / f"{key}.csv", utc_offset_hours)
        if problem.network:
            files.write_csv(problem.network.pipes, folder / "pipes.csv")
        if problem.existing is not None:
            files.write_csv(problem.existing, folder / "existing.csv")
        if problem.assets is not None:
            files.write_csv(problem.assets, folder / "assets.csv")
        if problem.candidates is not None and problem.has_rows:
            files.write_csv(problem.candidates.reset_index(names="name"), folder / "candidates.csv")
        if problem.invested_before_eur is not None:
            files.write_json(problem.invested_before_eur, folder / "invested-before.json")
        if sales:
            points = sales.points.drop(columns=["station", "distance_km"]).replace(inf, nan)
            files.write_csv(points.reset_index(names="name"), folder / "demand.csv")
        if problem.distances is not None:
            problem.distances.to_parquet(folder / "distances.parquet", index=False)
        with zipfile.ZipFile(path, "w") as archive:
            for file in sorted(folder.iterdir()):  # undated, so that equal inputs give equal bytes
                method = zipfile.ZIP_DEFLATED if file.suffix == ".csv" else zipfile.ZIP_STORED
                archive.writestr(zipfile.ZipInfo(file.name), file.read_bytes(), method, 1)


def supply_of(result: Result) -> Supply:
    """Return a result's supply settings, without the files whose content it holds itself."""
    stored: dict[str, Any] = result.settings["supply"]
    held = dict.fromkeys(["distances", "existing", "technology_data", "works", "sources"])
    held["pipes"] = None
    held["extra_functionality"] = None  # Opening a result never runs the user's code.
    where = str(result.folder / "summary.json")
    return checked(Supply, stored | held | {"roads": {}}, "", where, "supply.")


def read_problem(result: Result) -> Problem:
    """Read back the problem of a result of format 2 or later."""
    supply, stations = supply_of(result), result.served
    sites = files.read_csv(result.input("sites.csv"), ("name", "zone")).set_index("name")
    profile = files.read_csv(result.input("profile.csv"))
    is_idle = stations["demand_kg_per_day"] == 0
    problem = Problem(
        sites.astype({"lat": float, "lon": float}).rename_axis("site"),
        stations[~is_idle].rename_axis("station"),
        stations[is_idle].rename_axis("station"),
        files.read_series(result.input("prices.csv")),
        profile["factor"].astype(float).set_axis(pd.DatetimeIndex(profile["date"], name="date")),
        supply,
        result.summary["settings"]["finance"]["wacc"],
        InputNames(**{role: f"the plan's {role}" for role in _NAMED}),
        availability=result.availability,
        series=result.project_series,
        has_foresight="has_foresight" in result.summary,
        had_hook="extra_functionality" in result.summary,
        works=read_problem(result.of_works).works if result.of_works else None,
    )
    if result.has_input("distances.parquet"):
        problem = replace(problem, distances=pd.read_parquet(result.input("distances.parquet")))
    if result.has_input("existing.csv"):
        existing = files.read_csv(result.input("existing.csv"), ("name", "kind", "carrier"))
        problem = replace(problem, existing=_with_sources_in_kg(existing, problem))
    if result.has_input("assets.csv"):
        problem = replace(problem, assets=read_assets(result.input("assets.csv")))
    if result.has_input("candidates.csv"):
        candidates = files.read_csv(result.input("candidates.csv"), ("name", "zone"))
        problem = replace(problem, candidates=candidates.set_index("name").rename_axis("station"))
    if result.has_input("invested-before.json"):
        invested_eur = json.load(result.input("invested-before.json"))
        problem = replace(problem, invested_before_eur=invested_eur)
    if result.summary.get("is_beside_stations"):
        problem = replace(problem, is_constrained=False)
    if not result.has_stations:
        network = None
        if result.network:
            pipes = files.read_csv(result.input("pipes.csv"), ("from", "to"))
            pipes = pipes.astype({"km": float, "cost_share": float, "on_roads": bool})
            network = Network(problem.sites.astype({"serves_stations": bool}), pipes)
        works = Works(problem.stations, problem.existing, problem.assets, network)
        problem = replace(problem, stations=problem.stations.iloc[:0], works=works)
    return problem


def _with_sources_in_kg(existing: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """Return the existing plants, with the size of each source in kg a day.

    Format 3 gave a source the MW of the electrolyser that would fill its steps of conversion.
    """
    if "capacity_kg_per_day" in existing:
        return existing
    is_source = existing["kind"] == "source"
    kg_per_day = existing["capacity_mw"] / problem.mw_per_kg_per_day
    return existing.assign(
        capacity_mw=existing["capacity_mw"].mask(is_source, 0),
        capacity_kg_per_day=kg_per_day.where(is_source),
    )


def read_plan(result: Result, problem: Problem | None = None) -> Plan:
    """Read a plan back from a result's files. For format 1, the problem must be given."""
    if problem is None and not (result.folder / INPUTS_FILE).is_file():
        raise InputError(f"{result.folder}: has no {INPUTS_FILE}, so its inputs are not known.")
    problem, summary = problem or read_problem(result), result.summary
    plants, days = result.plants, problem.factors.index
    levels = pd.DataFrame(0.0, days, plants.index)
    if problem.has_tanks:
        levels = result.series("storage").set_axis(problem.periods)
    links = result.stations.loc[problem.offtakers.index].filter(["plant", "distance_km", "mode"])
    contracts = result.contracts.pivot(index="plant", columns="contract", values="capacity_mw")
    bound, flows = summary["bound_eur_per_kg"], result.flows
    pipes = None
    if problem.network:
        alone_eur = result.works["alone_eur_per_kg"] * DAYS_PER_YEAR * problem.demand_kg_per_day
        pipes = Pipes(result.pipes[COLUMNS], alone_eur.to_dict())
        plants = plants.astype({"throughput_kg_per_day": float})
    return Plan(
        problem,
        plants,
        links.rename_axis("station"),
        result.series("production"),
        levels,
        summary["cost_eur_per_year"] - summary.get("power_only_eur_per_year", 0),
        -inf if bound is None else bound * summary["demand_kg_per_year"],
        summary["status"] == "time_limit",
        summary["settings"]["solver"]["gap"],
        contracts.reindex(columns=list(problem.supply.renewable.in_use)).astype(float),
        read_sales(result),
        read_plan(result.of_works, problem.of_works) if result.of_works else None,
        flows=flows,
        pipes=pipes,
        power_only_eur={
            links.at[works, "plant"]: eur
            for works, eur in (result.works["power_only_eur_per_year"].items() if flows else ())
        },
    )


def read_for_new_plans(result: Result, hook: NamedHook | None = None) -> Plan:
    """Return the plan, whose problem has this hook for the new plans that are to be made of it.

    A result holds only the name of its own hook, so without one here a warning says so.
    """
    plan, own = read_plan(result), result.summary.get("extra_functionality")
    if own and not hook:
        logger.warning(
            f"{result.folder}: was planned with the hook {own['name']}, which a stored result "
            "never runs. New plans leave its constraints out, and so may be cheaper than any that "
            "keeps them."
        )
    if own and hook and hook.sha256 != own["sha256"]:
        logger.warning(
            f"{hook.name}: differs from the hook {own['name']} that made {result.folder}."
        )
    return replace(plan, problem=replace(plan.problem, hook=hook)) if hook else plan


def read_sales(result: Result) -> Sales | None:
    if not (choice := result.choice):
        return None
    bound, lines = choice["bound_eur_per_year"], result.features_of("corridors")
    return Sales(
        result.points.fillna({"unserved_eur_per_kg": inf}),
        choice["distances"],
        choice["afir"],
        lines[0]["geometry"]["coordinates"] if lines else [],
        -inf if bound is None else bound,
        choice["status"] == "time_limit",
        choice["same_as"],
    )
