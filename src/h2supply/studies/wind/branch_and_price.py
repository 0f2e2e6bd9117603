"""The best network of plants under either policy, with a proven bound.

For any duals μ, not negative where a city may go unserved, no plan earns more than Σμ plus each
site's best gain. Only exact pricing turns that into a bound. Branches limit the number of
plants, or say whether a site serves a city.
"""

import heapq
import logging
import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError, SolveError, listing
from h2supply.solving.deadline import Deadline
from h2supply.studies.wind.bounds import Bounder, Duals
from h2supply.studies.wind.master import Choice, Demands, Pool, choose
from h2supply.studies.wind.pricing import Offers, Rules, exact_offers, quick_offers
from h2supply.studies.wind.problem import UNSERVED, Plan, Problem

log = logging.getLogger(__name__)

# A master solve costs as much as a hundred subgradient steps, so the steps find most columns.
_FIRST_STEPS, _LATER_STEPS = 100, 40
_PATIENCE = 8
_ROUNDING_INTERVAL = 10
_TRANSPORT_WEIGHTS = (1.0, 0.8, 1.0, 0.5, 1.0, 0.1)


@dataclass(order=True)
class _Node:
    priority: float
    rules: Rules = field(compare=False)
    demands: Demands = field(compare=False)
    duals: Duals = field(compare=False)
    bound_eur_per_h: float = field(compare=False)


def branch_and_price(
    problem: Problem, settings: Solver, cutoff_eur_per_h: float = -math.inf
) -> Plan:
    """Return the most profitable network of plants, with a proven upper bound on the profit.

    Under proportional allocation the problem needs a service level. The search also ends, with a
    wider gap, once it proves that no plan earns more than the cutoff.
    """
    return _Search(problem, settings, cutoff_eur_per_h).run()


class _Search:
    def __init__(self, problem: Problem, settings: Solver, cutoff_eur_per_h: float) -> None:
        self.problem, self.settings, self.cutoff_eur_per_h = problem, settings, cutoff_eur_per_h
        self.deadline = Deadline.of(settings)
        self.serve_all = problem.model.policy == "proportional"
        self.pool, self.bounder = Pool(problem), Bounder(problem)
        cities, alone = np.arange(problem.size), np.eye(problem.size, dtype=bool)
        self.pool.add(cities, alone)
        self.alone_eur_per_h = problem.profit_eur_per_h(cities, alone)
        if self.serve_all and (short := np.isinf(self.alone_eur_per_h)).any():
            raise InfeasibleError(
                f"The wind cannot supply {listing(problem.market.cities.index[short])} at a "
                f"service level of {problem.model.service_level:g}, in the hours that a plant "
                "would run. Lower service_level, or check the wind and the prices."
            )
        built = self.serve_all | (self.alone_eur_per_h > 0)
        self.best = Plan(problem, np.where(built, cities, UNSERVED))

    def run(self) -> Plan:
        size = self.problem.size
        duals = np.where(self.best.site_of == UNSERVED, 0, self.alone_eur_per_h)
        sales = self.problem.demand_kg_per_h.sum() * self.problem.model.hydrogen_price_eur_per_kg
        penalty = 2 * (sales + abs(self.best.profit_eur_per_h))  # more than any plan can gain
        demands = Demands(np.full(size, self.serve_all), 0, size, penalty)
        root = _Node(0, Rules.none(size), demands, Duals(duals), math.inf)
        queue, bound, nodes = [root], -math.inf, 0
        while queue:
            node = heapq.heappop(queue)
            choice = None if self._settled(node) else self._relax(node)
            nodes += 1
            if choice and node is root and not self._settled(node):
                with suppress(SolveError):  # out of time; branching finds whole plans as well
                    self._master(node, whole=True)
            children = _branch(node, choice) if choice and not self._settled(node) else []
            if not children:
                bound = max(bound, node.bound_eur_per_h)
            for child in children:
                heapq.heappush(queue, child)
        profit = self.best.profit_eur_per_h
        cut_short = self._late and bound > self._to_beat_eur_per_h + self._allowed_eur_per_h
        plan = self.best.bounded(max(bound, profit), cut_short)
        log.debug("%d nodes, %d columns, gap %.2g.", nodes, len(self.pool.columns.sites), plan.gap)
        if plan.timed_out:
            log.warning(
                "wind.solver.time_limit_s ran out at %.2f EUR/h; the optimum is at most %.2f.",
                profit,
                bound,
            )
        return plan

    @property
    def _late(self) -> bool:
        return self.deadline.has_passed

    @property
    def _to_beat_eur_per_h(self) -> float:
        return max(self.best.profit_eur_per_h, self.cutoff_eur_per_h)

    @property
    def _allowed_eur_per_h(self) -> float:
        relative = self.settings.gap * abs(self._to_beat_eur_per_h)
        return max(relative, self.problem.rounding_eur_per_h)

    def _settled(self, node: _Node) -> bool:
        """Return whether the node cannot beat the best plan, or has a bound when time is up."""
        beaten = node.bound_eur_per_h <= self._to_beat_eur_per_h + self._allowed_eur_per_h
        return beaten or (self._late and math.isfinite(node.bound_eur_per_h))

    def _relax(self, node: _Node) -> Choice | None:
        """Generate columns until the node's bound meets the master's value, or the best plan's."""
        choice = None
        while True:
            relaxed = choice.value_eur_per_h if choice else -math.inf
            estimate = self._descend(node, relaxed, _LATER_STEPS if choice else _FIRST_STEPS)
            close = max(self._to_beat_eur_per_h, relaxed) + self._allowed_eur_per_h / 2
            if estimate <= close or self._late:
                self._prove(node, node.duals)
            if self._settled(node) or node.bound_eur_per_h <= close:
                return choice
            choice = self._master(node)
            if self._settled(node) or choice.duals is None:
                return choice
            found = self._prove(node, node.demands.signed(choice.duals))
            if (
                not found
                or node.bound_eur_per_h <= choice.value_eur_per_h + self._allowed_eur_per_h / 2
            ):
                return choice

    def _descend(self, node: _Node, relaxed: float, steps: int) -> float:
        """Move the node's duals by Polyak's subgradient steps.

        Return an estimate of the bound that they give, in EUR/h, which proves nothing.
        """
        duals, lowest, reach, stalled = node.duals, math.inf, 1.5, 0
        for step in range(steps):
            weight = _TRANSPORT_WEIGHTS[step % len(_TRANSPORT_WEIGHTS)]
            self._keep(quick_offers(self.problem, duals, node.rules, weight))
            offers = self._known_offers(node, duals)
            estimate = node.demands.worth_eur_per_h(duals) + offers.gain_eur_per_h.sum()
            stalled += 1
            if estimate < lowest:
                node.duals, lowest, stalled = duals, estimate, 0
            elif stalled % _PATIENCE == 0:
                reach /= 2
            if step % _ROUNDING_INTERVAL == _ROUNDING_INTERVAL - 1:
                self._round(duals)
            target = max(relaxed, self.best.profit_eur_per_h)
            slope = _subgradient(node.demands, duals, offers)
            if estimate <= target + self._allowed_eur_per_h / 4 or not slope.any() or self._late:
                break
            move = slope * reach * (estimate - target) / (slope @ slope)
            duals = node.demands.signed(Duals(duals.cities + move[:-1], duals.plant + move[-1]))
        return lowest

    def _known_offers(self, node: _Node, duals: Duals) -> Offers:
        columns = self.pool.columns
        gain = columns.profit_eur_per_h - duals.of(columns.members)
        rows = np.flatnonzero(gain > 0)
        rows = rows[node.rules.allow(columns.sites[rows], columns.members[rows])]
        offers = Offers(np.zeros_like(node.rules.must), np.zeros(self.problem.size))
        offers.accept(columns.sites[rows], columns.members[rows], gain[rows])
        return offers

    def _prove(self, node: _Node, duals: Duals) -> int:
        """Lower the node's bound by exact pricing, and return how many new columns that found."""
        tolerance = self._allowed_eur_per_h / (4 * self.problem.size)
        offers, ceiling = exact_offers(self.bounder, duals, node.rules, tolerance, self.deadline.at)
        bound = node.demands.worth_eur_per_h(duals) + float(ceiling.sum())
        node.bound_eur_per_h = min(node.bound_eur_per_h, bound)
        return self._keep(offers)

    def _keep(self, offers: Offers) -> int:
        sites = np.flatnonzero(offers.gain_eur_per_h > 0)
        return self.pool.add(sites, offers.members[sites])

    def _master(self, node: _Node, whole: bool = False) -> Choice:
        columns = self.pool.columns
        columns = columns.where(node.rules.allow(columns.sites, columns.members))
        # An LP that is cut short has no duals, and these take a fraction of a second.
        settings = (self.deadline if whole else Deadline()).limiting(self.settings, 0.1)
        choice = choose(columns, node.demands, settings, whole)
        built = choice.columns.where(choice.weights > 0.5 + 1e-6)
        self._consider(Plan.of(self.problem, built.sites, built.members))
        return choice

    def _round(self, duals: Duals) -> None:
        """Take known plants greedily by their gain, and skip those that overlap the ones taken."""
        columns = self.pool.columns
        gain = columns.profit_eur_per_h - duals.of(columns.members)
        rows, taken = np.argsort(-gain), []
        rows = rows[self.serve_all | (columns.profit_eur_per_h[rows] > 0)]
        while len(rows):
            taken.append(rows[0])
            rows = rows[~columns.members[:, columns.members[rows[0]]][rows].any(axis=1)]
        self._consider(Plan.of(self.problem, columns.sites[taken], columns.members[taken]))

    def _consider(self, plan: Plan) -> None:
        complete = not self.serve_all or (plan.site_of != UNSERVED).all()
        if complete and plan.profit_eur_per_h > self.best.profit_eur_per_h:
            self.best = plan


def _subgradient(demands: Demands, duals: Duals, offers: Offers) -> np.ndarray:
    """Return the subgradient for each city's dual, followed by that for the plants' dual.

    For a city it is the number of offers that serve it, less one. For the plants it is how far the
    number of offers lies outside its limits.
    """
    built = offers.gain_eur_per_h > 0
    cities = offers.members[built].sum(axis=0) - 1
    cities[(cities < 0) & (duals.cities <= 0) & ~demands.required] = 0
    fewest = demands.most_plants if duals.plant > 0 else demands.fewest_plants
    most = demands.fewest_plants if duals.plant < 0 else demands.most_plants
    return np.append(cities, built.sum() - np.clip(built.sum(), fewest, most))


def _branch(node: _Node, choice: Choice) -> list[_Node]:
    """Return the two children of a node, or none if its choice of plants is whole.

    Branch on a fractional number of plants, else on the most fractional site, else on the most
    fractional service of a city by a site.
    """
    node, demands = replace(node, priority=-node.bound_eur_per_h), node.demands
    count = float(choice.weights.sum())
    # Where only a corner of the map is divided, a limit on the count just moves the fraction.
    widespread = choice.weights[choice.weights > 1 - 1e-6].sum() < count / 2
    within = demands.fewest_plants < count < demands.most_plants
    if widespread and within and abs(count - round(count)) > 1e-6:
        return [
            replace(node, demands=replace(demands, most_plants=math.floor(count))),
            replace(node, demands=replace(demands, fewest_plants=math.ceil(count))),
        ]
    service = choice.service()
    doubt = np.minimum(service, 1 - service)
    if doubt.max() < 1e-6:
        return []
    doubt += np.diag(doubt.diagonal() > 1e-6)
    site, city = np.unravel_index(doubt.argmax(), doubt.shape)
    apart, must, may = node.rules.may.copy(), node.rules.must.copy(), node.rules.may.copy()
    required = demands.required.copy()
    apart[site, city] = False
    may[:, [site, city]] = False
    may[site, [site, city]] = must[site, city] = required[[site, city]] = True
    return [
        replace(node, rules=Rules(must, may), demands=replace(demands, required=required)),
        replace(node, rules=Rules(node.rules.must, apart)),
    ]
