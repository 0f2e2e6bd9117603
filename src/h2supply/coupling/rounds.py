"""Market and supply chain in turn, until the plan is the best at the prices that it causes."""

import gc
import logging
from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from h2supply.config.common import Feedback, Solver
from h2supply.coupling.feedback import prices_from_basis, prices_with_load
from h2supply.coupling.flexible import dispatch_flexibly
from h2supply.errors import listing
from h2supply.market.cleared import ClearedMarket
from h2supply.market.dispatch import prices_eur_per_mwh
from h2supply.market.network import pypsa_options
from h2supply.supply.data.problem import Problem
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solve import solve_supply
from h2supply.supply.verification.check import check_plan, is_matched

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Rounds:
    """The plan of the round with the least gap, costed at the prices that result from it, and a row
    for each round."""

    plan: Plan
    prices_eur_per_mwh: pd.DataFrame
    table: pd.DataFrame
    outcome: str  # converged, fixed point, cycling, or not converged

    @property
    def summary(self) -> dict[str, Any]:
        row = self.table.loc[self.table["gap"].idxmin()]
        costs = row[["cost_planned_eur_per_kg", "cost_resulting_eur_per_kg"]].astype(float)
        counts = {"rounds": len(self.table), "best_round": int(row["round"])}
        return {**counts, "outcome": self.outcome, **costs.to_dict()}


@pypsa_options()
def run_rounds(
    problem: Problem,
    network: pypsa.Network,
    feedback: Feedback,
    solver: Solver,
    cleared: ClearedMarket | None = None,
) -> Rounds:
    """`network` is the market without hydrogen, whose prices the problem holds. With
    `cleared`, which `clear_market` returned for it, rounds of fixed load start from its basis.

    Planning again on a round's prices gives the next round's plan, and also a bound that shows how
    far this round's plan is from the best at those prices. Half of the gap is left for that.
    """
    tight = solver.model_copy(update={"gap": solver.gap / 2})
    plan = solve_supply(problem, tight)
    rows, outcome = [], "not converged"
    seen: list[np.ndarray] = []
    best: tuple[Plan, pd.DataFrame] | None = None
    for number in range(1, feedback.rounds + 1):
        if cleared and not feedback.is_flexible:
            operated, prices = plan, prices_from_basis(cleared, plan.load_mw, solver)
        else:
            operated, prices = _clear(network.copy(), plan, feedback, solver)
            gc.collect()  # A network and its model refer to each other, and are large.
        again = solve_supply(problem.at_prices(prices), tight)
        result = _at_new_prices(operated, again, solver.gap)
        rows.append(_row(number, plan, result, again, prices))
        logger.info(
            "Round %d: %.4f EUR/kg, gap %.3f%%", number, result.cost_eur_per_kg, 100 * result.gap
        )
        if best is None or result.gap < best[0].gap:
            best = result, prices
        seen.append(np.append(prices, result.plants["capacity_mw"].sum()))
        if ending := _ending(result, seen):
            outcome = ending
            break
        # The market's sizes are better than any that a planner who takes its prices as given finds.
        plan = result if feedback.is_flexible and _same_links(result, again) else again
    assert best is not None
    if outcome != "converged":
        logger.warning(
            f"Feedback: {outcome} after {len(rows)} rounds. At the prices that the best round's "
            f"plan causes, another plan may be up to {best[0].gap:.2%} cheaper."
        )
    return Rounds(*best, pd.DataFrame(rows), outcome)


def _ending(result: Plan, seen: list[np.ndarray]) -> str | None:
    """`seen` has the prices and the capacity of each round, this one last."""
    if result.status == "optimal":
        return "converged"
    repeats = [np.allclose(seen[-1], earlier, rtol=0, atol=1e-6) for earlier in seen[:-1]]
    if not any(repeats):
        return None
    return "fixed point" if repeats[-1] else "cycling"


def _clear(
    network: pypsa.Network, plan: Plan, feedback: Feedback, solver: Solver
) -> tuple[Plan, pd.DataFrame]:
    if not feedback.is_flexible:
        return plan, prices_with_load(network, plan.load_mw, solver)
    schedule = dispatch_flexibly(network, plan, solver, resize=True)
    plants = plan.plants.assign(capacity_mw=schedule.capacity_mw)
    if "storage_kg" in plants:
        plants["storage_kg"] = schedule.levels_kg.max()
    operated = replace(
        plan, plants=plants, production_kg=schedule.production_kg, levels_kg=schedule.levels_kg
    )
    return operated, prices_eur_per_mwh(network)


def _same_links(one: Plan, other: Plan) -> bool:
    return one.links["plant"].equals(other.links["plant"]) and one.modes.equals(other.modes)


def _at_new_prices(plan: Plan, again: Plan, target_gap: float) -> Plan:
    moved = replace(
        plan,
        problem=again.problem,
        bound_eur=again.bound_eur,
        timed_out=again.timed_out,
        target_gap=target_gap,
    )
    if not (matched := is_matched(moved)).all():
        logger.warning(
            "Feedback: hours that the load makes dear leave %s short of the renewable rule. The "
            "round has no gap, and the plan made anew stands for it.",
            listing(matched.index[~matched]),
        )
        return replace(again, bound_eur=-inf)
    moved = replace(moved, objective_eur=moved.cost_eur)
    check_plan(moved)
    return moved


def _row(
    number: int, plan: Plan, result: Plan, again: Plan, prices: pd.DataFrame
) -> dict[str, Any]:
    same_sizes = _same_links(plan, again) and np.allclose(
        plan.plants["capacity_mw"], again.plants["capacity_mw"], rtol=1e-3
    )
    return {
        "round": number,
        "cost_planned_eur_per_kg": plan.cost_eur_per_kg,
        "cost_resulting_eur_per_kg": result.cost_eur_per_kg,
        "gap": result.gap,
        "plan_changed": not same_sizes,
        "converged": result.status == "optimal",
        "capacity_mw": result.plants["capacity_mw"].sum(),
        **{f"price_{zone}_eur_per_mwh": mean for zone, mean in prices.mean().items()},
    }
