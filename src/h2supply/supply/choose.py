"""From points of demand and candidates to a checked plan, with its stations."""

from __future__ import annotations

import logging
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely

from h2supply.config.common import Solver
from h2supply.errors import InputError, SolveError, listing
from h2supply.facility_location.tiers.bound import lower_bound
from h2supply.facility_location.tiers.network import Cover, TwoTierNetwork, TwoTierPlan
from h2supply.facility_location.tiers.search import locate_in_tiers
from h2supply.solving.deadline import Deadline, too_late
from h2supply.solving.solver import require_installed
from h2supply.supply.data.choice import ChoiceProblem, selling
from h2supply.supply.data.problem import Problem
from h2supply.supply.optimisation.outlets import Outlets
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solution.sales import WHY_FOR_DEMAND, Sales
from h2supply.supply.solve import beside_works, solve_supply
from h2supply.supply.verification.whole import check_whole

if TYPE_CHECKING:
    from h2supply.siting.afir.fewest import Siting

logger = logging.getLogger(__name__)

CURVE_SHARE = 0.2  # of the solver's gap, by which the curves may be too low
_FINEST, _COARSEST = 5e-5, 5e-4


def choose_stations(choice: ChoiceProblem, solver: Solver) -> Plan:
    """Choose the stations and their supply, and return the checked plan.

    The plan's `gap` is that of the supply for its stations. Its `sales` have a lower bound on the
    cost of stations and supply together. The time limit holds for all of it: half for the stations,
    and the rest for the supply and the bound.
    """
    require_installed(solver)
    deadline = Deadline.of(solver)
    problem, works = beside_works(choice.problem, deadline.halfway.limiting(solver))
    outlets = Outlets(replace(choice, problem=problem), Plants(problem, solver, deadline))
    network, searching = _network(outlets, solver), deadline.halfway
    layout, covers = locate_in_tiers(network, searching.limiting(solver), outlets.unmet)
    is_late = searching.has_passed
    points = outlets.sales(network, layout)
    _require_sales(choice, points, network, is_late)
    stations, siting = _stations(outlets, network, layout)
    problem = selling(problem, stations)
    plan = solve_supply(problem, deadline.halfway.limiting(solver), outlets.plants, works)
    sales = Sales(points, choice.measured, _afir(siting), _courses(choice), timed_out=is_late)
    return _bounded(replace(plan, sales=sales), outlets, solver, deadline, covers)


def with_bound(plan: Plan, choice: ChoiceProblem, solver: Solver) -> Plan:
    """Return a plan of chosen stations, with a lower bound on the total cost at its prices.

    This is for a plan whose prices are not those that its stations were chosen on.
    """
    deadline = Deadline.of(solver)
    problem = replace(choice.problem, prices_eur_per_mwh=plan.problem.prices_eur_per_mwh)
    problem, _ = beside_works(problem, solver, plan.works)
    outlets = Outlets(replace(choice, problem=problem), Plants(problem, solver, deadline))
    return _bounded(plan, outlets, solver, deadline)


def _network(outlets: Outlets, solver: Solver) -> TwoTierNetwork:
    return outlets.network(float(np.clip(CURVE_SHARE * solver.gap, _FINEST, _COARSEST)))


def _bounded(
    plan: Plan, outlets: Outlets, solver: Solver, deadline: Deadline, covers: tuple[Cover, ...] = ()
) -> Plan:
    assert plan.sales
    network, total_eur = _network(outlets, solver), plan.sales.total_eur(plan.cost_eur)
    enough_eur = total_eur - outlets.choice.terms.gap * abs(total_eur)
    network = replace(network, covers=covers or network.covers)
    bound = lower_bound(network, outlets.plants_of(plan), enough_eur, deadline)
    is_late = plan.sales.timed_out or deadline.has_passed
    sales = replace(plan.sales, bound_eur=bound, timed_out=is_late)
    summary = sales.summary(plan.cost_eur, solver.gap)
    check_whole(plan := replace(plan, sales=sales), summary)
    if is_late:
        logger.warning(
            "The time limit was reached: stations and supply together are proven to be within "
            f"{100 * summary['gap']:.3g}% of the optimum."
        )
    return plan


def _require_sales(
    choice: ChoiceProblem, points: pd.DataFrame, network: TwoTierNetwork, is_late: bool
) -> None:
    input_names, lost = choice.problem.input_names, points[points["station"].isna()]
    needed = lost.index[np.isinf(lost["unserved_eur_per_kg"])]
    if len(needed) == 0 and len(lost) < len(points):
        return
    if len(choice.ways) == 0:
        raise InputError(
            f"{input_names.stations}: no station is worth building: no point of demand has a "
            "candidate within its reach_km."
        )
    if len(network.forms.links.customer) == 0:
        raise InputError(f"{input_names.stations}: {_why_none_can_sell(choice.problem)}")
    if is_late:
        raise too_late("Choosing stations")
    if len(needed):
        raise InputError(
            f"{input_names.stations}: no choice was found that serves {listing(needed)} too. The "
            "stations or the plants in reach are too few or too small. Raise max_kg_per_day or the "
            "plants' max_mw, add candidates or sites, or set unserved_eur_per_kg."
        )
    raise InputError(
        f"{input_names.stations}: no station is worth building: hydrogen is worth "
        f"{points['unserved_eur_per_kg'].max():g} EUR/kg at most, and no station can sell it for "
        "that. Raise unserved_eur_per_kg, or set it to null."
    )


def _why_none_can_sell(problem: Problem) -> str:
    """Return a message that names the limits within which no station can sell.

    No price would help then: nothing can supply a candidate, or hold a point's demand.
    """
    supply, limits = problem.supply, ["max_kg_per_day"]
    if supply.design != "decentralised":
        if problem.links.empty and not problem.allows_onsite:
            return (
                f"no site in {problem.input_names.sites} can reach a candidate within "
                f"supply.transport.max_driving_h = {supply.transport.max_driving_h:g} hours."
            )
        limits += ["supply.central.max_mw", "supply.transport.max_driving_h"]
    if problem.allows_onsite:
        limits.append("supply.onsite.max_mw")
    if problem.matching:
        limits.append("the PPAs of the renewable rule")
    return f"no station can supply any point of demand within {' and '.join(limits)}."


def _stations(
    outlets: Outlets, network: TwoTierNetwork, layout: TwoTierPlan
) -> tuple[pd.DataFrame, Siting | None]:
    """Return the table of the open stations, and how they meet AFIR if they have to.

    Each station has its `reason`: `demand`, `rule` if only AFIR keeps it open, `open` if the user
    says so, `earlier` if it stands already, or `customer`.
    """
    choice, depots = outlets.choice, outlets.depots.iloc[network.depot[layout.opened]]
    own = choice.candidates.iloc[depots["candidate"]]
    sold = pd.Series(network.forms.loads(layout.serving)[layout.opened], own.index)
    sold = sold.map(lambda kg: float(f"{kg:.10g}"))  # as others will read it from the file
    needed = np.maximum(sold * choice.problem.peak, own["least"])
    is_raised = depots["least"].to_numpy() > needed
    table = pd.DataFrame(
        {
            "demand_kg_per_day": sold,
            "min_kg_per_day": own["least"].mask(is_raised, depots["least"].to_numpy()),
            "max_kg_per_day": own["most"],
        }
    )
    siting = None
    if rule := choice.requirement:
        is_large = np.maximum(needed, table["min_kg_per_day"]) >= rule.rule.min_kg_per_day
        built = own.index[choice.problem.dispenses[depots["candidate"]]]
        if not (siting := rule.met_by(built, built[is_large[built]])).meets_rule:
            raise SolveError(f"The plan fails its check, AFIR is met: {siting.faults()[0]}.")
    reasons, is_station = [], pd.Series(choice.problem.dispenses, choice.candidates.index)
    for name, gain_eur in zip(own.index, network.gains_eur(layout), strict=True):
        roles = list(siting.roles(name).values()) if siting and is_station[name] else []
        if not is_station[name]:
            reason, why = "customer", ["has its own dispensers"]
        elif isinstance(own.at[name, "earlier"], str):
            reason, why = "earlier", [own.at[name, "earlier"]]
        elif own.at[name, "open"]:
            reason, why = "open", ["is given as open"]
        elif (roles and gain_eur < 0) or not sold[name]:
            reason, why = "rule", []
        else:
            reason, why = "demand", [WHY_FOR_DEMAND]
        if is_raised[name]:
            roles.append("is built large enough to count")
        reasons.append((reason, "; ".join(why + roles) or "keeps the rule"))
    table[["reason", "why"]] = reasons
    return table, siting


def _afir(siting: Siting | None) -> dict[str, Any] | None:
    kept = ("meets_rule", "corridor_km", "urban_nodes", "spacing_km")
    if siting is None:
        return None
    longest = {"longest_gap_km": float(siting.gaps["length_km"].to_numpy().max(initial=0))}
    return {key: siting.summary[key] for key in kept} | longest


def _courses(choice: ChoiceProblem) -> list[Any]:
    if choice.corridors is None:
        return []
    lines = shapely.line_merge(shapely.multilinestrings(shapely.get_parts(choice.corridors.lines)))
    lines = shapely.simplify(shapely.get_parts(lines), 0.002)
    return [shapely.get_coordinates(line).round(3).tolist() for line in lines]
