"""The other designs of a result that stands alone, where they take only seconds to solve."""

from contextlib import suppress
from dataclasses import replace

from h2supply import files
from h2supply.config.common import Solver
from h2supply.errors import H2SupplyError
from h2supply.process import without_warnings
from h2supply.supply.results.archive import read_plan
from h2supply.supply.results.result import Result
from h2supply.supply.solve import solve_supply

_MOST_PAIRS = 50_000
_TIME_LIMIT_S = 20


def other_designs(result: Result) -> dict[str, float]:
    """EUR per kg by design, for those that have a plan which differs from the result's."""
    if not result.has_input("sites.csv") or "feedback" in result.summary:
        return {}
    if len(files.read_csv(result.input("sites.csv"))) * len(result.stations) > _MOST_PAIRS:
        return {}
    plan = read_plan(result)
    problem, found = plan.problem, {}
    takes_programs = (
        problem.supply.storage.enabled or problem.matching or problem.supply.formulation == "hourly"
    )
    if takes_programs or problem.blocks:
        return {}
    solver = Solver(name="highs", gap=max(plan.target_gap, 0.001), time_limit_s=_TIME_LIMIT_S)
    with without_warnings():
        for design in {"centralised", "decentralised", "mixed"} - {problem.supply.design}:
            changes = {"design": design}
            if design != "centralised" and not problem.supply.is_planning:
                changes["carrier"] = "gas"
            sites = problem.sites.iloc[:0] if design == "decentralised" else problem.sites
            other = replace(problem, supply=problem.supply.model_copy(update=changes), sites=sites)
            with suppress(H2SupplyError):
                if not (solved := solve_supply(other, solver)).modes.equals(plan.modes):
                    found[design] = solved.cost_eur_per_kg
    return found
