"""The master problem of works that share pipes, and the plan that its answer comes to."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from math import inf, nan

import numpy as np
import pandas as pd
from scipy.sparse import coo_array, csgraph

from h2supply.finance import HOURS_PER_DAY
from h2supply.model.master import MasterSolution
from h2supply.model.master_data import MasterProblem, PipeNetwork
from h2supply.supply.constrained.master import Answer, OpenMaster
from h2supply.supply.constrained.sizes import Sizes
from h2supply.supply.cost import coefficients, sunk
from h2supply.supply.cost.terms import investment_eur, total_eur
from h2supply.supply.data.carriers import NETWORK
from h2supply.supply.network.lines import built_pipes, every_line
from h2supply.supply.optimisation.decisions import Decisions, make_plan
from h2supply.supply.plant.operation import Operation
from h2supply.supply.plant.planners import PlantOption, Plants
from h2supply.supply.solution.network import FLOW, Flows, Pipes
from h2supply.supply.solution.plan import Plan

_GAS = "gas"
_NOISE = 5e-7  # of all demand, which rounded flows may leave to be made at a place


class NetworkMaster(OpenMaster):
    """Here the `ways` are rows of `lines`, and a plant may stand at any of the `idle_sites`.

    Every plant bears the name of its place. The works come first among the `places`.
    """

    def __init__(self, plants: Plants, tolerance: float) -> None:
        super().__init__(plants, None, tolerance)
        self.least_kg_per_day = 0
        self.places = self.problem.offtakers.index.append(self.problem.sites.index)
        self.lines = every_line(self.problem)
        self.options = {
            place: option
            for place in self.places
            if (option := self._option(place, _GAS)).max_load > 0
        }
        self.opening_eur = self._connection_eur.reindex(self.places, fill_value=0)

    def tables(self, ways: pd.DataFrame, idle_sites: Collection[str] = ()) -> MasterProblem:
        problem, demand = self.problem, self.problem.demand_kg_per_day
        reaches = self.reaches(ways)
        chords, cuts, usage = self._chords({(plant, _GAS) for plant in idle_sites}, set())
        at = self.places.get_indexer(chords["plant"])
        chord, works = np.nonzero(reaches[at])
        links = pd.DataFrame({"chord": chord, "station": demand.index[works], "cost_eur": 0.0})
        links = links.assign(balance=self._balance(at[chord], works)).rename_axis("link")
        per_kg = {plant: self._per_kg_made(plant) for plant in idle_sites}
        made = np.array([per_kg[plant] for plant in chords["plant"]])[chord]
        usage["serves"] = self._shares(made * demand.to_numpy()[works, None], links)
        if network := self._network(ways, reaches):
            usage["lays"] = self._shares(self._invested(network.lines), network.lines)
        return MasterProblem(
            self.rows.plants,
            chords,
            cuts,
            links,
            demand,
            sunk.fixed_eur(problem),
            usage,
            self.usage.fixed + self.excess,
            pipes=network,
        )

    def reaches(self, lines: pd.DataFrame) -> np.ndarray:
        """Return whether these lines lead from each place (rows) to each works."""
        size, works = len(self.places), np.arange(len(self.problem.offtakers))
        start, end = self.ends(lines)
        backwards = coo_array((np.ones(len(lines)), (end, start)), shape=(size, size))
        return np.asarray(np.isfinite(csgraph.dijkstra(backwards, indices=works)).T)

    def ends(self, lines: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        return self.places.get_indexer(lines["from"]), self.places.get_indexer(lines["to"])

    def examine(self, found: MasterSolution, closely: bool = False) -> Answer:
        """Without limits or a hook, each plant gets its best size, and not the master's."""
        if self.problem.has_rows:
            return super().examine(found, closely)
        operations: dict[str, Operation | None] = {}
        is_refined, made = False, self._throughputs(found)
        for chord in found.chords[made > 0].itertuples():
            plant, throughput = chord.plant, made[chord.Index]
            operations[plant] = best = self.plants.best(self.options[plant], throughput)
            true_eur = best.cost_eur + self.opening_eur[plant]
            if true_eur - chord.cost_eur > self.tolerance * abs(true_eur):
                sizes = self._refined.setdefault((plant, _GAS), self._sizes(plant, _GAS).copy())
                is_refined |= sizes.touch(chord.capacity, throughput, None, closely=False)
                capacity = HOURS_PER_DAY * best.capacity_kg_per_h
                is_refined |= sizes.touch(capacity, throughput, None, closely)
        return Answer(found, operations, is_refined)

    def plan_of(self, answer: Answer) -> Plan | None:
        found, operations = answer.found, dict[str, Operation]()
        made = self._throughputs(found).set_axis(found.chords["plant"])
        for plant, operation in answer.operations.items():
            if operation is None:
                return None
            is_source = self.rows.plants.at[plant, "kind"] == "source"
            is_wanted = self.rows.may_need_idle_plants and operation.capacity_kg_per_h > 1e-3
            if is_source and made[plant]:  # Its capacity costs nothing, so the master's is any.
                operations[plant] = self.plants.best(self.options[plant], made[plant])
            elif made[plant] or (is_wanted and not is_source):
                operations[plant] = operation
        return self._plan(operations, made, built_pipes(self.problem, found.lines))

    def without_pipes(self) -> Plan | None:
        """Return the plan in which every works is on its own, if each of them can be."""
        if not self.plants.possible_onsite().all():
            return None
        demand = self.problem.demand_kg_per_day
        operations = {works: self.plants.onsite(works) for works in demand.index}
        return self._plan(operations, demand, built_pipes(self.problem, None))

    def shape_of(self, found: MasterSolution) -> tuple[pd.DataFrame, list[str]]:
        laid = [] if found.lines is None else found.lines.index
        return self.lines.loc[laid], list(found.chords["plant"])

    def shape_of_plan(self, plan: Plan) -> tuple[pd.DataFrame, list[str]]:
        """Return the lines that a plan could have laid at its cost, and its plants' places."""
        assert plan.pipes
        built = plan.pipes.table.assign(paid_eur=plan.pipes_eur["PLC"])[["from", "to", "paid_eur"]]
        lines = self.lines.reset_index().merge(built).set_index("line")
        lines = lines[np.isclose(lines["fixed_eur"], lines.pop("paid_eur"))]
        return lines, [place for _, place in plan.places.values() if place in self.options]

    @cached_property
    def _alone_eur(self) -> dict[str, float]:
        """The yearly cost of each works on its own, or NaN if its plant cannot be large enough."""
        idle, found = sunk.idle_plants(self.problem), {}
        for works, is_possible in self.plants.possible_onsite().items():
            found[str(works)] = self.plants.onsite(str(works)).cost_eur if is_possible else nan
            if standing := idle.get(("onsite", str(works))):
                found[str(works)] += total_eur(self.problem, standing)
        return found

    def _plan(
        self, operations: Mapping[str, Operation], made: pd.Series, pipes: pd.DataFrame
    ) -> Plan:
        problem = self.problem
        central = {name: operations[name] for name in problem.sites.index if name in operations}
        onsite = {name: operations[name] for name in problem.offtakers.index if name in operations}
        use = coefficients.pipe_use(problem, pipes, pipes[FLOW].to_numpy())
        cost_eur = sunk.fixed_eur(problem) + np.sum(total_eur(problem, use))
        cost_eur += sum(each.cost_eur + self.opening_eur[name] for name, each in operations.items())
        decisions = Decisions(central, onsite, {}, float(cost_eur), -inf, timed_out=False)
        plan = make_plan(problem, decisions, self.plants.solver.gap)
        at = [place for _, place in plan.places.values()]
        plants = plan.plants.assign(
            throughput_kg_per_day=made.reindex(at, fill_value=0.0).to_numpy()
        )
        plan = replace(plan, plants=plants, pipes=Pipes(pipes, self._alone_eur))
        return replace(plan, links=_links(plan))

    def _throughputs(self, found: MasterSolution) -> pd.Series:
        """Return the kg a day of each chord in use, as the pipes' flows leave them to be made."""
        demand, plants = self.problem.demand_kg_per_day, found.chords["plant"]
        made = Flows(demand, built_pipes(self.problem, found.lines), self.places).made
        made = np.minimum(plants.map(made), [self.options[p].max_load / (1 + 1e-9) for p in plants])
        return made.where(made > _NOISE * demand.sum(), 0.0)

    def _network(self, lines: pd.DataFrame, reaches: np.ndarray) -> PipeNetwork | None:
        """Return the tables for the lines that lead to any works, or None if none does."""
        demand, (start, end) = self.problem.demand_kg_per_day, self.ends(lines)
        line, works = np.nonzero(reaches[end] & (start[:, None] != np.arange(len(demand))))
        if not len(line):
            return None
        flows = {
            "line": lines.index[line],
            "station": demand.index[works],
            "out_of": self._balance(start[line], works),
            "into": self._balance(end[line], works),
            "cost_eur": lines["eur_per_throughput"].to_numpy()[line] * demand.to_numpy()[works],
        }
        place, buyer = np.nonzero(reaches & (np.eye(len(self.places), len(demand)) == 0))
        return PipeNetwork(
            lines.iloc[np.unique(line)],
            pd.DataFrame(flows).rename_axis("flow"),
            pd.DataFrame(index=pd.Index(self._balance(place, buyer), name="balance")),
        )

    def _balance(self, place: np.ndarray, works: np.ndarray) -> np.ndarray:
        return np.asarray(works * len(self.places) + place)

    def _per_kg_made(self, plant: str) -> np.ndarray:
        place = self._place(plant)
        return self.usage.per_kg_made(place, self.problem.plant_at(*place, _GAS))

    def _invested(self, lines: pd.DataFrame) -> np.ndarray:
        """Return what each line adds to each limit."""
        if not self.usage.has("investment_eur"):
            return np.zeros((len(lines), len(self.usage.names)))
        ends = lines[["from", "to"]].map(self._place).to_numpy()
        eur = investment_eur(self.problem, coefficients.pipe_use(self.problem, lines))
        return np.asarray(np.array(list(map(self.usage.per_eur_of_pipe, ends))) * eur[:, None])

    def _shares(self, shares: np.ndarray, table: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(shares, table.index, self.usage.names)

    def _first_of(self, plant: str, carrier: str) -> Sizes:
        demand = self.problem.demand_kg_per_day
        return self._first(self.options[plant], (demand.min(), demand.sum() * (1 + 1e-9)))

    def _option_of(self, plant: str, carrier: str) -> PlantOption:
        kind, name = self._place(plant)
        return self.plants.at_station(name) if kind == "onsite" else self.plants.of_gas(kind, name)


def _links(plan: Plan) -> pd.DataFrame:
    """Return each works's largest supplier, and the mean km that its hydrogen is piped."""
    flows, demand = plan.pipe_flows, plan.problem.demand_kg_per_day
    kg_km = flows.reaching_works(flows.at("to", flows.pipes[FLOW] * flows.pipes["km"]))
    links = {
        "plant": plan.supplier_shares.idxmax(axis="columns"),
        "distance_km": kg_km / demand,
        "mode": np.where(flows.arriving[demand.index] > 0, NETWORK, "onsite"),
    }
    return pd.DataFrame(links).rename_axis("station")
