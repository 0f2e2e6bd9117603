"""What a scenario's job is asked: the supply of given stations, or to choose them too."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import inf

import pandas as pd

from h2supply import files
from h2supply.config.common import Solver
from h2supply.config.settings import Settings
from h2supply.supply.assemble import earlier_plan, with_earlier_stations
from h2supply.supply.choose import choose_stations, with_bound
from h2supply.supply.data.choice import (
    ChoiceProblem,
    Places,
    candidate_problem,
    make_choice,
    selling,
)
from h2supply.supply.data.problem import Problem
from h2supply.supply.results.archive import read_sales
from h2supply.supply.results.result import Result
from h2supply.supply.shadow_prices import with_shadow_prices
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solution.sales import Sales
from h2supply.supply.solve import solve_supply
from h2supply.workflow.jobs import handover
from h2supply.workflow.jobs.places import read_places


@dataclass(frozen=True, eq=False)
class Question:
    """The problem that a scenario's job solves, with or without a choice of stations.

    With a `choice`, the stations of `problem` are only candidates until the question is `settled`.
    """

    problem: Problem
    sales: Sales | None = None
    choice: ChoiceProblem | None = None

    def solved(self, solver: Solver) -> Plan:
        if self.choice:
            return choose_stations(self.choice, solver)
        return replace(solve_supply(self.problem, solver), sales=self.sales)

    def answered(self, solver: Solver) -> Plan:
        """Return the plan that is to be written, which has the shadow prices of any limits."""
        return with_shadow_prices(self.solved(solver), solver)

    def settled(self, solver: Solver) -> "Question":
        """Return the question with its stations chosen, so that feedback rounds can keep them."""
        if not self.choice:
            return self
        plan = self.solved(solver)
        return replace(self, problem=plan.problem, sales=plan.sales)

    def answered_by(self, plan: Plan, solver: Solver) -> Plan:
        """Return a plan made for these stations at other prices, with their sales attached.

        If the stations were chosen, the lower bound on the total cost is found anew at those
        prices.
        """
        plan = with_shadow_prices(replace(plan, sales=self.sales), solver)
        return with_bound(plan, self.choice, solver) if self.choice else plan


def read_question(settings: Settings, inputs: Mapping[str, str]) -> Question:
    """Read a scenario's question from the `inputs` that `Layout.supply_inputs` lists."""
    if not settings.demand.stations.are_chosen:
        return Question(handover.read_problem(settings, **inputs))
    before = inputs.get("earlier_stations")
    earlier = Result.beside(before) if before else earlier_plan(settings.supply)
    candidates = with_earlier_stations(read_places(inputs["stations"]), earlier)
    assemble = handover.assembly(settings, candidates, **inputs)
    distances = handover.read_road_distances(inputs.get("road_distances"))
    points, sites = read_places(inputs["points"]), read_places(inputs["sites"]).index
    places = Places(points, candidates, sites, points_source=inputs["points"])
    if same_as := settings.demand.stations.choice.same_as:
        other = Result.beside(inputs["same_stations"])
        problem, _ = candidate_problem(places, settings, assemble, distances)
        sales = read_sales(other)
        assert sales
        sales = replace(sales, bound_eur=-inf, timed_out=False, same_as=same_as)
        return Question(selling(problem, other.served), sales)
    if path := inputs.get("region_corridors"):
        from h2supply.inputs.region import Atlas  # which imports geopandas
        from h2supply.siting.required import read_corridors

        nodes = files.read_json(inputs["nodes"]).get("nodes")
        nodes = pd.DataFrame.from_dict(nodes, orient="index") if nodes else None
        layer = read_corridors(path, settings, Atlas(settings).extent)
        places = replace(places, corridors=layer, urban_nodes=nodes, corridors_source=path)
    choice = make_choice(places, settings, assemble, distances)
    return Question(choice.problem, choice=choice)
