"""The master problem's tables where it chooses the stations too, and the choice that it makes."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from h2supply.facility_location.tiers.network import Cover
from h2supply.finance import DAYS_PER_YEAR
from h2supply.model.master import MasterSolution
from h2supply.model.master_data import MasterProblem, StationChoice
from h2supply.supply.constrained import ways as ways_of
from h2supply.supply.constrained.master import OpenMaster
from h2supply.supply.cost import sunk
from h2supply.supply.cost.terms import investment_eur, total_eur
from h2supply.supply.cost.uses import Amount, Delivery
from h2supply.supply.data.carriers import undelivered
from h2supply.supply.data.choice import SLACK
from h2supply.supply.optimisation.outlets import Outlets
from h2supply.supply.optimisation.selection import Selection

_RATIO = 2  # of the sales at the two ends of a first form
_PER_KG = "used per kg "  # before a limit's name, in the column of what each kg a day adds to it


class StationTables:
    """Adds the stations to the tables of an `OpenMaster`, and refines their forms."""

    def __init__(self, master: OpenMaster, outlets: Outlets, covers: Sequence[Cover]) -> None:
        self.master, self.outlets, self.covers = master, outlets, list(covers)
        self.choice, self.problem = outlets.choice, master.problem
        points, ways = self.choice.points, self.choice.ways
        self._demand = points["demand_kg_per_day"].to_numpy(float)
        self._worth_eur = DAYS_PER_YEAR * self._demand * points["unserved_eur_per_kg"].to_numpy()
        in_reach = np.bincount(
            ways["candidate"], self._demand[ways["point"]], len(self.choice.candidates)
        )
        most = np.minimum(
            self.choice.candidates["most"] / self.problem.peak * SLACK, in_reach * SLACK
        )
        master.most_kg_per_day = most.rename_axis("station")
        master.least_kg_per_day = float(self._demand.min())
        self._exact_at: dict[int, set[float]] = defaultdict(set)  # the sales, by candidate

    def tables(self, ways: pd.DataFrame, idle_sites: Collection[str]) -> MasterProblem:
        """Return the tables for these ways. Any station of theirs or of a cover may stand idle."""
        master, least = self.master, self.master.least_kg_per_day
        can_sell = master.most_kg_per_day.to_numpy()[ways["station"]] >= least
        tables = master.around(self._links(ways[can_sell]).assign(least=least), idle_sites)
        forms = self._forms(tables.links[["position", "mode"]].drop_duplicates(), ways["station"])
        points = self.choice.points
        choice = StationChoice(
            forms,
            self._sales(forms["position"].unique()),
            pd.DataFrame({"demand": points["demand_kg_per_day"], "cost_eur": self._worth_eur}),
            self._covers(forms),
        )
        usage = {
            "flow": master.usage_in(tables.links, _PER_KG),
            "on_form": master.usage_in(forms),
            "form_sales": master.usage_in(forms, _PER_KG),
        }
        return replace(tables, choice=choice, usage={**tables.usage, **usage})

    def learns(self, found: MasterSolution) -> bool:
        """Add any covers of AFIR that this answer leaves unmet. Return whether there are any."""
        assert found.forms is not None
        unmet = self.outlets.unmet(found.forms["depot"].to_numpy())
        self.covers += unmet
        return bool(unmet)

    def refine(self, found: MasterSolution) -> bool:
        """Make the forms exact at this answer's sales. Return whether that changes any."""
        assert found.sales is not None
        sold = self._demand[found.sales["number"]]
        is_new = False
        for candidate, kg in (
            pd.Series(sold).groupby(found.sales["position"].to_numpy()).sum().items()
        ):
            is_new |= kg not in self._exact_at[candidate]
            self._exact_at[candidate].add(kg)
        return is_new

    def selection(self, found: MasterSolution) -> Selection:
        assert found.forms is not None and found.sales is not None
        depots = self.outlets.depots.iloc[np.sort(found.forms["depot"])]
        buys_at = found.sales.set_index("number")["position"].sort_index()
        gains_eur = self._gains_eur(found).reindex(depots["candidate"]).to_numpy()
        return Selection(self.choice, depots, buys_at, gains_eur)

    def _gains_eur(self, found: MasterSolution) -> pd.Series:
        """Return about what each station saves a year, against its customers' next best."""
        assert found.forms is not None and found.sales is not None
        forms, used = found.forms.set_index("position"), found.sales.set_index("number")
        sold = pd.Series(self._demand[used.index]).groupby(used["position"].to_numpy()).sum()
        per_kg_eur = found.chords["cost_eur"].sum() / sold.sum() + forms["eur_per_throughput"]
        ways = self._sales(forms.index)
        ways["cost_eur"] += ways["position"].map(per_kg_eur) * self._demand[ways["number"]]
        is_used = ways["position"] == ways["number"].map(used["position"])
        elsewhere_eur = ways[~is_used].groupby("number")["cost_eur"].min()
        own = ways[is_used]
        next_eur = np.fmin(own["number"].map(elsewhere_eur), self._worth_eur[own["number"]])
        saved_eur = (next_eur - own["cost_eur"]).groupby(own["position"]).sum()
        return saved_eur.reindex(forms.index, fill_value=0) - forms["fixed_eur"]

    def _links(self, ways: pd.DataFrame) -> pd.DataFrame:
        """Return the ways with what each adds to its station's form, once and per kg a day."""
        ways = ways.reset_index(drop=True)
        once, at_one_kg = np.zeros((2, len(ways), 1 + len(self.master.usage.names)))
        for rows, to, stations, sites in ways_of.deliveries(ways, self.problem):
            if to.mode.way != "onsite":
                on_the_spot = replace(to, distance_km=0.0, driving_h=0.0, ferry_km=0.0)
                for amounts, kg in ((once, 0.0), (at_one_kg, 1.0)):
                    amounts[rows] = self._amounts(replace(to, kg_per_day=kg), stations, sites)
                    amounts[rows] -= self._amounts(replace(on_the_spot, kg_per_day=kg), stations)
        per_kg, master = at_one_kg - once, self.master
        return master.named(ways).assign(
            cost_eur=once[:, 0],
            eur_per_throughput=per_kg[:, 0],
            **master.used(once[:, 1:]),
            **master.used(per_kg[:, 1:], _PER_KG),
        )

    def _amounts(self, to: Delivery, stations: np.ndarray, sites: Amount = -1) -> np.ndarray:
        """Return the cost and the usage of these deliveries, in columns.

        What stands from earlier years is taken to be all of use, which keeps a lower bound valid.
        """
        problem, most = self.problem, self.choice.candidates["most"].to_numpy()[stations]
        largest = replace(to, kg_per_day=most / problem.peak, capacity_kg_per_day=most)
        cost_eur = total_eur(problem, to) - sunk.saved_eur(problem, largest, stations, sites)
        usage = self.master.usage.of_deliveries(to, stations, sites, largest)
        return np.column_stack([np.broadcast_to(cost_eur, len(stations)), usage])

    def _forms(self, supplied: pd.DataFrame, others: pd.Series) -> pd.DataFrame:
        """Return the forms of these candidates and modes, and the idle ones of any `others` too."""
        problem, depots = self.problem, self.outlets.depots.reset_index(names="depot")
        depots = depots.rename(columns={"candidate": "position"})
        pairs = depots.merge(supplied)
        ranges = [
            (depot.depot, depot.position, depot.mode, depot.least, *ends)
            for depot in pairs.itertuples()
            for ends in self._ranges(depot.position, depot.least, depot.most)
        ]
        columns = ["depot", "position", "mode", "least", "least_throughput", "most_throughput"]
        selling = pd.DataFrame(ranges, columns=columns)
        parts = [self._idle_forms(depots, others)]
        for name, forms in selling.groupby("mode"):
            stations, ends = forms["position"].to_numpy(), []
            for kg in (forms["least_throughput"].to_numpy(), forms["most_throughput"].to_numpy()):
                size = np.maximum(problem.peak * kg, forms["least"].to_numpy())
                to = Delivery(problem.modes[name], kg, 1, capacity_kg_per_day=size)
                ends.append(
                    self._amounts(replace(to, dispenses=problem.dispenses[stations]), stations)
                )
            widths = (forms["most_throughput"] - forms["least_throughput"]).to_numpy()[:, None]
            slopes = (ends[1] - ends[0]) / np.maximum(widths, 1e-9)
            parts.append(
                self._with_amounts(
                    forms, ends[0] - slopes * forms[["least_throughput"]].to_numpy(), slopes
                )
            )
        forms = pd.concat(parts, ignore_index=True).drop(columns="least").rename_axis("form")
        return forms.assign(station=problem.offtakers.index[forms["position"]])

    def _idle_forms(self, depots: pd.DataFrame, others: pd.Series) -> pd.DataFrame:
        """A customer is never idle, and a station that stands grows only to sell."""
        problem, candidates = self.problem, self.choice.candidates
        in_covers = [depot for cover in self.covers for depot in cover.depots]
        stations = depots["position"].to_numpy()
        stands = candidates.index[stations].isin(sunk.standing_stations(problem))
        is_raised = depots["least"].to_numpy() > candidates["least"].to_numpy()[stations]
        is_wanted = depots["position"].isin(others) | depots["depot"].isin(in_covers)
        is_kept = (is_wanted & problem.dispenses[stations] & ~(stands & is_raised)).to_numpy()
        forms, stations = depots.loc[is_kept, ["depot", "position", "least"]], stations[is_kept]
        to = Delivery(
            undelivered(problem.supply), 0.0, 1, capacity_kg_per_day=forms["least"].to_numpy()
        )
        usage, stands = self.master.usage, stands[is_kept]
        cost_eur, invested_eur = (
            np.where(stands, 0, of(problem, to)) for of in (total_eur, investment_eur)
        )
        used = (
            usage.per_station(stations) + usage.per_invested_eur(stations) * invested_eur[:, None]
        )
        amounts = np.column_stack([cost_eur, used])
        forms = forms.assign(mode=None, least_throughput=0.0, most_throughput=0.0)
        return self._with_amounts(forms, amounts, 0 * amounts)

    def _with_amounts(
        self, forms: pd.DataFrame, once: np.ndarray, per_kg: np.ndarray
    ) -> pd.DataFrame:
        return forms.assign(
            fixed_eur=once[:, 0],
            eur_per_throughput=per_kg[:, 0],
            **self.master.used(once[:, 1:]),
            **self.master.used(per_kg[:, 1:], _PER_KG),
        )

    def _ranges(self, candidate: int, least: float, most: float) -> Iterator[tuple[float, float]]:
        """Yield the ends of a depot's chords. Its cost is linear up to its least size."""
        first, peak = self.master.least_kg_per_day, self.problem.peak
        last = min(most / peak * SLACK, self.master.most_kg_per_day.iloc[candidate])
        if last >= first:
            kink = min(max(least / peak, first), last)
            steps = int(np.ceil(np.log(last / kink) / np.log(_RATIO)))
            exact = [kg for kg in self._exact_at[candidate] if kink < kg < last]
            ends = np.unique([first, *np.geomspace(kink, last, steps + 1), *exact])
            yield from pairwise(ends) if len(ends) > 1 else [(first, last)]

    def _sales(self, candidates: Collection[int]) -> pd.DataFrame:
        points, ways = self.choice.points, self.choice.ways
        ways = ways[ways["candidate"].isin(candidates)]
        number = ways["point"].to_numpy()
        eur_per_kg = (
            ways["distance_km"].to_numpy() * points["access_eur_per_kg_km"].to_numpy()[number]
        )
        table = {
            "number": number,
            "position": ways["candidate"].to_numpy(),
            "point": points.index[number],
            "station": self.problem.offtakers.index[ways["candidate"]],
            "cost_eur": DAYS_PER_YEAR * self._demand[number] * eur_per_kg,
        }
        return pd.DataFrame(table).rename_axis("sale")

    def _covers(self, forms: pd.DataFrame) -> pd.DataFrame:
        pairs = [
            (number, form)
            for number, cover in enumerate(self.covers)
            for form in forms.index[forms["depot"].isin(cover.depots)]
        ]
        return pd.DataFrame(pairs, columns=["cover", "form"]).rename_axis("member")
