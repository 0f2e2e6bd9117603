"""Finding the prices at which the search keeps the rows by itself (Dantzig and Wolfe).

A small linear program mixes the plans found so far, so that the mixture meets the rows at the least
cost. Its duals are prices on the totals, at which the search finds the next plan. Whatever the
prices, the least priced cost of any plan, less the most that totals within the rows could pay, is a
lower bound on the cost of every plan that meets the rows.
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import dataclass
from math import inf, sqrt
from typing import Generic, NamedTuple, TypeVar

import pandas as pd

from h2supply.errors import InfeasibleError, NoSolutionInTimeError
from h2supply.solving import solver
from h2supply.solving.deadline import Deadline
from h2supply.supply.constrained.rows import EXACT, Rows, Totals

logger = logging.getLogger(__name__)

Found = TypeVar("Found")

_MOST_ROUNDS = 20
_FIRST_PRICE = 0.05  # the most, as the share of the cost that the whole of a total would pay
_PRICE_GROWTH = 3
_FAR = 1e3  # No total is more than this many times its typical size.


@dataclass(frozen=True, eq=False)
class Priced(Generic[Found]):
    """A plan that the search found at some prices, with its true cost and its totals."""

    found: Found
    cost_eur: float
    totals: Totals
    prices: Totals
    rebate_eur: float = 0  # the most that any totals within the rows would pay at those prices

    @property
    def value_eur(self) -> float:
        """What the lower bound would be at its prices, if no plan cost less at them."""
        paid_eur = sum(float(self.totals[name] @ each) for name, each in self.prices.items())
        return self.cost_eur + paid_eur - self.rebate_eur


Search = Callable[[Totals], tuple[Found, float, Totals]]  # gives a plan, its cost and its totals


class Pricing(NamedTuple, Generic[Found]):
    """The plans of all rounds. It `is_hopeless` if no price made their mixture meet the rows."""

    plans: list[Priced[Found]]
    is_hopeless: bool


def price_rows(
    rows: Rows, free: Priced[Found], search: Search[Found], gap: float, deadline: Deadline
) -> Pricing[Found]:
    """Search from the `free` plan on, until the prices are within the gap.

    The prices are held down at first, and may rise while no mixture meets the rows. If they rise so
    far that the search finds no plan, as when nothing is worth selling, they go half the way back.
    """
    plans, typical = [free], _typical(free.totals)
    low, most_price, high = 0.0, _FIRST_PRICE, inf
    for _ in range(_MOST_ROUNDS):
        try:
            prices, mixed_eur, is_met = _prices(rows, plans, typical, most_price)
            rebate_eur = _rebate_eur(rows, prices, typical)
        except InfeasibleError:
            break
        best_eur = max(plan.value_eur for plan in plans)
        if deadline.has_passed or (is_met and mixed_eur - best_eur <= gap * abs(mixed_eur)):
            break
        try:
            plans.append(Priced(*search(prices), prices, rebate_eur))
        except NoSolutionInTimeError:
            break
        except InfeasibleError:
            if is_met or not low:
                break
            high, most_price = most_price, sqrt(low * most_price)
            continue
        logger.debug("Priced rows: %.0f, mixed %.0f.", plans[-1].value_eur, mixed_eur)
        if not is_met:
            low, most_price = most_price, min(_PRICE_GROWTH * most_price, sqrt(most_price * high))
            if most_price > _FAR:
                return Pricing(plans, is_hopeless=True)
    return Pricing(plans, is_hopeless=False)


def _typical(totals: Totals) -> dict[str, float]:
    """Return for each total an amount whose price would be of the order of the whole cost."""
    sizes = {name: max(float(each.sum()), 1) for name, each in totals.items()}
    if "limit_share" in totals:
        sizes["limit_share"] = max(float(totals["limit_share"].max()), 1)
    return sizes


@solver.by_label()
def _prices(
    rows: Rows, plans: list[Priced[Found]], typical: dict[str, float], most_price: float
) -> tuple[Totals, float, bool]:
    """Return the prices, the cost of the best mixture, and whether that meets the rows.

    A total may stray from the mixture's at `most_price`, which so limits its price.
    """
    model, unit_eur = solver.new_model(), abs(plans[0].cost_eur) / 1000
    numbers = pd.RangeIndex(len(plans), name="plan")
    weight = model.add_variables(0, coords=[numbers], name="weight")
    model.add_constraints(weight.sum() == 1, name="mixture")
    cost = (weight * pd.Series([plan.cost_eur / unit_eur for plan in plans], numbers)).sum()
    strays = []
    for name, first in plans[0].totals.items():
        total = model.add_variables(coords=[first.index], name=name)
        above, below = (
            model.add_variables(0, coords=[first.index], name=f"{name} {side}")
            for side in ("above", "below")
        )
        of_plans = pd.DataFrame([plan.totals[name] for plan in plans], numbers, first.index)
        mixed = (weight * of_plans).sum("plan")
        model.add_constraints(total - mixed - above + below == 0, name=f"mixed {name}")
        strays.append((above.sum() + below.sum()) / typical[name])
    rows.add_to(model)
    model.variables.relax()
    model.add_objective(sum((1000 * most_price * each for each in strays), start=cost))
    outcome = solver.solve(model, EXACT, "Pricing the limits")
    prices = {}
    for name in plans[0].totals:
        duals = model.constraints[f"mixed {name}"].dual.to_pandas()
        duals = duals.where(duals.abs() * typical[name] > 1e-6, 0.0)
        # Rounded, so that plants at the same price share their curves.
        prices[name] = (duals * unit_eur).map(lambda eur: float(f"{eur:.6g}"))
    return prices, outcome.objective * unit_eur, sum(float(each.solution) for each in strays) < 1e-7


def _rebate_eur(rows: Rows, prices: Totals, typical: dict[str, float]) -> float:
    lower = {name: 0 * each for name, each in prices.items()}
    upper = {
        name: 0 * each + (1 if name.startswith("is_") else _FAR * typical[name])
        for name, each in prices.items()
    }
    return -rows.least(lower, upper, {name: -each for name, each in prices.items()})
