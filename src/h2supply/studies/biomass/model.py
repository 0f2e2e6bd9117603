"""The profit-maximising model, (1) to (19), with chords in place of its concave costs.

Chords never lie above a concave cost, so no plan can earn more than this model's bound. Capacities
equal the flows that they carry, as the thesis assumes. That turns (10) and (12) to (15) into
equalities, of which (17) and (18) are sums. Every variable is at least zero, which is (19).
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.finance import DAYS_PER_YEAR
from h2supply.solving import solver
from h2supply.studies.biomass import costs
from h2supply.studies.biomass.chords import Chords
from h2supply.studies.biomass.plan import TRUCK_MODES, Plan
from h2supply.studies.biomass.problem import Problem
from h2supply.studies.biomass.program import Expression, Program, total

if TYPE_CHECKING:
    from linopy import Model

# The model counts millions of USD a year, tonnes of hydrogen a day and thousands of tonnes of
# straw a year, which keeps its numbers near one.
USD, KG, TONNE = 1e-6, 1e-3, 1e-3
_PER_KG = USD * DAYS_PER_YEAR / KG
_NOISE = 1e-6
_FIRST_BREAKPOINTS = np.array([0, 1 / 16, 1 / 4, 1 / 2, 1])

Curves = dict[str, Chords]


class Milp:
    """Keeps the chords from one solve to the next."""

    def __init__(self, p: Problem) -> None:
        self.problem, self.curves = p, first_curves(p)
        self._model: Model | None = None

    @property
    def model(self) -> Model:
        """The same in linopy. Solves go through it once it is asked for, so one can add to it."""
        if self._model is None:
            self._model = solver.new_model()
            _program(self.problem, self.curves, 0, 0, 0).copy_to(self._model)
        return self._model

    def solve(
        self,
        prices_usd_per_kg: pd.Series | float,
        settings: Solver,
        least_kg_per_day: float = 0,
        offset_usd: float = 0,
    ) -> tuple[Plan, float]:
        """The best plan by the chords, and a bound on the true yearly profit of any plan.

        The offset is added to the profit, so that the solver's relative gap works near zero.
        """
        m = _program(self.problem, self.curves, prices_usd_per_kg, least_kg_per_day, offset_usd)
        label = "Designing the supply chain"
        if settings.name == "highs" and self._model is None:
            bound = m.solve(settings, label)
        else:
            bound = m.solve_through(self.model, settings, label)
        return _plan(m, self.problem), bound / USD - offset_usd

    def refine(self, plan: Plan) -> bool:
        """Make the chords exact at this plan's sizes, at every site. False if they were already."""
        amounts = {mode: kg * KG for mode, kg in plan.terminal_kg_per_day.items()}
        amounts |= {"gasifier": plan.capacity_kg_per_day * KG, "city_pipe": plan.piped_share}
        old = self.curves
        self.curves = {name: curve.refined(amounts[name]) for name, curve in old.items()}
        return any(len(self.curves[name].breakpoints) > len(old[name].breakpoints) for name in old)


def first_curves(p: Problem) -> Curves:
    """The concave costs, exact wherever all the straw or all the demand is taken."""
    e = p.economics
    most = {mode: p.max_capacity_kg_per_day(mode) for mode in p.modes}

    def chords(cost: partial[costs.Cost], kg_per_day: float) -> Chords:
        return Chords(
            lambda x: cost(x / KG).usd_per_year * USD, _FIRST_BREAKPOINTS * kg_per_day * KG
        )

    curves = {mode: chords(partial(costs.terminal, e, mode), most[mode]) for mode in p.modes}
    gasifier = chords(partial(costs.gasifier, e), max(most.values()))
    curves["gasifier"] = gasifier.refined([kg * KG for kg in most.values()])
    if "pipeline" in p.modes and e.city.partly_piped == "spread":
        curves["city_pipe"] = Chords(partial(costs.share_of_city_pipe, e), _FIRST_BREAKPOINTS)
    return curves


def _program(
    p: Problem,
    curves: Curves,
    prices_usd_per_kg: pd.Series | float,
    least_kg_per_day: float,
    offset_usd: float,
) -> Program:
    m = Program()
    m.add_variables("straw", p.sites, p.fields.index)  # F
    m.add_variables("capacity", p.sites, _equipment(p))  # C and T
    m.add_variables("sold", p.cities.index, p.modes)  # S, and summed X
    _harvest_within_yield(m, p)
    _capacity_matches_straw(m, p)
    _terminals_share_capacity(m, p)
    _sales_within_demand(m, p)
    m.add_constraints("least_sales", m["sold"].sum() >= least_kg_per_day * KG)
    spent = [_straw_cost(m, p), _local_cost(m, p), _plant_cost(m, p, curves)]
    spent += [_pipelines(m, p) if mode == "pipeline" else _trucks(m, p, mode) for mode in p.modes]
    if "city_pipe" in curves:
        spent.append(_spread_city_pipe_cost(m, p, curves))
    prices = pd.Series(prices_usd_per_kg, p.cities.index).to_numpy(float)
    revenue = (m["sold"].sum(axis=1) * (prices * _PER_KG)).sum()
    m.maximise(revenue - total(spent) + _constant(m, offset_usd * USD))  # (1)
    return m


def _constant(m: Program, value: float) -> Expression:
    """linopy's objectives take no constant term."""
    one = m.add_variables("one").item()
    m.add_constraints("one_is_one", one == 1)
    return one * value


def _harvest_within_yield(m: Program, p: Problem) -> None:
    """(9)."""
    most = p.harvest_tonnes_per_year.to_numpy() * TONNE
    m.add_constraints("harvest_within_yield", m["straw"].sum(axis=0) <= most)


def _capacity_matches_straw(m: Program, p: Problem) -> None:
    """(10)."""
    needed = m["straw"].sum(axis=1) * (costs.capacity_per_harvest(p.economics) * KG / TONNE)
    m.add_constraints("capacity_matches_straw", _capacity(m, p, "gasifier") == needed)


def _terminals_share_capacity(m: Program, p: Problem) -> None:
    """(11)."""
    terminals = sum(_capacity(m, p, mode) for mode in p.modes)
    m.add_constraints("terminals_share_capacity", terminals == _capacity(m, p, "gasifier"))


def _sales_within_demand(m: Program, p: Problem) -> None:
    """(15) and (16)."""
    most = p.demand_kg_per_day.to_numpy() * KG
    m.add_constraints("sales_within_demand", m["sold"].sum(axis=1) <= most)


def _straw_cost(m: Program, p: Problem) -> Expression:
    """(2)."""
    usd = p.straw_usd_per_tonne.loc[p.sites, p.fields.index].to_numpy()
    return (m["straw"] * (usd * USD / TONNE)).sum()


def _plant_cost(m: Program, p: Problem, curves: Curves) -> Expression:
    """(3) and (4)."""
    return total(
        _along_chords(m, name, _capacity(m, p, name), p.sites, curves[name]).sum()
        for name in _equipment(p)
    )


def _local_cost(m: Program, p: Problem) -> Expression:
    """(8), and the delivery within cities that is in proportion to sales."""
    usd = p.local_usd_per_kg.loc[p.cities.index, p.modes].to_numpy()
    return (m["sold"] * (usd * _PER_KG)).sum()


def _spread_city_pipe_cost(m: Program, p: Problem, curves: Curves) -> Expression:
    share = _sold(m, p, "pipeline") * (1 / (p.demand_kg_per_day.to_numpy() * KG))
    share_of_pipe = _along_chords(m, "city_pipe", share, p.cities.index, curves["city_pipe"])
    whole_usd = costs.urban_pipe(p.economics, p.whole_city_pipe_km).usd_per_year
    return (share_of_pipe * (whole_usd.loc[p.cities.index].to_numpy() * USD)).sum()


def _along_chords(
    m: Program, name: str, amount: Expression, places: pd.Index, curve: Chords
) -> Expression:
    """Each amount lies on at most one piece, and takes its value from that piece's chord."""
    pieces = curve.pieces
    start, end, intercept, slope = pieces[["start", "end", "intercept", "slope"]].to_numpy().T
    pieces = pieces.rename_axis(f"{name}_piece")
    on = m.add_variables(f"{name}_on_piece", places, pieces.index, binary=True)
    part = m.add_variables(f"{name}_in_piece", places, pieces.index)
    m.add_constraints(f"{name}_one_piece", on.sum(axis=1) <= 1)
    m.add_constraints(f"{name}_pieces_add_up", part.sum(axis=1) == amount)
    m.add_constraints(f"{name}_piece_start", part >= on * start)
    m.add_constraints(f"{name}_piece_end", part <= on * end)
    return (on * intercept + part * slope).sum(axis=1)


def _trucks(m: Program, p: Problem, mode: str) -> Expression:
    """(12) and (13), at the cost (5)."""
    e = p.economics
    sent = m.add_variables(f"{mode}_sent", p.sites, p.cities.index)  # H
    leaving = _capacity(m, p, mode) * costs.sent_per_capacity(e, mode)
    m.add_constraints(f"{mode}_terminal_balance", sent.sum(axis=1) == leaving)
    arriving = sent.sum(axis=0) * costs.sold_per_sent(e, mode)
    m.add_constraints(f"{mode}_city_balance", arriving == _sold(m, p, mode))
    usd = p.haul_usd_per_kg[mode].loc[p.sites, p.cities.index].to_numpy()
    return (sent * (usd * _PER_KG)).sum()


def _pipelines(m: Program, p: Problem) -> Expression:
    """(12) and (14), at the costs (6) and (7). Flows are counted net of all losses."""
    piped = m.add_variables("piped", p.arcs.index)  # H and I
    laid = m.add_variables("laid", p.arcs.index, binary=True)  # Hb and Ib
    leaving = _capacity(m, p, "pipeline") * costs.sold_per_capacity(p.economics, "pipeline")
    m.add_constraints("pipeline_terminal_balance", leaving == _out_of(p, piped, "site"))
    arriving = _into(p, piped) - _out_of(p, piped, "city")
    m.add_constraints("pipeline_city_balance", _sold(m, p, "pipeline") == arriving)
    _flow_needs_pipe(m, p)
    usd = costs.rural_pipe(p.economics, p.arcs["km"]).usd_per_year.to_numpy()
    return total(laid * (usd * USD))


def _flow_needs_pipe(m: Program, p: Problem) -> None:
    """The products of flow and binary in (17) and (18). The second rule only speeds the search."""
    most_kg_per_day = p.max_sales_kg_per_day("pipeline")
    m.add_constraints("flow_needs_pipe", m["piped"] <= m["laid"] * (most_kg_per_day * KG))
    most = p.demand_kg_per_day.clip(upper=most_kg_per_day).to_numpy() * KG
    m.add_constraints("sales_need_pipe", _sold(m, p, "pipeline") <= _into(p, m["laid"]) * most)


def _equipment(p: Problem) -> pd.Index:
    return pd.Index(["gasifier", *p.modes], name="equipment")


def _capacity(m: Program, p: Problem, equipment: str) -> Expression:
    return m["capacity"][:, _equipment(p).get_loc(equipment)]


def _sold(m: Program, p: Problem, mode: str) -> Expression:
    return m["sold"][:, p.modes.get_loc(mode)]


def _into(p: Problem, by_arc: Expression) -> Expression:
    return _summed(by_arc, p.arcs["end"], p.cities.index)


def _out_of(p: Problem, by_arc: Expression, kind: str) -> Expression:
    places = p.sites if kind == "site" else p.cities.index
    return _summed(by_arc, p.arcs["start"].where(p.arcs["kind"] == kind), places)


def _summed(by_arc: Expression, place_of_arc: pd.Series, places: pd.Index) -> Expression:
    incidence = np.equal.outer(places.to_numpy(object), place_of_arc.to_numpy(object))
    return np.fromiter((total(by_arc[arcs]) for arcs in incidence), object)


def _plan(m: Program, p: Problem) -> Plan:
    """The flows of a solved model, without the solver's noise."""

    def solution(name: str, unit: float) -> pd.DataFrame:
        values = m.solution(name)
        return values.where(values > _NOISE, 0) / unit

    nothing = Plan.nothing(p)
    trucked = {mode: solution(f"{mode}_sent", KG) for mode in TRUCK_MODES if mode in p.modes}
    piped = nothing.piped_kg_per_day
    if "pipeline" in p.modes:
        piped = solution("piped", KG) * solution("laid", 1).round()
    sold = solution("sold", KG).reindex_like(nothing.sold_kg_per_day).fillna(0)
    return Plan(p, solution("straw", TONNE), nothing.trucked_kg_per_day | trucked, piped, sold)
