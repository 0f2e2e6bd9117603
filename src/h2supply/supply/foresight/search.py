"""The cheapest build-out of one tree, and a bound under the cost of any other.

A small tree goes to the master whole, whose chords and cuts are refined until the gap is proven.
For a large one, a Lagrangian relaxation gives the bound and a shortlist. On that the master first
chooses what to build, while buyers may be served in shares, and then gives each buyer one supplier.
"""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from math import inf

import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, InputError, NoSolutionInTimeError, listing
from h2supply.facility_location.growth.relaxation import Relaxation
from h2supply.process import without_warnings
from h2supply.solving.deadline import Deadline, too_late
from h2supply.solving.solver import GAP_ROUNDING, relative_gap
from h2supply.supply.choose import choose_stations
from h2supply.supply.foresight import shortlist
from h2supply.supply.foresight.costs import Planners
from h2supply.supply.foresight.master import Answer, TreeMaster
from h2supply.supply.foresight.network import Network
from h2supply.supply.foresight.plans import Built, plans_of
from h2supply.supply.foresight.stock import Stock
from h2supply.supply.foresight.tables import LABEL, Offer
from h2supply.supply.foresight.tree import Tree
from h2supply.supply.solution import limits
from h2supply.supply.solve import solve_supply

logger = logging.getLogger(__name__)

_FEW = 600  # ways and sales in all steps, which the master takes whole
_AT_A_PINCH = 20_000  # which it takes if no shortlist has a plan
_MOST_ROUNDS, _MOST_POLISHES = 30, 8
_ROUGH_GAP = 0.01  # of the first master on coarse chords
# The shortlist is no proof, so its master need not be exact. With chosen stations that would take
# many minutes, so there the gap grows with the steps.
_SHORTLIST_GAP, _GAP_PER_STEP, _WIDEST_GAP = 0.005, 0.002, 0.015
_HABITS = (0.1, 0.01, 1e-4)  # the least share of a shortlisted holding, in one try after the other
_MARGIN = 1e-6  # of a limit, which a solver's rounding does not reach


class NoBuildOutError(InputError):
    """No build-out meets the demand and the limits."""


@dataclass(frozen=True, eq=False)
class Found:
    """What is decided for each step of a tree, and a bound on the expected present cost."""

    built: Sequence[Built]
    bound_eur: float
    timed_out: bool


def best_build_out(
    tree: Tree, planners: Planners, solver: Solver, is_proof_needed: bool = True
) -> Found:
    """Return the cheapest that was found. Raise a `NoBuildOutError` if there is none.

    If no proof is needed, a large tree of one step is solved no more exactly than one of several.
    """
    search = _Search(Stock(tree, planners), planners, solver)
    if not is_proof_needed:
        solver = solver.model_copy(update={"gap": max(solver.gap, _SHORTLIST_GAP)})
    if search.size <= _FEW:
        search.by_master()
    elif found := _as_one_plan(search.stock, solver):
        return found
    else:
        search.by_relaxation()
        if search.best is None and search.size <= _AT_A_PINCH:
            search.by_master()
    return search.result()


def _as_one_plan(stock: Stock, solver: Solver) -> Found | None:
    """Return the plan for a tree of one step, unless that changes a station's carrier or fails."""
    step, *others = stock.tree.steps
    if others:
        return None
    with suppress(InputError), without_warnings():
        if step.choice:
            plan = choose_stations(step.choice, solver, step.works)
        else:
            plan = solve_supply(step.problem, solver, works=step.works)
        built, bound_eur = Built.of_plan(plan), (plan.sales or plan).bound_eur
        if set(built.sizes) <= set(stock.catalogue):
            return Found([built], step.weight * bound_eur, (plan.sales or plan).timed_out)
    return None


class _Search:
    """The best build-out so far and a bound, both as the stock weights them."""

    def __init__(self, stock: Stock, planners: Planners, solver: Solver) -> None:
        self.stock, self.planners, self.gap = stock, planners, solver.gap
        self.deadline = Deadline.of(solver)
        self.master = TreeMaster(stock, solver, self.deadline)
        self.size = sum(len(c.ways) + (len(c.sales) if c.choice else 0) for c in stock.costs)
        self.best: list[Built] | None = None
        self.cost_eur, self.bound_eur = inf, -inf
        self._is_proven_impossible = False

    def by_master(self) -> None:
        """Solve the master on everything, and refine it until its bound proves the best plan."""
        master, gap, excess = (
            self.master,
            max(_ROUGH_GAP, self.gap / 2),
            0 * self.stock.fixed_shares,
        )
        for _ in range(_MOST_ROUNDS):
            try:
                answer = master.solve(partial(shortlist.everything, master), gap, excess)
            except InfeasibleError:
                self._is_proven_impossible = master.is_relaxation and not excess.any()
                return
            except NoSolutionInTimeError:
                return
            if master.is_relaxation and not excess.any():
                self.bound_eur = max(self.bound_eur, answer.bound_eur)
            cost_eur, is_refined = master.refine(answer, self.gap / 4)
            needed = self._consider(answer, cost_eur)
            if self._is_done or self.deadline.has_passed:
                return
            if not is_refined and gap <= self.gap / 2:
                if not (needed > excess).any():
                    return
                excess = needed.clip(lower=excess)  # Plans use more than the master knows of.
            gap = self.gap / 2

    def by_relaxation(self) -> None:
        master, network = self.master, Network(self.stock)
        relaxed = Relaxation(network.arrays(master.needs))
        self.bound_eur = relaxed.bound(self.deadline.halfway)
        logger.debug("The relaxation proves %.0f.", self.bound_eur)
        relaxed.settle(self.deadline.halfway)
        for least in _HABITS:
            excess = 0 * self.stock.fixed_shares
            with suppress(InfeasibleError, NoSolutionInTimeError):
                for _ in range(_MOST_POLISHES):
                    offer = partial(shortlist.habitual, master, network, relaxed, least)
                    needed = self._on_shortlist(offer, excess)
                    if self.best is not None:
                        return
                    excess = needed.clip(lower=excess)

    def result(self) -> Found:
        is_late = self.deadline.has_passed
        if self.best is not None:
            bound_eur = -inf if self.stock.rising_price else self.bound_eur
            return Found(self.best, bound_eur * self.stock.total_weight, is_late)
        if is_late:
            raise too_late(LABEL)
        lead = (
            "No build-out can meet"
            if self._is_proven_impossible
            else "No build-out was found that meets"
        )
        if names := [f"supply.limits.{name}" for name in self.stock.limits["name"].unique()]:
            raise NoBuildOutError(
                f"{lead} {listing(names)} and the demand of every future. What is built stays, so "
                "a limit on a later step holds for the earlier ones too. Ease a limit."
            )
        raise NoBuildOutError(
            f"{lead} the demand of every future, with one supplier per station. Add sites or "
            "candidates, or raise the plants' max_mw or supply.transport.max_driving_h."
        )

    @property
    def _is_done(self) -> bool:
        proven = relative_gap(self.cost_eur, min(self.bound_eur, self.cost_eur))
        return self.best is not None and proven <= self.gap + GAP_ROUNDING

    def _on_shortlist(self, offer: Callable[[], Offer], excess: pd.Series) -> pd.Series:
        master, gap = self.master, _SHORTLIST_GAP
        if self.stock.are_chosen:
            gap = min(max(gap, _GAP_PER_STEP * len(self.stock.costs)), _WIDEST_GAP)
        sketch = master.solve(offer, gap, excess, is_relaxed=True)
        master.refine(sketch, self.gap / 4)
        try:
            answer = master.solve(
                partial(shortlist.around, self.stock, sketch, offer()), gap / 3, excess
            )
        except InfeasibleError:  # Whole buyers do not fit where their shares did.
            answer = master.solve(offer, gap, excess)
        return self._consider(answer, master.refine(answer, self.gap / 4)[0])

    def _consider(self, answer: Answer, cost_eur: float) -> pd.Series:
        """Keep the answer if it is the best so far, with other sizes if it breaks a limit.

        Return what had to be set aside of each limit, since plans used more than the master knew.
        """
        master, rows = self.master, self.stock.limits
        excess = 0 * self.stock.fixed_shares
        with suppress(InfeasibleError, NoSolutionInTimeError):
            for polish in range(_MOST_POLISHES):
                if cost_eur >= self.cost_eur:
                    break
                built = master.built(answer)
                values = self._values(built)
                is_kept = [
                    limits.is_kept(*each) for each in zip(rows["terms"], values, strict=True)
                ]
                if all(is_kept):
                    self.best, self.cost_eur = built, cost_eur
                    break
                if polish:
                    unforeseen = (values / rows["scale"] - answer.usage).clip(lower=0)
                    excess += (1.02 * unforeseen + _MARGIN).mask(is_kept, 0)
                margin = _MARGIN * (rows["of"] == "investment_eur")
                answer = master.solve(
                    partial(shortlist.around, self.stock, answer), self.gap / 10, excess + margin
                )
                cost_eur, _ = master.refine(answer, self.gap / 4)
        return excess

    def _values(self, built: list[Built]) -> pd.Series:
        """Return what the plans of this build-out come to in each limit."""
        rows = self.stock.limits
        plans = plans_of(self.stock.tree, built, self.planners) if len(rows) else []
        of_steps = [limits.values(plan) if plan else pd.Series() for plan in plans]
        values = [of_steps[row.step].get(row.name, 0) for row in rows.itertuples()]
        return pd.Series(values, rows.index, float)
