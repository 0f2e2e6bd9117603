"""The master problem with every size of each plant, for a shortlist of ways and with the rows.

Its answer becomes a plan as it stands, with the master's own capacities.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache
from math import inf

import numpy as np
import pandas as pd

from h2supply.errors import InfeasibleError, NoSolutionInTimeError
from h2supply.model.master import Goal, Master, MasterSolution
from h2supply.model.master_data import MasterProblem
from h2supply.supply.constrained import ways as ways_of
from h2supply.supply.constrained.rows import Rows
from h2supply.supply.constrained.sizes import Sizes
from h2supply.supply.constrained.usage import Usage
from h2supply.supply.cost import coefficients, sunk
from h2supply.supply.cost.terms import total_eur
from h2supply.supply.data.existing import Place
from h2supply.supply.optimisation.decisions import Decisions, make_plan
from h2supply.supply.plant.operation import Operation
from h2supply.supply.plant.planners import PlantOption, Plants
from h2supply.supply.solution.plan import Plan

LABEL = "Choosing sites within the limits"
_MOST_POLISHES = 30
_MARGIN = 2e-7  # of a limit, which a solver would not notice if it were less
_NO_LIMIT_MW = 1e5  # A plant whose limit is above this has in truth none.
_USED = "used "  # before a limit's name, in the column of what a row of a table adds to it


@dataclass(frozen=True, eq=False)
class Answer:
    """The master's solution, and how its plants truly run. One whose tank is too small does not."""

    found: MasterSolution
    operations: dict[str, Operation | None]  # by the master's name for the plant
    is_refined: bool  # whether the chords and cuts have been raised where it lies


class OpenMaster:
    """Builds and solves masters for one problem, and keeps their chords and cuts.

    `works` is the plan of any works beside the stations. A plant may be thought too cheap by the
    share `tolerance` of its cost.
    """

    def __init__(
        self, plants: Plants, works: Plan | None, tolerance: float, chooses_stations: bool = False
    ) -> None:
        self.plants, self.problem, self.works = plants, plants.problem, works
        self.tolerance = max(tolerance, 1e-9)
        self.usage = Usage(self.problem, works)
        self.rows = Rows(self.usage, chooses_stations)
        # What plans have used beyond the coefficients. With any of it, a master gives no bound.
        self.excess = pd.Series(0.0, self.usage.names)
        self.least_kg_per_day = float(self.problem.demand_kg_per_day.min())
        self.most_kg_per_day = self.problem.demand_kg_per_day  # of each offtaker
        self._refined: dict[tuple[str, str], Sizes] = {}
        self._first, self._option = cache(self._first_sizes), cache(self._option_of)
        self._idle_carrier = cache(self._idle_carrier_at)
        connection_eur = coefficients.new_connection_eur(self.problem)
        self._connection_eur = pd.Series(connection_eur, self.problem.sites.index)

    def tables(self, ways: pd.DataFrame, idle_sites: Collection[str] = ()) -> MasterProblem:
        """Return the master's tables for these ways. A plant may stand idle at the `idle_sites`."""
        problem, ways = self.problem, ways.reset_index(drop=True)
        amounts = np.zeros((len(ways), 1 + len(self.usage.names)))
        for rows, to, stations, sites in ways_of.deliveries(ways, problem):
            amounts[rows, 0] = total_eur(problem, to) - sunk.saved_eur(problem, to, stations, sites)
            amounts[rows, 1:] = self.usage.of_deliveries(to, stations, sites)
        links = self.named(ways).assign(cost_eur=amounts[:, 0], **self.used(amounts[:, 1:]))
        least = links["station"].map(problem.demand_kg_per_day)
        return self.around(links.assign(least=least), idle_sites)

    def around(self, links: pd.DataFrame, idle_sites: Collection[str]) -> MasterProblem:
        """Return the tables for `named` links, each on the chords that can sell its `least`."""
        idle = {(site, self._idle_carrier(site)) for site in idle_sites}
        of_links = zip(links["plant"], links["carrier"], links["least"], strict=True)
        links = links[[self._option(plant, each).max_load >= kg for plant, each, kg in of_links]]
        linked = set(zip(links["plant"], links["carrier"], strict=True))
        chords, cuts, usage = self._chords(linked, idle)
        on_chords = chords.reset_index()[["chord", "plant", "carrier", "most_throughput"]]
        links = links.merge(on_chords).query("least <= most_throughput")
        links = links.drop(columns=["least", "most_throughput"]).reset_index(drop=True)
        links = links.rename_axis("link")
        return MasterProblem(
            self.rows.plants,
            chords,
            cuts,
            links,
            self.most_kg_per_day,
            sunk.fixed_eur(self.problem),
            usage | {"serves": self.usage_in(links)},
            self.usage.fixed + self.excess,
        )

    def named(self, ways: pd.DataFrame) -> pd.DataFrame:
        """Return the ways with their `plant`, its `carrier`, and their `station` by name."""
        problem = self.problem
        stations = problem.offtakers.index[ways["station"]]
        places = (
            ("onsite", station)
            if site == ways_of.ON_SITE
            else ("central", problem.sites.index[site])
            for site, station in zip(ways["site"], stations, strict=True)
        )
        return ways.assign(
            position=ways["station"],
            station=stations,
            plant=[self.rows.plant_at[place] for place in places],
            carrier=[problem.modes[mode].plant.carrier for mode in ways["mode"]],
        )

    def used(self, shares: np.ndarray, prefix: str = _USED) -> dict[str, np.ndarray]:
        """Return the columns for what the rows of a table add to each limit."""
        return {prefix + name: shares[:, at] for at, name in enumerate(self.usage.names)}

    def usage_in(self, table: pd.DataFrame, prefix: str = _USED) -> pd.DataFrame:
        names = self.usage.names
        return table[[prefix + name for name in names]].set_axis(names, axis="columns")

    def solve(
        self,
        tables: MasterProblem,
        gap: float,
        rows: Rows | None = None,
        goal: Goal | None = None,
        limit_s: float | None = None,
        label: str = LABEL,
    ) -> MasterSolution:
        """Solve them with the rows, or with others. It raises as `solver.solve` does."""
        if not (tables.choice or tables.demand.index.isin(tables.links["station"]).all()):
            raise InfeasibleError(f"{LABEL}: a station has no way to be supplied.")
        settings = self.plants.deadline.limiting(self.plants.solver, gap=gap)
        if limit_s and limit_s < (settings.time_limit_s or inf):
            settings = settings.model_copy(update={"time_limit_s": limit_s})
        rows = rows or self.rows
        master = Master(tables, rows.add_to, goal, with_totals=bool(rows.hook or goal))
        return master.solve(settings, label)

    def examine(self, found: MasterSolution, closely: bool = False) -> Answer:
        """Run its plants, and raise the chords and cuts wherever they made one seem too cheap.

        `closely` also adds chords and cuts around each such point, which saves further rounds.
        """
        operations, is_refined = {}, False
        sold = self._throughputs(found)
        for chord in found.chords.itertuples():
            key, throughput = (chord.plant, chord.carrier), sold.get(chord.Index, 0.0)
            sizes = self._refined.setdefault(key, self._sizes(*key).copy())
            operation, cut = sizes.operate(chord.capacity, throughput, chord.tank_kg)
            true_eur = (
                operation.cost_eur + self._connection_eur.get(chord.plant, 0) if operation else inf
            )
            if operation is None or true_eur - chord.cost_eur > self.tolerance * abs(true_eur):
                is_refined |= sizes.touch(chord.capacity, throughput, cut, closely)
            operations[chord.plant] = operation
        return Answer(found, operations, is_refined)

    def plan_of(self, answer: Answer) -> Plan | None:
        """Return the plan that it comes to, which has no bound yet, unless a tank is too small."""
        places, links = self.rows.plants["place"], answer.found.links
        built: dict[str, dict[str, Operation]] = {"central": {}, "onsite": {}}
        for plant, operation in answer.operations.items():
            if operation is None:
                return None
            kind, name = places[plant]
            built[kind][name] = operation
        delivered = links[links["mode"] != "onsite"].set_index("station")
        cost_eur = sunk.fixed_eur(self.problem) + links["cost_eur"].sum()
        cost_eur += sum(each.cost_eur for plants in built.values() for each in plants.values())
        cost_eur += self._connection_eur[list(built["central"])].sum()
        decisions = Decisions(
            dict(sorted(built["central"].items())),
            dict(sorted(built["onsite"].items())),
            delivered["plant"].to_dict(),
            float(cost_eur),
            bound_eur=-inf,
            timed_out=False,
            modes=delivered["mode"].to_dict(),
        )
        return replace(make_plan(self.problem, decisions, self.plants.solver.gap), works=self.works)

    def polished(
        self,
        ways: pd.DataFrame,
        idle_sites: Collection[str],
        rows: Rows | None = None,
        goal: Goal | None = None,
    ) -> tuple[Plan | None, pd.Series]:
        """Return the best plan on exactly these ways that truly meets the rows, if there is one.

        Only sizes and schedules are chosen. The second result is what had to be set aside of each
        limit, because plans used more than the coefficients say.
        """
        coarse = self._refined
        self._refined = {key: sizes.copy() for key, sizes in coarse.items()}
        try:
            return self._polished(ways, idle_sites, rows or self.rows, goal)
        finally:  # So many chords would slow down a master on all ways. The tanks' cuts stay.
            for key, fine in self._refined.items():
                coarse.setdefault(key, self._first_of(*key).copy()).tank_cuts = fine.tank_cuts
            self._refined = coarse

    def touch(self, plan: Plan, closely: bool = False) -> bool:
        """Make the chords and cuts exact at a plan's plants. Return whether that changes them."""
        is_changed = False
        for name, place in plan.places.items():
            key = self.rows.plant_at[place], plan.technologies[name].carrier
            throughput = plan.throughput_kg_per_day[name]
            if throughput or place[0] == "central":
                sizes = self._refined.setdefault(key, self._sizes(*key).copy())
                capacity = plan.capacity_kg_per_day[name]
                sizes.operate(capacity, throughput, inf)  # which makes its running cost exact
                is_changed |= sizes.touch(capacity, throughput, None, closely)
        return is_changed

    def _polished(
        self, ways: pd.DataFrame, idle_sites: Collection[str], rows: Rows, goal: Goal | None
    ) -> tuple[Plan | None, pd.Series]:
        best, aim = None, goal
        excess = pd.Series(0.0, self.usage.names)
        for _ in range(_MOST_POLISHES):
            tables = self.tables(ways, idle_sites)
            tables = replace(tables, fixed_usage=self.usage.fixed + excess)
            try:
                answer = self.examine(self.solve(tables, self.tolerance, rows, aim), closely=True)
            except (InfeasibleError, NoSolutionInTimeError):
                break
            if plan := self.plan_of(answer):
                totals = rows.totals(plan)
                beyond_eur = plan.cost_eur - goal.most_cost_eur if goal else 0
                if beyond_eur <= 0 and rows.admit(totals):
                    if goal or not answer.is_refined:
                        return plan, excess
                    best = plan if best is None or plan.cost_eur < best.cost_eur else best
                    continue
                if aim and beyond_eur > 0 and not answer.is_refined:
                    aim = replace(aim, most_cost_eur=aim.most_cost_eur - 1.1 * beyond_eur - 1)
                    continue
                if len(excess) and not answer.is_refined:
                    unforeseen = (totals["limit_share"] - answer.found.usage).clip(lower=0)
                    if (is_over := rows.exceeded(totals)).any():
                        excess = excess + (1.02 * unforeseen + _MARGIN).where(is_over, 0)
                        continue
            if not answer.is_refined:
                break
        return best, excess

    def shape_of(self, found: MasterSolution) -> tuple[pd.DataFrame, list[str]]:
        """Return the ways of an answer, and the sites at which it has a plant that is not used."""
        ways = found.links.assign(station=found.links["position"])[ways_of.COLUMNS]
        return ways, sorted(set(found.chords["plant"]) - set(found.links["plant"]))

    def sites_that_may_idle(self) -> list[str]:
        """Return the sites at which a row could ask for capacity that serves no station."""
        plants = self.rows.plants
        return (
            list(plants.index[plants["kind"] == "central"])
            if self.rows.may_need_idle_plants
            else []
        )

    def _throughputs(self, found: MasterSolution) -> pd.Series:
        """Return the kg a day of each chord in use, which for given stations is known exactly."""
        if found.forms is not None:
            return found.chords["throughput"].clip(lower=0)
        demand = found.links["station"].map(self.problem.demand_kg_per_day)
        return demand.groupby(found.links["chord"]).sum()

    def _chords(
        self, linked: set[tuple[str, str]], idle: set[tuple[str, str]]
    ) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, pd.DataFrame]]:
        """Return the chords of these plants and carriers, their cuts, and their usage."""
        rows: list[dict[str, object]] = []
        cuts, fixed, per_capacity, per_tank = [], [], [], []
        for plant, carrier in sorted(linked | idle):
            if self._option(plant, carrier).max_load <= 0:
                continue
            place, sizes = self._place(plant), self._sizes(plant, carrier)
            technology, chords = self.problem.plant_at(*place, carrier), sizes.chords()
            ends = np.array([[each.least_capacity, each.most_capacity] for each in chords])
            at_least, at_most = (self.usage.of_plant(place, technology, end) for end in ends.T)
            slopes = (at_most - at_least) / np.maximum(np.diff(ends), 1e-9)
            fixed += list(at_least - slopes * ends[:, :1])
            per_capacity += list(slopes)
            per_tank += [self.usage.per_tank_kg(place, technology)] * len(chords)
            for chord in chords:
                tangents = chord.cuts if (plant, carrier) in linked else chord.cuts[:1]
                cuts += [(len(rows), *cut, 0.0) for cut in tangents]
                cuts += [(len(rows), *cut) for cut in sizes.tank_cuts]
                row = {name: value for name, value in vars(chord).items() if name != "cuts"}
                row |= {"plant": plant, "carrier": carrier}
                row["fixed_eur"] += self._connection_eur.get(plant, 0)
                row["least_throughput"] = 0 if (plant, carrier) in idle else self.least_kg_per_day
                rows.append(row)
        table = pd.DataFrame(rows).rename_axis("chord")
        columns = ["chord", "eur_per_capacity", "eur_per_throughput", "eur_per_tank_kg"]
        shares = {"on_chord": fixed, "chord_capacity": per_capacity}
        if self.problem.has_tanks and self.usage.has("investment_eur"):
            shares["chord_tank"] = per_tank
        usage = {
            name: pd.DataFrame(each, table.index, self.usage.names) for name, each in shares.items()
        }
        return table, pd.DataFrame(cuts, columns=columns).rename_axis("cut"), usage

    def _sizes(self, plant: str, carrier: str) -> Sizes:
        """Return a plant's own, if they have been refined. Otherwise like plants share theirs."""
        if (plant, carrier) in self._refined:
            return self._refined[plant, carrier]
        return self._first_of(plant, carrier)

    def _first_of(self, plant: str, carrier: str) -> Sizes:
        kind, name = self._place(plant)
        most = self.most_kg_per_day.sum() if kind == "central" else self.most_kg_per_day[name]
        is_given = kind == "onsite" and not self.rows.chooses_stations
        least = most if is_given else min(self.least_kg_per_day, most)
        return self._first(self._option(plant, carrier), (least, most * (1 + 1e-9)))

    def _first_sizes(self, option: PlantOption, throughputs: tuple[float, float]) -> Sizes:
        is_limited = option.limits.largest * self.problem.mw_per_kg_per_h < _NO_LIMIT_MW
        asked_mw = max((limit.at_least or 0 for limit in self.problem.limits.values()), default=0)
        asked_kg_per_h = asked_mw / self.problem.mw_per_kg_per_h
        return Sizes(option, throughputs, option.limits.largest if is_limited else asked_kg_per_h)

    def _option_of(self, plant: str, carrier: str) -> PlantOption:
        kind, name = self._place(plant)
        if kind == "onsite":
            return self.plants.at_station(name)
        return self.plants.at_site(name, self.problem.modes[carrier].plant)

    def _place(self, plant: str) -> Place:
        place: Place = self.rows.plants.at[plant, "place"]
        return place

    def _idle_carrier_at(self, site: str) -> str:
        return sunk.idle_plant(self.problem, "central", site).technology.carrier
