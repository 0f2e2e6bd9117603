"""Market and supply chain in turn, until the plan is the best at the prices that it causes."""

import gc
import logging
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from h2supply.config.common import Feedback, Solver
from h2supply.coupling.feedback import from_basis, prices_with_load
from h2supply.coupling.flexible import dispatch_flexibly
from h2supply.errors import InfeasibleError, InputError, listing
from h2supply.market.cleared import ClearedMarket
from h2supply.market.outcome import prices_eur_per_mwh
from h2supply.market.tallying import totals_of
from h2supply.readers.networks import pypsa_options
from h2supply.solving.deadline import Deadline
from h2supply.supply.data.problem import Problem
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution.network import FLOW
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solve import solve_supply
from h2supply.supply.verification.check import check_plan, is_matched

logger = logging.getLogger(__name__)

_QUICK_DAYS = 31


@dataclass(frozen=True, eq=False)
class Rounds:
    """The outcome of the rounds of feedback.

    `plan` is that of the round with the least gap, costed at the prices that result from it.
    `table` has a row for each round.
    """

    plan: Plan
    prices_eur_per_mwh: pd.DataFrame
    table: pd.DataFrame
    outcome: str  # converged, fixed point, cycling, or not converged
    totals: dict[str, Any] = field(default_factory=dict)  # of the market in that round

    @property
    def summary(self) -> dict[str, Any]:
        row = self.table.loc[self.table["gap"].idxmin()]
        costs = row.filter(regex="^(works_)?cost_").astype(float)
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
    """Plan the supply and clear the market in turn, and return the best round's plan.

    `network` is the market without hydrogen, whose prices the problem holds. With `cleared`, which
    `clear_market` returned for it, rounds of fixed load start from its basis.

    Planning again on a round's prices gives the next round's plan, and also a bound that shows how
    far this round's plan is from the best at those prices. Half of the gap is left for that.
    """
    if any(part.is_project for part in problem.parts):
        if feedback.flexible:
            raise InputError(
                "feedback.flexible: the market cannot choose a project's hours. Leave it out, and "
                "each round plans the project anew on the last one's prices."
            )
        feedback = feedback.model_copy(update={"flexible": False})
    tight = solver.model_copy(update={"gap": solver.gap / 2})
    plan = solve_supply(problem, tight)
    rows, outcome = [], "not converged"
    seen: list[np.ndarray] = []
    best: tuple[Plan, pd.DataFrame, dict[str, Any]] | None = None
    dear: dict[str, pd.Series] = {}  # the hours that the load has made so in any round
    # The market knows nothing of limits, so under any it chooses only the hours.
    may_resize = not problem.has_rows
    resize = may_resize and not _is_slow_to_resize(problem)
    for number in range(1, feedback.rounds + 1):
        if feedback.is_flexible:
            operated, prices, totals = _dispatched(network, plan, solver, resize, dear)
        else:
            operated, (prices, totals) = plan, _loaded(network, plan, solver, cleared)
        gc.collect()  # A network and its model refer to each other, and are large.
        moved = problem.at_prices(prices)
        again, rival = _planned_again(moved, operated, tight)
        result = _at_new_prices(operated, rival, again, solver.gap)
        dear = {zone: rule.is_dear | dear.get(zone, False) for zone, rule in moved.matching.items()}
        rows.append(_row(number, plan, result, again, prices))
        logger.info(
            "Round %d: %.4f EUR/kg, gap %.3f%%", number, result.cost_eur_per_kg, 100 * _gap(result)
        )
        if best is None or _gap(result) < _gap(best[0]):
            best = result, prices, totals
        seen.append(np.append(prices, _capacity_mw(result)))
        if ending := _ending(result, seen):
            outcome = ending
            break
        resize |= may_resize and _gap(result) < inf
        # The market's sizes are better than any that a planner who takes its prices as given finds.
        is_settled = _same_links(result, again) and _same_new_contracts(result, again)
        plan = result if feedback.is_flexible and is_settled and may_resize else again
    assert best is not None
    if outcome != "converged":
        logger.warning(
            f"Feedback: {outcome} after {len(rows)} rounds. At the prices that the best round's "
            f"plan causes, another plan may be up to {_gap(best[0]):.2%} cheaper."
        )
    return Rounds(*best[:2], pd.DataFrame(rows), outcome, best[2])


def _ending(result: Plan, seen: list[np.ndarray]) -> str | None:
    """Return why the rounds end here, or None if they go on.

    `seen` has the prices and the capacity of each round, this one last.
    """
    if _has_converged(result):
        return "converged"
    repeats = [np.allclose(seen[-1], earlier, rtol=0, atol=1e-6) for earlier in seen[:-1]]
    if not any(repeats):
        return None
    return "fixed point" if repeats[-1] else "cycling"


def _is_slow_to_resize(problem: Problem) -> bool:
    """Return whether choosing sizes would take the market many times as long as hours alone.

    Choosing the hours alone is often enough.
    """
    return bool(problem.works or problem.matching) and len(problem.factors) > _QUICK_DAYS


def _gap(plan: Plan) -> float:
    return max(part.gap for part in plan.parts)


def _has_converged(plan: Plan) -> bool:
    return all(part.status == "optimal" for part in plan.parts)


def _capacity_mw(plan: Plan) -> float:
    return float(sum(part.plants["capacity_mw"].sum() for part in plan.parts))


def _loaded(
    network: pypsa.Network, plan: Plan, solver: Solver, cleared: ClearedMarket | None
) -> tuple[pd.DataFrame, dict[str, Any]]:
    if cleared and plan.new_generation_mw.empty:
        with suppress(InfeasibleError):
            return from_basis(cleared, plan.load_mw, solver)
    market = network.copy()
    return prices_with_load(market, plan.load_mw, solver, plan.new_generation_mw), totals_of(market)


def _dispatched(
    network: pypsa.Network, plan: Plan, solver: Solver, resize: bool, dear: dict[str, pd.Series]
) -> tuple[Plan, pd.DataFrame, dict[str, Any]]:
    market = network.copy()
    try:
        schedule = dispatch_flexibly(market, plan, solver, resize, dear)
    except InputError:
        if not dear:
            raise
        # The plants' sizes, or else their limits, leave them in need of those hours.
        if plan.problem.has_rows:
            return _dispatched(network, plan, solver, False, {})
        return _dispatched(network, plan, solver, True, {} if resize else dear)
    totals = totals_of(market, schedule.cost_eur)
    return schedule.applied_to(plan), prices_eur_per_mwh(market), totals


def _planned_again(problem: Problem, operated: Plan, solver: Solver) -> tuple[Plan, Plan]:
    """Return the best plan, and the best for stations beside the works as they were operated."""
    known = Plants(problem, solver, Deadline.of(solver))
    again = solve_supply(problem, solver, known)
    if not (operated.works and again.works):
        return again, again
    works = _repriced(operated.works, again.works, solver.gap)
    if not is_matched(works).all():
        return again, again
    return again, solve_supply(problem, solver, known, works)


def _same_links(one: Plan, other: Plan) -> bool:
    is_same = one.links["plant"].equals(other.links["plant"]) and one.modes.equals(other.modes)
    return is_same and _same_pipes(one.parts[-1], other.parts[-1])


def _same_pipes(one: Plan, other: Plan) -> bool:
    """Return whether two plans of works have the same plants and pipes, and like flows."""
    if not (one.pipes and other.pipes):
        return True
    ours, theirs = one.pipes.table, other.pipes.table
    return (
        one.plants.index.equals(other.plants.index)
        and ours.drop(columns=FLOW).equals(theirs.drop(columns=FLOW))
        and np.allclose(ours[FLOW], theirs[FLOW], rtol=0.02)
    )


def _same_new_contracts(one: Plan, other: Plan) -> bool:
    """Return whether two plans' new PPAs could yield about the same in each zone.

    The market does not size those PPAs.
    """
    ours, theirs = one.new_generation_mw.sum().align(other.new_generation_mw.sum(), fill_value=0)
    return np.allclose(ours.astype(float), theirs.astype(float), rtol=0.02)


def _repriced(plan: Plan, rival: Plan, target_gap: float) -> Plan:
    """Return the plan costed at the rival's prices, and with the rival's lower bound."""
    works = replace(rival.works, target_gap=target_gap) if rival.works else None
    moved = replace(plan, problem=rival.problem, works=works, target_gap=target_gap)
    moved = replace(moved, bound_eur=rival.bound_eur, timed_out=rival.timed_out)
    moved = replace(moved, power_only_eur=rival.power_only_eur, shadow_prices=rival.shadow_prices)
    if moved.pipes and rival.pipes:
        alone_eur = rival.pipes.alone_eur
        if moved.pipes.table.empty and not moved.problem.has_rows:  # Each is on its own as it is.
            alone_eur = moved.works_eur.to_dict()
        moved = replace(moved, pipes=replace(moved.pipes, alone_eur=alone_eur))
    return replace(moved, objective_eur=moved.cost_eur, unconstrained=rival.unconstrained)


def _at_new_prices(plan: Plan, rival: Plan, again: Plan, target_gap: float) -> Plan:
    pairs = zip(plan.parts, rival.parts, strict=True)
    matched = pd.concat(is_matched(replace(part, problem=other.problem)) for part, other in pairs)
    if not matched.all():
        logger.warning(
            "Feedback: hours that the load makes expensive leave %s short of the renewable rule. "
            "The round has no gap, and the plan made anew stands for it.",
            listing(matched.index[~matched]),
        )
        works = replace(again.works, bound_eur=-inf) if again.works else None
        return replace(again, bound_eur=-inf, works=works)
    check_plan(moved := _repriced(plan, rival, target_gap))
    return moved


def _row(
    number: int, plan: Plan, result: Plan, again: Plan, prices: pd.DataFrame
) -> dict[str, Any]:
    same_sizes = _same_links(plan, again) and all(
        np.allclose(one.plants["capacity_mw"], other.plants["capacity_mw"], rtol=1e-3)
        for one, other in zip(plan.parts, again.parts, strict=True)
    )
    of_works = {
        f"works_cost_{when}_eur_per_kg": each.works.cost_eur_per_kg
        for when, each in (("planned", plan), ("resulting", result))
        if each.works
    }
    return {
        "round": number,
        "cost_planned_eur_per_kg": plan.cost_eur_per_kg,
        "cost_resulting_eur_per_kg": result.cost_eur_per_kg,
        **of_works,
        "gap": _gap(result),
        "plan_changed": not same_sizes,
        "converged": _has_converged(result),
        "capacity_mw": _capacity_mw(result),
        **{f"price_{zone}_eur_per_mwh": mean for zone, mean in prices.mean().items()},
    }
