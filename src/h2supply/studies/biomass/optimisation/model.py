"""The profit-maximising model, (1) to (19), with chords in place of its concave costs.

Chords never lie above a concave cost, so no plan can earn more than this model's bound. Capacities
equal the flows that they carry, as the thesis assumes. That turns (10) and (12) to (15) into
equalities, of which (17) and (18) are sums. Every variable is at least zero, which is (19).
"""

from functools import partial

import numpy as np
import pandas as pd
import xarray as xr
from linopy import LinearExpression, Model, Variable

from h2supply.config.common import Solver
from h2supply.finance import DAYS_PER_YEAR
from h2supply.solving import solver
from h2supply.studies.biomass.optimisation import costs
from h2supply.studies.biomass.optimisation.chords import Chords
from h2supply.studies.biomass.optimisation.plan import TRUCK_MODES, Plan
from h2supply.studies.biomass.optimisation.problem import Problem

# The model counts millions of USD a year, tonnes of hydrogen a day and thousands of tonnes of
# straw a year, which keeps its numbers near one.
USD, KG, TONNE = 1e-6, 1e-3, 1e-3
_PER_KG = USD * DAYS_PER_YEAR / KG
_NOISE = 1e-6
_FIRST_BREAKPOINTS = np.array([0, 1 / 16, 1 / 4, 1 / 2, 1])
# A few nodes settle these programs, in less time than HiGHS would spend on avoiding them.
_BRANCH_AT_ONCE = {
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}

Curves = dict[str, Chords]


class Milp:
    """The mixed-integer linear program of one problem.

    It is built once. Only the chords and the objective change from one solve to the next.
    """

    @solver.by_label()
    def __init__(self, p: Problem) -> None:
        self.problem, self.curves = p, first_curves(p)
        self.model = m = solver.new_model()
        equipment = pd.Index(["gasifier", *p.modes], name="equipment")
        m.add_variables(0, coords=[p.sites, p.fields.index], name="straw")  # F
        m.add_variables(0, coords=[p.sites, equipment], name="capacity")  # C and T
        m.add_variables(0, coords=[p.cities.index, p.modes], name="sold")  # S, and summed X
        m.add_variables(1, 1, name="one")
        _harvest_within_yield(m, p)
        _capacity_matches_straw(m, p)
        _terminals_share_capacity(m, p)
        _sales_within_demand(m, p)
        deliveries = [
            _pipelines(m, p) if mode == "pipeline" else _trucks(m, p, mode) for mode in p.modes
        ]
        self._linear_cost = sum(deliveries, _straw_cost(m, p) + _local_cost(m, p))
        self._of_chords: set[str] = set()  # the names of their variables and constraints
        self._cost: LinearExpression | None = None

    @solver.by_label()
    def solve(
        self,
        prices_usd_per_kg: pd.Series | float,
        settings: Solver,
        least_kg_per_day: float = 0,
        offset_usd: float = 0,
    ) -> tuple[Plan, float]:
        """Return the best plan by the chords, and a bound on any plan's true profit in USD a year.

        The offset is added to the profit, so that the solver's relative gap works near zero.
        """
        m, p = self.model, self.problem
        if self._cost is None:
            self._cost = self._linear_cost + self._new_chords()
        if "least_sales" in m.constraints:
            m.remove_constraints("least_sales")
        if least_kg_per_day:
            m.add_constraints(m["sold"].sum() >= least_kg_per_day * KG, name="least_sales")
        revenue = (m["sold"] * (pd.Series(prices_usd_per_kg, p.cities.index) * _PER_KG)).sum()
        profit = revenue - self._cost  # (1)
        m.add_objective(profit + m["one"] * (offset_usd * USD), overwrite=True, sense="max")
        if settings.name == "highs":
            settings = settings.model_copy(update={"options": _BRANCH_AT_ONCE | settings.options})
        outcome = solver.solve(m, settings, "Designing the supply chain")
        return _plan(m, p), outcome.bound / USD - offset_usd

    def refine(self, plan: Plan) -> bool:
        """Make the chords exact at this plan's sizes, at every site.

        Return False if they were exact already.
        """
        amounts = {mode: kg * KG for mode, kg in plan.terminal_kg_per_day.items()}
        amounts |= {"gasifier": plan.capacity_kg_per_day * KG, "city_pipe": plan.piped_share}
        old = self.curves
        self.curves = {name: curve.refined(amounts[name]) for name, curve in old.items()}
        if any(len(self.curves[name].breakpoints) > len(old[name].breakpoints) for name in old):
            self._cost = None
        return self._cost is None

    def _new_chords(self) -> LinearExpression:
        """Replace any earlier chords in the model with the current ones, and return their cost."""
        m, p = self.model, self.problem
        for name in {*m.constraints} & self._of_chords:
            m.remove_constraints(name)
        for name in {*m.variables} & self._of_chords:
            m.remove_variables(name)
        others = {*m.variables, *m.constraints}
        cost = _plant_cost(m, p, self.curves)
        if "city_pipe" in self.curves:
            cost += _spread_city_pipe_cost(m, p, self.curves)
        self._of_chords = {*m.variables, *m.constraints} - others
        return cost


def first_curves(p: Problem) -> Curves:
    """Return the first chords of the concave costs.

    They are exact wherever all the straw or all the demand is taken.
    """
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


def _harvest_within_yield(m: Model, p: Problem) -> None:
    """Limit the straw taken from each field to what can be harvested there: equation (9)."""
    most = p.harvest_tonnes_per_year * TONNE
    m.add_constraints(m["straw"].sum("site") <= most, name="harvest_within_yield")


def _capacity_matches_straw(m: Model, p: Problem) -> None:
    """Make each site's gasifier capacity match the straw that it receives: equation (10)."""
    needed = m["straw"].sum("field") * (costs.capacity_per_harvest(p.economics) * KG / TONNE)
    m.add_constraints(_capacity(m, "gasifier") == needed, name="capacity_matches_straw")


def _terminals_share_capacity(m: Model, p: Problem) -> None:
    """Divide each site's gasifier capacity among its terminals: equation (11)."""
    terminals = m["capacity"].sel(equipment=list(p.modes)).sum("equipment")
    m.add_constraints(terminals == _capacity(m, "gasifier"), name="terminals_share_capacity")


def _sales_within_demand(m: Model, p: Problem) -> None:
    """Limit each city's sales by all modes to its demand: equations (15) and (16)."""
    m.add_constraints(m["sold"].sum("mode") <= p.demand_kg_per_day * KG, name="sales_within_demand")


def _straw_cost(m: Model, p: Problem) -> LinearExpression:
    """Return the cost of the straw, in million USD a year: equation (2)."""
    return (m["straw"] * (p.straw_usd_per_tonne * USD / TONNE)).sum()


def _plant_cost(m: Model, p: Problem, curves: Curves) -> LinearExpression:
    """Return the cost of gasifiers and terminals, in million USD a year: equations (3) and (4).

    Curves with fewer pieces than others are filled up with empty ones.
    """
    equipment = m["capacity"].indexes["equipment"]
    pieces = [curves[name].pieces.to_xarray() for name in equipment]
    table = xr.concat(pieces, equipment, join="outer", fill_value=0)
    return _along_chords(m, "plant", m["capacity"], table).sum()


def _local_cost(m: Model, p: Problem) -> LinearExpression:
    """Return the cost within cities that is in proportion to sales, in million USD a year.

    It covers the stations, which are equation (8), and the delivery to them.
    """
    return (m["sold"] * (p.local_usd_per_kg * _PER_KG)).sum()


def _spread_city_pipe_cost(m: Model, p: Problem, curves: Curves) -> LinearExpression:
    share = _sold(m, "pipeline") / (p.demand_kg_per_day * KG)
    share_of_pipe = _along_chords(m, "city_pipe", share, curves["city_pipe"].pieces.to_xarray())
    whole_usd = costs.urban_pipe(p.economics, p.whole_city_pipe_km).usd_per_year
    return (share_of_pipe * (whole_usd * USD)).sum()


def _along_chords(
    m: Model, name: str, amount: Variable | LinearExpression, pieces: xr.Dataset
) -> LinearExpression:
    """Return the value of each amount on its chords, and add the variables that select a chord.

    Each amount lies on at most one piece, and takes its value from that piece's chord.
    """
    coords = [*amount.indexes.values(), pieces.indexes["piece"]]
    on = m.add_variables(coords=coords, name=f"{name}_on_piece", binary=True)
    part = m.add_variables(0, coords=coords, name=f"{name}_in_piece")
    m.add_constraints(on.sum("piece") <= 1, name=f"{name}_one_piece")
    m.add_constraints(part.sum("piece") == amount, name=f"{name}_pieces_add_up")
    m.add_constraints(part >= on * pieces["start"], name=f"{name}_piece_start")
    m.add_constraints(part <= on * pieces["end"], name=f"{name}_piece_end")
    return (on * pieces["intercept"] + part * pieces["slope"]).sum("piece")


def _trucks(m: Model, p: Problem, mode: str) -> LinearExpression:
    """Add a truck mode's flows, and return their cost in million USD a year.

    The balances are equations (12) and (13), and the cost is equation (5).
    """
    e = p.economics
    sent = m.add_variables(0, coords=[p.sites, p.cities.index], name=f"{mode}_sent")  # H
    leaving = _capacity(m, mode) * costs.sent_per_capacity(e, mode)
    m.add_constraints(sent.sum("city") == leaving, name=f"{mode}_terminal_balance")
    arriving = sent.sum("site") * costs.sold_per_sent(e, mode)
    m.add_constraints(arriving == _sold(m, mode), name=f"{mode}_city_balance")
    return (sent * (p.haul_usd_per_kg[mode] * _PER_KG)).sum()


def _pipelines(m: Model, p: Problem) -> LinearExpression:
    """Add the pipelines and their flows, and return their cost in million USD a year.

    The balances are equations (12) and (14), and the costs are equations (6) and (7). Flows are
    counted net of all losses.
    """
    piped = m.add_variables(0, coords=[p.arcs.index], name="piped")  # H and I
    laid = m.add_variables(coords=[p.arcs.index], name="laid", binary=True)  # Hb and Ib
    leaving = _capacity(m, "pipeline") * costs.sold_per_capacity(p.economics, "pipeline")
    m.add_constraints(_out_of(p, piped, "site") == leaving, name="pipeline_terminal_balance")
    arriving = _into(p, piped) - _out_of(p, piped, "city")
    m.add_constraints(arriving == _sold(m, "pipeline"), name="pipeline_city_balance")
    _flow_needs_pipe(m, p)
    return (laid * (costs.rural_pipe(p.economics, p.arcs["km"]).usd_per_year * USD)).sum()


def _flow_needs_pipe(m: Model, p: Problem) -> None:
    """Allow a flow only where a pipe is laid.

    This stands for the products of flow and binary in equations (17) and (18). The second
    constraint only speeds up the search.
    """
    most_kg_per_day = p.max_sales_kg_per_day("pipeline")
    m.add_constraints(m["piped"] <= m["laid"] * (most_kg_per_day * KG), name="flow_needs_pipe")
    most = p.demand_kg_per_day.clip(upper=most_kg_per_day) * KG
    m.add_constraints(_sold(m, "pipeline") <= _into(p, m["laid"]) * most, name="sales_need_pipe")


def _capacity(m: Model, equipment: str) -> Variable:
    return m["capacity"].sel(equipment=equipment, drop=True)


def _sold(m: Model, mode: str) -> Variable:
    return m["sold"].sel(mode=mode, drop=True)


def _into(p: Problem, by_arc: Variable) -> LinearExpression:
    return _summed(by_arc, p.arcs["end"], p.cities.index)


def _out_of(p: Problem, by_arc: Variable, kind: str) -> LinearExpression:
    places = p.sites if kind == "site" else p.cities.index
    return _summed(by_arc, p.arcs["start"].where(p.arcs["kind"] == kind), places)


def _summed(by_arc: Variable, place_of_arc: pd.Series, places: pd.Index) -> LinearExpression:
    incidence = np.equal.outer(places.to_numpy(object), place_of_arc.to_numpy(object))
    return by_arc @ xr.DataArray(incidence.astype(float), [places, place_of_arc.index])


def _plan(m: Model, p: Problem) -> Plan:
    """Return the flows of a solved model as a plan, without the solver's numerical noise."""

    def solution(name: str, unit: float) -> pd.DataFrame:
        values = m[name].solution.to_pandas()
        return values.where(values > _NOISE, 0) / unit

    nothing = Plan.nothing(p)
    trucked = {mode: solution(f"{mode}_sent", KG) for mode in TRUCK_MODES if mode in p.modes}
    piped = nothing.piped_kg_per_day
    if "pipeline" in p.modes:
        piped = solution("piped", KG) * solution("laid", 1).round()
    sold = solution("sold", KG).reindex_like(nothing.sold_kg_per_day).fillna(0)
    return Plan(p, solution("straw", TONNE), nothing.trucked_kg_per_day | trucked, piped, sold)
