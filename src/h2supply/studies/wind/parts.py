"""The parts of a case's study. Each gives its tables by name."""

import logging

import pandas as pd

from h2supply.errors import InputError, SolveError
from h2supply.studies.wind import regulator, simulation, tables
from h2supply.studies.wind.design import compare_methods, design
from h2supply.studies.wind.jobs import CaseJob
from h2supply.studies.wind.problem import Market

log = logging.getLogger(__name__)


def scenarios(market: Market, job: CaseJob) -> dict[str, pd.DataFrame]:
    """Design each scenario, and return the tables `summary`, `plants`, `links` and `simulation`."""
    plans = {}
    for name, model in job.case.scenarios.items():
        try:
            plans[name] = design(market, model, job.solver, job.search)
        except SolveError as error:
            raise type(error)(f"Scenario {name}: {error}") from None
    summary = tables.summary(plans)
    for row in summary.to_dict("records"):
        if not row["plants"]:
            log.info("Scenario %s builds nothing (%s).", row["scenario"], row["status"])
        if row["wind_used_pct"] > 100 + 1e-6:
            log.warning(
                "Scenario %s needs %.0f%% of the wind, since each plant sees all of it.",
                row["scenario"],
                row["wind_used_pct"],
            )
    parts = {
        "plants": tables.plants,
        "links": tables.links,
        "simulation": lambda plan: simulation.check(plan, job.search),
    }
    return {"summary": summary} | {
        part: tables.stacked({name: make(plan) for name, plan in plans.items()})
        for part, make in parts.items()
    }


def methods(market: Market, job: CaseJob) -> dict[str, pd.DataFrame]:
    return {"methods": compare_methods(market, job.case, job.solver, job.search)}


def subsidies(market: Market, job: CaseJob) -> dict[str, pd.DataFrame]:
    if (sweep := job.case.subsidies) is None:
        raise InputError("subsidies: the case has no such grid.")
    grid = regulator.subsidy_grid(market, job.case.model, sweep, job.regulator, job.solver)
    return {"subsidies": grid, "full_coverage": regulator.cheapest_full_coverage(grid)}


def policies(market: Market, job: CaseJob) -> dict[str, pd.DataFrame]:
    if (sweep := job.case.policies) is None:
        raise InputError("policies: the case has no such comparison.")
    table = regulator.compare_policies(market, job.case.model, sweep, job.regulator, job.solver)
    return {"policies": table}


PARTS = {part.__name__: part for part in (scenarios, methods, subsidies, policies)}
