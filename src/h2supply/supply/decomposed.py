"""The fast formulation: cost curves for plants, then facility location, until the gap closes."""

import logging
import time
from dataclasses import replace
from math import inf

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, NoSolutionInTimeError
from h2supply.solver import relative_gap
from h2supply.supply import costs
from h2supply.supply.curve import Curve, Tangents, attainable_loads, lower_hull
from h2supply.supply.location import ONSITE, Location, choose_sources
from h2supply.supply.plan import GAP_ROUNDING, Decisions
from h2supply.supply.plants import Plants
from h2supply.supply.relaxation import Relaxation, greedy_sources, relax

logger = logging.getLogger(__name__)

FIRST_LINKS_PER_STATION = 8
# How the gap asked for is shared out. The rest is room for the links left out.
SOLVER_SHARE, CURVE_SHARE, SEARCH_SHARE = 0.85, 0.1, 0.02


def solve_decomposed(plants: Plants, settings: Solver) -> Decisions:
    """Each round solves on some of the links, and on cost curves that may still be too low.

    Its bound holds for the whole problem, since a plan that uses a link left out costs at least
    the Lagrangian bound plus that link's penalty.
    """
    started = time.monotonic()
    possible = plants.possible_links()
    if not possible.to_numpy().any():
        return _decisions(plants, possible.index, np.full(possible.shape[1], ONSITE), inf)
    possible = possible[possible.any(axis=1)]
    curves = _CentralCosts(plants, possible.index, settings.gap)
    location = _location(plants, possible, curves)
    relaxation = relax(
        location, SEARCH_SHARE * settings.gap, started + (settings.time_limit_s or inf) / 2
    )
    allowed = _likeliest_links(relaxation, FIRST_LINKS_PER_STATION)
    best: Decisions | None = None
    bound = relaxation.bound_eur

    while True:
        try:
            sources, proven, timed_out = choose_sources(
                location, allowed, _for_round(settings, started)
            )
        except InfeasibleError:
            if allowed.sum() == possible.to_numpy().sum():
                raise
            allowed |= _likeliest_links(relaxation, 3 * allowed.sum() // allowed.shape[1] + 1)
            continue
        except NoSolutionInTimeError:
            if (fallback := greedy_sources(location, relaxation)) is not None:
                sources, proven, timed_out = fallback, -inf, True
            elif best is None:
                raise
            else:
                return replace(best, bound_eur=bound, timed_out=True)

        left_out = relaxation.bound_eur + relaxation.penalty_eur[~allowed].min(initial=inf)
        bound = max(bound, min(proven, left_out))
        found = _decisions(plants, possible.index, sources, bound)
        best = found if best is None or found.cost_eur < best.cost_eur else best
        gap = relative_gap(best.cost_eur, min(bound, best.cost_eur))
        logger.debug("%d links: gap %.4f%%", allowed.sum(), 100 * gap)
        if timed_out or gap <= settings.gap + GAP_ROUNDING / 2:
            break
        worth_trying = best.cost_eur - settings.gap * abs(best.cost_eur) - relaxation.bound_eur
        more = (relaxation.penalty_eur <= worth_trying) & ~allowed
        tighter = curves.tighten(location, sources)
        if tighter is None and not more.any():
            break
        location, allowed = tighter or location, allowed | more
        logger.info("Choosing sites: %.0f s, gap %.2f%%", time.monotonic() - started, 100 * gap)
    return replace(best, bound_eur=bound, timed_out=timed_out)


class _CentralCosts:
    """Chords between the attainable loads where those are few, and otherwise tangents."""

    def __init__(self, plants: Plants, sites: pd.Index, gap: float) -> None:
        problem, limits = plants.problem, plants.problem.central_limits
        demand = problem.demand_kg_per_day.to_numpy()
        zones = problem.sites.loc[sites, "zone"].unique()
        self._exact_at_levels = problem.supply.minimum_output
        self._levels: dict[str, pd.Series] = {}
        self._tangents: dict[str, Tangents] = {}
        max_load = min(plants.max_load(limits), demand.sum() * (1 + 1e-10))
        quick = all(planner.is_quick for planner in plants.planners.values())
        loads = attainable_loads(demand, max_load) if quick else None
        for zone in zones:
            planner = plants.planners[zone]
            if loads is not None:
                true_costs = [planner.operate(load, limits).cost_eur for load in loads]
                self._levels[zone] = pd.Series(true_costs, loads)
            else:
                tangents = Tangents(planner.convex, limits, demand.min(), max_load)
                curve = tangents.curve()
                typical = (
                    abs(curve.costs_eur[-1] / max_load) + costs.fixed_eur(problem) / demand.sum()
                )
                tangents.refine(CURVE_SHARE * gap * typical)
                self._tangents[zone] = tangents

    def curves(self) -> dict[str, Curve]:
        chords = {zone: lower_hull(cost.index, cost) for zone, cost in self._levels.items()}
        return chords | {zone: tangents.curve() for zone, tangents in self._tangents.items()}

    def tighten(self, location: Location, sources: np.ndarray) -> Location | None:
        """A model that knows the true cost of this plan, or None if no tighter one can be had."""
        if self._levels:
            can_tighten = self._exact_at_levels and location.levels is None
            return replace(location, levels=self._levels) if can_tighten else None
        loads = pd.Series(location.demand).groupby(sources).sum().drop(ONSITE, errors="ignore")
        added = [self._tangents[location.zones[site]].add(load) for site, load in loads.items()]
        return replace(location, curves=self.curves()) if any(added) else None


def _location(plants: Plants, possible: pd.DataFrame, central: _CentralCosts) -> Location:
    problem = plants.problem
    onsite = [
        plants.onsite(station).cost_eur if fits else inf
        for station, fits in plants.possible_onsite().items()
    ]
    return Location(
        demand=problem.demand_kg_per_day.to_numpy(float),
        delivery_eur=costs.delivery_eur(problem)
        .loc[possible.index]
        .where(possible, inf)
        .to_numpy(),
        onsite_eur=np.array(onsite),
        fixed_eur=costs.fixed_eur(problem),
        zones=problem.sites.loc[possible.index, "zone"].to_numpy(str),
        curves=central.curves(),
    )


def _likeliest_links(relaxation: Relaxation, per_station: int) -> np.ndarray:
    """The links with the smallest penalties overall, and a few of its own for every station."""
    penalty = relaxation.penalty_eur
    overall = np.sort(penalty, axis=None)[min(per_station * penalty.shape[1], penalty.size) - 1]
    own = np.sort(penalty, axis=0)[min(per_station // 2, len(penalty)) - 1]
    return (penalty <= np.maximum(overall, own)) & np.isfinite(penalty)


def _for_round(settings: Solver, started: float) -> Solver:
    limit = settings.time_limit_s
    left = None if limit is None else max(limit - (time.monotonic() - started), 1e-3)
    return settings.model_copy(update={"gap": SOLVER_SHARE * settings.gap, "time_limit_s": left})


def _decisions(plants: Plants, sites: pd.Index, sources: np.ndarray, bound: float) -> Decisions:
    """The best plants for these sources, at their true cost."""
    problem = plants.problem
    trucked = pd.Series(
        sites[sources[sources != ONSITE]], problem.stations.index[sources != ONSITE]
    )
    loads = problem.demand_kg_per_day.groupby(trucked).sum()
    central = {
        site: plants.central(problem.sites.at[site, "zone"], loads[site]) for site in loads.index
    }
    onsite = {
        station: plants.onsite(station) for station in problem.stations.index[sources == ONSITE]
    }
    delivery = costs.delivery_eur(problem)
    cost = (
        costs.fixed_eur(problem)
        + sum(plant.cost_eur for plant in (*central.values(), *onsite.values()))
        + sum(delivery.at[site, station] for station, site in trucked.items())
    )
    return Decisions(central, onsite, trucked.to_dict(), cost, min(bound, cost), timed_out=False)
