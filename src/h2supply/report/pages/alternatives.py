"""A result's other designs and other sites, where they take only seconds to solve."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd

from h2supply import files
from h2supply.config.common import Solver
from h2supply.errors import H2SupplyError, InputError, NoSolutionInTimeError
from h2supply.process import without_warnings
from h2supply.supply.results.archive import read_plan
from h2supply.supply.results.result import Result
from h2supply.supply.solve import solve_supply
from h2supply.supply.why_not import why_not

_MOST_PAIRS = 50_000
_MOST_ZONES = 50  # each of which has its own curves of cost
_MOST_PLANTS = 12
_REPORT_GAP = 0.001
_TIME_LIMIT_S = 20


def explained(
    result: Result, gap: float | None = None, limit_s: float | None = None
) -> pd.DataFrame:
    """The table of `why_not`, to the plan's own gap unless another is given."""
    plan = read_plan(result)
    if plan.problem.sites.empty:
        raise InputError(f"{result.folder}: the plan had no sites to choose from.")
    if plan.problem.supply.formulation == "hourly":
        raise InputError(f"{result.folder}: other sites are costed by the decomposed formulation.")
    if gap is not None and not 0 <= gap < 1:
        raise InputError(f"gap: must be at least 0 and less than 1, not {gap:g}.")
    gap = plan.target_gap if gap is None else gap
    return why_not(plan, Solver(name="highs", gap=gap, time_limit_s=limit_s))


def other_sites(result: Result, may_solve: bool = True) -> pd.DataFrame | None:
    """The same from its folder, or else worked out now if it has real costs and that is quick."""
    if (path := result.folder / "why-not.csv").is_file():
        return files.read_csv(path, ("site", "zone", "instead")).set_index("site")
    is_small = result.is_planning and len(result.at_sites) <= _MOST_PLANTS
    if may_solve and is_small and _is_quick(result):
        with suppress(InputError, NoSolutionInTimeError):
            return explained(result, _REPORT_GAP, 3 * _TIME_LIMIT_S)
    return None


def _is_quick(result: Result) -> bool:
    """Whether it is small, and its plants take no linear programs."""
    supply = result.summary["settings"]["supply"]
    if supply["storage"]["enabled"] or result.matching != "none" or result.is_of_works:
        return False
    if supply["formulation"] == "hourly" or not result.has_input("sites.csv"):
        return False
    sites = files.read_csv(result.input("sites.csv"))
    return (
        len(sites) * len(result.stations) <= _MOST_PAIRS and sites["zone"].nunique() <= _MOST_ZONES
    )


def other_designs(result: Result) -> dict[str, float]:
    """EUR per kg by design, for those that have a plan which differs from the result's."""
    if "feedback" in result.summary or not _is_quick(result):
        return {}
    plan = read_plan(result)
    problem, found = plan.problem, {}
    if problem.blocks or problem.decided_mw:
        return {}
    solver = Solver(name="highs", gap=max(plan.target_gap, _REPORT_GAP), time_limit_s=_TIME_LIMIT_S)
    with without_warnings():
        for design in {"centralised", "decentralised", "mixed"} - {problem.supply.design}:
            changes = {"design": design}
            if design != "centralised" and not problem.supply.is_planning:
                changes["carrier"] = "gas"
            sites = problem.sites.iloc[:0] if design == "decentralised" else problem.sites
            other = replace(problem, supply=problem.supply.model_copy(update=changes), sites=sites)
            with suppress(H2SupplyError):
                if not (solved := solve_supply(other, solver, works=plan.works)).modes.equals(
                    plan.modes
                ):
                    found[design] = solved.cost_eur_per_kg
    return found
