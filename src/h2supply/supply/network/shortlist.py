"""A bound on a large network from its relaxation, and the lines and plants that this points to."""

import numpy as np
import pandas as pd

from h2supply.facility_location.curve import Curve
from h2supply.facility_location.network_design import Design, Lines, penalties_eur, relax
from h2supply.solving.deadline import Deadline
from h2supply.supply.cost import sunk
from h2supply.supply.network.master import NetworkMaster
from h2supply.supply.plant.envelope import envelope
from h2supply.supply.plant.operation import CurvePlanner
from h2supply.supply.plant.planners import PlantOption

Offer = tuple[pd.DataFrame, list[str]]  # lines, and the places at which a plant may stand

_FINEST = 1e-4  # of the cost, for the plants' curves
_LEAST_LOAD = 1e-6  # of the smallest demand, at which a plant's curve begins


class Shortlists:
    """The relaxation knows nothing of limits or a hook, so its bound holds under any."""

    def __init__(self, master: NetworkMaster, gap: float, deadline: Deadline) -> None:
        self._master, tolerance = master, max(gap / 20, _FINEST)
        lines, demand = master.lines, master.problem.demand_kg_per_day.to_numpy(float)
        options = dict.fromkeys(master.options.values())
        curves = {option: _curve(option, demand, tolerance) for option in options}
        amounts = ("most_throughput", "fixed_eur", "eur_per_throughput")
        design = Design(
            demand,
            len(master.places),
            Lines(
                lines["pipe"].to_numpy(int),
                *master.ends(lines),
                *(lines[name].to_numpy(float) for name in amounts),
            ),
            master.places.get_indexer(list(master.options)),
            master.opening_eur[list(master.options)].to_numpy(float),
            [curves[option] for option in master.options.values()],
            sunk.fixed_eur(master.problem),
        )
        dual = relax(design, deadline)
        self.bound_eur, self._usage = dual.bound_eur, dual.usage
        self._penalties_eur = penalties_eur(design, dual)

    def habitual(self, least_share: float, is_limited: bool) -> Offer:
        """Return what the relaxation builds in this share of its answers, and works' own plants.

        Its flows may part where a plan's do not, so each such line is offered one size wider too.
        A plan that `is_limited` by rows may need a plant anywhere, and any line of those pipes.
        """
        master = self._master
        lines, plants = self._split(self._usage >= least_share)
        is_used = pd.Series(master.lines.index.isin(lines.index), master.lines.index)
        narrower_is_used = is_used.groupby([master.lines["from"], master.lines["to"]]).shift()
        wanted = {*plants, *master.problem.offtakers.index}
        if is_limited:
            lines = master.lines[master.lines["pipe"].isin(lines["pipe"])]
            return lines, list(master.options)
        lines = master.lines[is_used | narrower_is_used.eq(True)]
        return lines, [place for place in master.options if place in wanted]

    def within(self, cost_eur: float) -> Offer:
        """Return all that a plan could have if it costs less than this."""
        return self._split(self.bound_eur + self._penalties_eur < cost_eur)

    def _split(self, is_chosen: np.ndarray) -> Offer:
        of_lines, of_plants = np.split(is_chosen, [len(self._master.lines)])
        return self._master.lines[of_lines], list(pd.Index(self._master.options)[of_plants])


def _curve(option: PlantOption, demand: np.ndarray, tolerance: float) -> Curve:
    """Return a curve under a plant's yearly cost, by its throughput."""
    planner, limits = option
    assert isinstance(planner, CurvePlanner)
    most = min(option.max_load, demand.sum())
    least = min(demand.min(), most)
    for load in np.geomspace(least, most, 5):
        planner.refine(load, limits, tolerance)
    eur_per_load = abs(planner.size(most, limits).cost_eur) / most
    return envelope(
        planner, limits, (_LEAST_LOAD * least, most), max(tolerance * eur_per_load, 1e-9)
    )
