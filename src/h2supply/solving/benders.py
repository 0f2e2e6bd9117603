"""Solving a long linear program with its few sizes apart from its many hours (Benders).

A size stands in a row of every hour, which makes each step of the simplex method slow. With the
sizes held, the rest is quick, and its reduced costs give a plane under the cost at any other sizes.
A tiny program over those planes gives a lower bound, and near the best sizes the next to try.
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from h2supply.errors import InfeasibleError, NoSolutionInTimeError
from h2supply.solving.deadline import Deadline
from h2supply.solving.editable import EditableProgram, Solution

logger = logging.getLogger(__name__)

_MOST_TRIALS = 150
_FIRST_RADIUS, _NEAR_RADIUS, _LEAST_RADIUS = 0.3, 0.12, 1e-3  # in typical sizes
_SHRINK, _GROW = 0.7, 1.8
_PRICE_STEP, _MOST_PRICE_STEPS = 10, 3
_BOXES = (0, 0.004, 0.03, inf)  # within which a solution without any slack is looked for
_NOISE = 1e-7


@dataclass(frozen=True, eq=False)
class _Trial:
    sizes: np.ndarray
    running: float  # the cost of all but the sizes and the slack
    slack: float
    values: np.ndarray


@dataclass(eq=False)
class _Known:
    """What has been found for one set of bounds on the hours."""

    slack_price: float
    radius: float
    price_steps: int = 0
    trials: list[_Trial] = field(default_factory=list)
    planes: list[np.ndarray] = field(default_factory=list)  # the slopes, and then the intercept


class SizesApart:
    """Solves a program whose `sizes` are these columns, each with a `typical` value to start from.

    The columns `slack` are held at zero in the program. At `slack_price` they keep it feasible at
    sizes that are too small. What is learnt holds for any costs and bounds of the sizes.
    """

    def __init__(
        self,
        program: EditableProgram,
        sizes: np.ndarray,
        typical: np.ndarray,
        slack: np.ndarray,
        slack_price: float,
    ) -> None:
        self._program, self._sizes, self._typical = program, sizes, typical
        self._slack, self._first_price = slack, slack_price
        self._known: dict[int, _Known] = {}
        self._last, self._first_radius = typical, _FIRST_RADIUS
        arrays = program.arrays
        others = np.add.reduceat(~np.isin(arrays.columns, sizes), arrays.starts[:-1])
        self._own_rows = np.flatnonzero(others == 0)  # which hold nothing but sizes

    def solve(
        self, deadline: Deadline, gap: float, offset: float = 0, enough: float = inf
    ) -> Solution:
        """Return a solution within the share `gap` of its cost plus `offset`, and a bound.

        It stops early at a bound of `enough`, or at the deadline if it has a solution by then.
        """
        known = self._known.setdefault(self._key(), _Known(self._first_price, self._first_radius))
        best = min(filter(self._is_allowed, known.trials), key=self._cost_in(known), default=None)
        cost_of, bound = self._cost_in(known), -inf
        best = best or self._tried(known, self._nearest_allowed(), deadline)
        for _ in range(_MOST_TRIALS):
            bound, tolerance = (
                self._least(known, None)[0],
                max(gap, 1e-8) * abs(cost_of(best) + offset),
            )
            if bound >= enough:
                break
            if cost_of(best) - bound <= tolerance:
                if best.slack <= _NOISE or known.price_steps == _MOST_PRICE_STEPS:
                    break
                known.slack_price, known.price_steps = (
                    _PRICE_STEP * known.slack_price,
                    known.price_steps + 1,
                )
                best = min(filter(self._is_allowed, known.trials), key=cost_of)
                continue
            try:
                best = self._improved(known, best, tolerance, deadline)
            except NoSolutionInTimeError:
                break
        self._last = best.sizes
        if best.slack > _NOISE:
            return self.without_slack(best.sizes, deadline)._replace(bound=bound)
        return Solution(cost_of(best), min(bound, cost_of(best)), best.values, np.empty(0))

    def start_from(self, sizes: np.ndarray) -> None:
        """Try these sizes first, which are thought to be near the best."""
        self._last, self._first_radius = sizes, _NEAR_RADIUS

    def known_bound(self) -> float:
        """Return the bound that the planes give already, without any further solve."""
        known = self._known.get(self._key())
        return self._least(known, None)[0] if known and known.planes else -inf

    def without_slack(self, sizes: np.ndarray, deadline: Deadline) -> Solution:
        """Return the best solution at these sizes, or else at the nearest that have one."""
        program = self._program
        lower, upper = program.arrays.lower[self._sizes], program.arrays.upper[self._sizes]
        for share in _BOXES:
            ends = (np.clip(sizes + side * share * self._typical, lower, upper) for side in (-1, 1))
            with suppress(InfeasibleError), program.within(self._sizes, *ends):
                return program.solve(deadline)._replace(bound=-inf)
        raise InfeasibleError("No sizes meet all the constraints.")

    def _improved(
        self, known: _Known, best: _Trial, tolerance: float, deadline: Deadline
    ) -> _Trial:
        """Try the sizes that the planes favour near the best. Go further only where that paid."""
        cost_of = self._cost_in(known)
        believed, sizes = self._least(known, best.sizes)
        hoped = cost_of(best) - believed
        if hoped < tolerance / 4:  # Only what lies further away keeps the bound low.
            known.radius *= 2
            return best
        trial = self._tried(known, sizes, deadline)
        gained = cost_of(best) - cost_of(trial)
        if gained > 0.5 * hoped:
            known.radius *= _GROW
        elif gained <= 0:
            known.radius = max(_SHRINK * known.radius, _LEAST_RADIUS)
        return trial if gained > 0 else best

    def _tried(self, known: _Known, sizes: np.ndarray, deadline: Deadline) -> _Trial:
        program, costs = self._program, self._program.arrays.cost[self._sizes]
        program.set_cost(self._slack, known.slack_price)
        with program.within(self._sizes, sizes, sizes), program.within(self._slack, 0, inf):
            found = program.solve(deadline)
        logger.debug("Sizes %s cost %.0f.", sizes.round(1), found.cost)
        slopes, slack = found.reduced_costs[self._sizes] - costs, found.values[self._slack].sum()
        rest = found.cost - costs @ sizes
        known.planes.append(np.append(slopes, rest - slopes @ sizes))
        known.trials.append(_Trial(sizes, rest - known.slack_price * slack, slack, found.values))
        return known.trials[-1]

    def _least(self, known: _Known, near: np.ndarray | None) -> tuple[float, np.ndarray]:
        """Return the least cost on the planes, and its sizes: anywhere, or within the radius."""
        arrays, typical, planes = self._program.arrays, self._typical, np.array(known.planes)
        lower, upper = arrays.lower[self._sizes], arrays.upper[self._sizes]
        if near is not None:
            step = known.radius * typical
            lower, upper = np.maximum(lower, near - step), np.minimum(upper, near + step)
        costs = arrays.cost[self._sizes] * typical
        unit = max(np.abs(costs).max(), np.abs(planes[:, -1]).min(), 1) / 1000
        rows, ends = self._rows()
        found = linprog(
            np.append(costs / unit, 1),
            np.block(
                [
                    [planes[:, :-1] * typical / unit, -np.ones((len(planes), 1))],
                    [rows, np.zeros((len(rows), 1))],
                ]
            ),
            np.append(-planes[:, -1] / unit, ends),
            bounds=[*zip(lower / typical, upper / typical, strict=True), (None, None)],
        )
        if not found.success:  # The planes do not yet close in every direction.
            return -inf, self._last if near is None else near
        return found.fun * unit, np.clip(found.x[:-1] * typical, lower, upper)

    def _nearest_allowed(self) -> np.ndarray:
        """Return the sizes nearest to the last best that meet their own bounds and rows."""
        arrays, count, (rows, ends) = self._program.arrays, len(self._sizes), self._rows()
        lower, upper = arrays.lower[self._sizes], arrays.upper[self._sizes]
        one, last = np.eye(count), self._last / self._typical
        found = linprog(
            np.repeat([0, 1], count),
            np.block([[one, -one], [-one, -one], [rows, 0 * rows]]),
            np.concatenate([last, -last, ends]),
            bounds=[
                *zip(lower / self._typical, upper / self._typical, strict=True),
                *[(0, None)] * count,
            ],
        )
        if not found.success:
            raise InfeasibleError("No sizes meet the constraints on them.")
        return np.asarray(np.clip(found.x[:count] * self._typical, lower, upper))

    def _rows(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows on the sizes alone as `rows @ sizes ≤ ends`, in typical sizes."""
        arrays, own = self._program.arrays, self._own_rows
        entries = arrays.coefficients, arrays.columns, arrays.starts
        matrix = sparse.csr_array(entries, (len(arrays.row_lower), len(arrays.cost)))
        rows = matrix[own][:, self._sizes].toarray() * self._typical
        rows, ends = (
            np.vstack([rows, -rows]),
            np.append(arrays.row_upper[own], -arrays.row_lower[own]),
        )
        is_limit = np.isfinite(ends) & rows.any(axis=1)
        scale = np.abs(rows[is_limit]).max(axis=1, initial=0)
        return rows[is_limit] / scale[:, None], ends[is_limit] / scale

    def _is_allowed(self, trial: _Trial) -> bool:
        arrays, (rows, ends) = self._program.arrays, self._rows()
        is_within = (arrays.lower[self._sizes] <= trial.sizes) & (
            trial.sizes <= arrays.upper[self._sizes]
        )
        return bool(is_within.all() and (rows @ (trial.sizes / self._typical) <= ends + 1e-9).all())

    def _cost_in(self, known: _Known) -> Callable[[_Trial], float]:
        costs = self._program.arrays.cost[self._sizes]
        return lambda trial: costs @ trial.sizes + trial.running + known.slack_price * trial.slack

    def _key(self) -> int:
        """Return a hash of all bounds but those on the sizes."""
        arrays = self._program.arrays
        columns = (np.delete(each, self._sizes) for each in (arrays.lower, arrays.upper))
        rows = (np.delete(each, self._own_rows) for each in (arrays.row_lower, arrays.row_upper))
        return hash(b"".join(each.tobytes() for each in (*columns, *rows)))
