"""Handing a shortlist of links to the master problem, and reading its answer.

The search knows a facility by its cost curve, at the best capacity for each load. The master has
capacity as a variable. A `Sizing` tells it what the capacities behind those curves cost.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError
from h2supply.facility_location.curve import Curve
from h2supply.facility_location.instance import OUTSIDE, Instance
from h2supply.model.master import Master, MasterSolution
from h2supply.model.master_data import MasterProblem


@dataclass(frozen=True, eq=False)
class Chord:
    """A row of the master's chords, with its cuts. `MasterProblem` describes them."""

    least_capacity: float
    most_capacity: float
    fixed_eur: float
    eur_per_capacity: float
    least_throughput: float
    most_throughput: float
    max_utilisation: float
    cuts: np.ndarray  # a row of `eur_per_capacity, eur_per_throughput` for each

    @classmethod
    def of_piece(cls, piece: Curve, capacity: float) -> Self:
        """Return the chord of a facility of one capacity, whose whole cost is this convex piece."""
        least, most = piece.loads[0], piece.loads[-1]
        cuts = np.column_stack([piece.intercepts / capacity, piece.slopes])
        return cls(capacity, capacity, 0, 0, least, most, most / capacity, cuts)

    @classmethod
    def of_one_load(cls, load: float, capacity: float) -> Self:
        """Return the chord of a facility that has one capacity and one load.

        Its link bears all its cost.
        """
        return cls(capacity, capacity, 0, 0, load, load, load / capacity, np.zeros((1, 2)))


class Outside(NamedTuple):
    """A customer's outside option, which to the master is a plant with one link."""

    link_eur: float
    chords: Sequence[Chord]


class Sizing:
    """Describes facilities to the master problem when only their cost curves are known.

    A problem with capacities overrides this.
    """

    def labels(self, instance: Instance) -> tuple[pd.DataFrame, pd.Index]:
        """Return the master's plants and the customers' names.

        The plants are one for each site, and then one for each customer with an outside option.
        """
        sites = [f"site {site}" for site in range(instance.site.max(initial=-1) + 1)]
        own = [f"outside {customer}" for customer in instance.with_outside_option]
        columns = {"mw_per_kg_per_day": 0.0, "idle_mw": 0.0, "stands": False}
        plants = pd.DataFrame(columns, pd.Index([*sites, *own], name="plant"))
        return plants, pd.RangeIndex(len(instance.demand), name="station")

    def chords(self, instance: Instance, facility: int, piece: int) -> Sequence[Chord]:
        """Return chords that hold the best capacity for every load on this piece of its curve."""
        convex = instance.curves[instance.curve[facility]].convex_pieces[piece]
        return [Chord.of_piece(convex, capacity=convex.loads[-1])]

    def outside(self, instance: Instance, customer: int) -> Outside:
        load = instance.demand[customer]
        return Outside(instance.outside_eur[customer], [Chord.of_one_load(load, capacity=load)])

    def refine(self, instance: Instance, assignment: np.ndarray) -> bool:
        """Make the chords and cuts exact at this assignment's loads.

        Return False if they already are.
        """
        return False


def best_assignment(
    instance: Instance,
    allowed: pd.DataFrame,
    settings: Solver,
    label: str = "Locating",
    sizing: Sizing | None = None,
) -> tuple[np.ndarray, float, bool]:
    """Solve the master with only these rows of `link, piece`.

    Return the assignment, a bound on all that use only those, and whether the time ran out.
    """
    problem = master_problem(instance, allowed, sizing or Sizing())
    if not problem.demand.index.isin(problem.links["station"]).all():
        raise InfeasibleError(f"{label}: a customer has no link.")
    found = Master(problem, with_totals=False).solve(settings, label)
    return assignment_of(found, problem), found.bound_eur, found.timed_out


def every_link(instance: Instance) -> pd.DataFrame:
    """Return the rows of `link, piece` that leave nothing out."""
    counts = np.array([len(curve.convex_pieces) for curve in instance.curves], int)
    links = np.arange(len(instance.links)).repeat(counts[instance.curve][instance.links.facility])
    table = pd.DataFrame({"link": links})
    return table.assign(piece=table.groupby("link").cumcount())


def master_problem(instance: Instance, allowed: pd.DataFrame, sizing: Sizing) -> MasterProblem:
    """Return the master for these rows of `link, piece`, and for every outside option.

    Each of its links has its `number` in the instance, which is OUTSIDE for an outside option.
    """
    plants, customers = sizing.labels(instance)
    tables = _Tables()
    for facility, rows in allowed.groupby(instance.links.facility[allowed["link"]]):
        links_of_chord: dict[Chord, set[int]] = {}
        for piece, links in rows.groupby("piece")["link"]:
            for chord in sizing.chords(instance, facility, piece):
                links_of_chord.setdefault(chord, set()).update(links)
        plant, opening_eur = plants.index[instance.site[facility]], instance.opening_eur[facility]
        for chord, numbers in links_of_chord.items():
            tables.add_chord(plant, chord, opening_eur)
            for link in sorted(numbers):
                tables.add_link(link, instance.links.customer[link], instance.links.cost_eur[link])
    own = instance.with_outside_option
    for plant, customer in zip(plants.index[len(plants) - len(own) :], own, strict=True):
        link_eur, chords = sizing.outside(instance, customer)
        for chord in chords:
            tables.add_chord(plant, chord, opening_eur=0)
            tables.add_link(OUTSIDE, customer, link_eur)
    demand = pd.Series(instance.demand, customers)
    return MasterProblem(plants, *tables.finished(customers), demand, instance.fixed_eur)


def assignment_of(found: MasterSolution, problem: MasterProblem) -> np.ndarray:
    """Return each customer's link in the instance, as the master chose it."""
    return found.links.set_index("station")["number"].loc[problem.demand.index].to_numpy(copy=True)


class _Tables:
    """Collects the rows of the master's chords, cuts and links."""

    def __init__(self) -> None:
        self._chords: list[dict[str, Any]] = []
        self._cuts: list[tuple[float, ...]] = []
        self._links: list[tuple[int, int, int, float]] = []

    def add_chord(self, plant: str, chord: Chord, opening_eur: float) -> None:
        self._cuts += [(len(self._chords), *cut) for cut in chord.cuts]
        row = {name: value for name, value in vars(chord).items() if name != "cuts"}
        self._chords.append(row | {"plant": plant, "fixed_eur": chord.fixed_eur + opening_eur})

    def add_link(self, number: int, customer: int, cost_eur: float) -> None:
        """Add a link to the chord that was added last."""
        self._links.append((len(self._chords) - 1, number, customer, cost_eur))

    def finished(self, customers: pd.Index) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        chords = pd.DataFrame(self._chords).rename_axis("chord")
        cuts = pd.DataFrame(self._cuts, columns=["chord", "eur_per_capacity", "eur_per_throughput"])
        links = pd.DataFrame(self._links, columns=["chord", "number", "station", "cost_eur"])
        links["station"] = customers[links["station"].to_numpy(int)]
        return chords, cuts.rename_axis("cut"), links.rename_axis("link")
