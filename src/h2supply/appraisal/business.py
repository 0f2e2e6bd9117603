"""A plan's cash flow at a price, and the figures that follow from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from h2supply import files
from h2supply.appraisal.outlays import outlays
from h2supply.config.appraisal import Business
from h2supply.errors import InputError
from h2supply.supply.results.formats import WORKS_FOLDER
from h2supply.supply.results.result import Result
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.ledger import take_or_pay_eur

FILES = ("business.json", "cash_flow.csv")
_MOST_EUR_PER_KG = 1e9


@dataclass(frozen=True, eq=False)
class Case:
    """The business case of one plan, or of the years of a pathway in their order."""

    plans: Sequence[Plan]
    terms: Business

    @property
    def wacc(self) -> float:
        return self.plans[0].problem.wacc

    @cached_property
    def of_works(self) -> "Case | None":
        """The business case of the industrial offtakers, or None if no year has any.

        It starts in the first year that has any, and is made of the years that have them.
        """
        first = next((at for at, plan in enumerate(self.plans) if plan.works), None)
        if first is None:
            return None
        works = [plan.works for plan in self.plans[first:] if plan.works]
        price = {"price_eur_per_kg": self.terms.works_price_eur_per_kg}
        return Case(works, self.terms.model_copy(update=price))

    @property
    def npv_eur(self) -> float | None:
        price = self.terms.price_eur_per_kg
        return None if price is None else self._npv_eur(price, self.terms.premium_eur_per_kg)

    @cached_property
    def break_even_eur_per_kg(self) -> float | None:
        return _root(lambda price: self._npv_eur(price, self.terms.premium_eur_per_kg))

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        """The cash flow by year, in EUR, at the selling price or else at the break-even price."""
        price = self.terms.price_eur_per_kg
        price = self.break_even_eur_per_kg or 0 if price is None else price
        table = self._outlays[0].assign(**self._flows(price, self.terms.premium_eur_per_kg))
        table["cumulative_eur"] = table["net_eur"].cumsum()
        table["discounted_eur"] = table["net_eur"] * self._discount
        first = ["sold_kg", "revenue_eur", "premium_eur"]
        table = table[first + [name for name in table if name not in first]] + 0.0
        if len(self.plans) > 1:
            table.insert(0, "calendar_year", table.index + self.plans[0].problem.year)
        return table

    def summary(self) -> dict[str, Any]:
        last, terms, has_price = self.plans[-1], self.terms, self.terms.price_eur_per_kg is not None
        net, by_kind = self.cash_flow["net_eur"].to_numpy(), self._outlays[1]
        return {
            "npv_eur": self.npv_eur,
            "irr": irr(net, self.wacc) if has_price else None,
            "payback_year": _payback_year(net) if has_price else None,
            "break_even_eur_per_kg": self.break_even_eur_per_kg,
            **self._beside_diesel(),
            "cost_eur_per_kg": last.cost_eur_per_kg,
            "investment_eur": by_kind.iloc[0].to_dict(),
            "later_investment_eur": by_kind.iloc[1:].sum().to_dict(),
            "take_or_pay_eur_per_year": take_or_pay_eur(last),
            "wacc": self.wacc,
            "is_of_works": last.problem.stations.empty,
            "settings": terms.model_dump(mode="json"),
        }

    def _beside_diesel(self) -> dict[str, float | None]:
        keys = ["diesel_parity_eur_per_kg", "premium_for_parity_eur_per_kg"]
        keys += [
            "diesel_eur_per_100km",
            "hydrogen_eur_per_100km",
            "support_for_parity_eur_per_year",
        ]
        diesel, even = self.terms.diesel, self.break_even_eur_per_kg
        if not diesel or self.plans[0].problem.stations.empty:
            return dict.fromkeys(keys)
        diesel_eur = diesel.eur_per_litre * diesel.litres_per_100km
        parity = diesel.parity_eur_per_kg
        premium = _root(lambda premium: self._npv_eur(parity, premium))
        premium = 0.0 if self._npv_eur(parity, 0) >= 0 else premium
        hydrogen_eur = None if even is None else even * diesel.kg_per_100km
        support_eur = None if premium is None else premium * float(self.cash_flow["sold_kg"].max())
        values = parity, premium, diesel_eur, hydrogen_eur, support_eur
        return dict(zip(keys, values, strict=True))

    @cached_property
    def _outlays(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        return outlays(self.plans, self.terms)

    @cached_property
    def _discount(self) -> np.ndarray:
        return (1 + self.wacc) ** -np.arange(len(self._outlays[0]), dtype=float)

    def _flows(self, price: float, premium: float) -> dict[str, np.ndarray]:
        out = {str(name): column.to_numpy() for name, column in self._outlays[0].items()}
        sold_kg, until = out["sold_kg"], self.terms.premium_years
        is_paid = np.arange(len(sold_kg)) <= (len(sold_kg) if until is None else until)
        earned = {"revenue_eur": price * sold_kg, "premium_eur": premium * sold_kg * is_paid}
        margin = sum(earned.values()) - out["variable_eur"] - out["fixed_eur"]
        # With losses carried forward, all that has been taxed is the highest total so far.
        taxed = np.maximum.accumulate((margin - out["depreciation_eur"]).cumsum().clip(min=0))
        tax = self.terms.tax_rate * np.diff(taxed, prepend=0)
        capital = out["grants_eur"] + out["residual_eur"] - out["investment_eur"]
        return earned | {"tax_eur": tax, "net_eur": margin - tax + capital}

    def _npv_eur(self, price: float, premium: float) -> float:
        return float(self._flows(price, premium)["net_eur"] @ self._discount)


def irr(net: np.ndarray, near: float) -> float | None:
    """Return the internal rate of return of a yearly cash flow, or None if it has none.

    Renewals can give a cash flow several such rates. The one nearest to `near` is returned.
    """
    net = np.where(np.abs(net) > 1e-12 * np.abs(net).max(), net, 0)
    if np.abs(net).max() < 0.01 or net.min() >= 0 or net.max() <= 0:
        return None
    growth = np.roots(net)
    rates = growth[(np.abs(growth.imag) < 1e-9) & (growth.real > 1e-9)].real - 1
    return float(rates[np.abs(rates - near).argmin()]) if len(rates) else None


def _payback_year(net: np.ndarray) -> int | None:
    """Return the year from which the undiscounted total is never below zero, or None."""
    behind = np.flatnonzero(net.cumsum() < -1e-9 * np.abs(net).sum())
    year = int(behind.max(initial=-1)) + 1
    return year if year < len(net) else None


def _root(rising: Callable[[float], float]) -> float | None:
    if not rising(-_MOST_EUR_PER_KG) < 0 < rising(_MOST_EUR_PER_KG):
        return None
    return float(brentq(rising, -_MOST_EUR_PER_KG, _MOST_EUR_PER_KG, xtol=1e-13, maxiter=500))


def require_appraisable(result: Result) -> None:
    if result.summary["format_version"] == 1:
        raise InputError(
            f"{result.folder}: is of format 1, which does not hold its inputs. Solve it again."
        )
    if not result.is_planning:
        raise InputError(
            f"{result.folder}: has the thesis's costs, which nobody pays. Solve it with "
            "`use: planning`."
        )


def fingerprint(results: Sequence[Result]) -> str:
    """Return a checksum of these results' summaries.

    It tells a report whether an appraisal still belongs to the plans in their folders.
    """
    return "".join(files.checksum(result.folder / "summary.json")[:16] for result in results)


def write_case(case: Case, results: Sequence[Result], folder: files.PathLike) -> None:
    """Write a business case to `folder`, and that of any industrial offtakers to a subfolder.

    `results` are the stored results of the case's plans.
    """
    if len({plan.problem.wacc for plan in case.plans}) > 1:
        raise InputError("finance.wacc: differs between the years, but one cash flow has one rate.")
    with files.staged(folder, last=FILES[0]) as scratch:
        for part, place in ((case, scratch), (case.of_works, Path(scratch, WORKS_FOLDER))):
            if part:
                about = {"plan": fingerprint(results), "has_works": part.of_works is not None}
                files.write_csv(part.cash_flow.reset_index(), place / FILES[1])
                files.write_json(part.summary() | about, place / FILES[0])
