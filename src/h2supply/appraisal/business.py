"""A plan's cash flow at a price, and the figures that follow from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from h2supply import files
from h2supply.appraisal import grants, tax
from h2supply.appraisal.debt import with_debt
from h2supply.appraisal.outlays import outlays, with_grants
from h2supply.appraisal.steps import Step, steps_of
from h2supply.config.appraisal import ALL_KINDS, Business
from h2supply.errors import InputError
from h2supply.supply.results.formats import PIPES_FOLDER, WORKS_FOLDER
from h2supply.supply.results.result import Result
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.ledger import take_or_pay_eur

FILES = ("business.json", "cash_flow.csv", "depreciation.csv")
_MOST_EUR_PER_KG = 1e9
_ROUNDING_EUR = 1e-3  # of an NPV


@dataclass(frozen=True, eq=False)
class Case:
    """The business case of one plan, or of the years of a pathway in their order."""

    plans: Sequence[Plan]
    terms: Business

    @property
    def wacc(self) -> float:
        return self.plans[0].problem.wacc

    @cached_property
    def steps(self) -> list[Step]:
        return steps_of(self.plans, self.terms)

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

    @cached_property
    def of_pipes(self) -> "Case | None":
        """The business case of an operator who owns the shared pipes, or None if none is built.

        It sells transport, at a tariff on each kg that enters the pipes.
        """
        plan = self.plans[0]
        if not plan.pipes or plan.pipes.table.empty or self.is_of_pipes:
            return None
        share = plan.pipe_flows.piped / plan.problem.demand_kg_per_day.sum()
        pipes = replace(
            plan,
            problem=plan.problem.with_demand_scaled(share),
            plants=plan.plants.iloc[:0],
            contracts_mw=plan.contracts_mw.iloc[:0],
        )
        own = {"price_eur_per_kg": self.terms.tariff_eur_per_kg, "premium_eur_per_kg": 0}
        return Case([pipes], self.terms.model_copy(update=own | {"stack_replacement": False}))

    @property
    def is_of_pipes(self) -> bool:
        return self.plans[0].plants.empty

    @property
    def parts(self) -> dict[Path, "Case"]:
        """Itself and the cases of any works and pipes, by the folder of each within its own."""
        found = {Path(): self}
        for folder, case in ((WORKS_FOLDER, self.of_works), (PIPES_FOLDER, self.of_pipes)):
            if case:
                found |= {folder / place: part for place, part in case.parts.items()}
        return found

    @property
    def npv_eur(self) -> float | None:
        price = self.terms.price_eur_per_kg
        return None if price is None else self.npv_eur_at(price)

    def npv_eur_at(self, price: float) -> float:
        return self._npv_eur(price, self.terms.premium_eur_per_kg)

    @cached_property
    def break_even_eur_per_kg(self) -> float | None:
        return root_of(self.npv_eur_at)

    @cached_property
    def required_premium_eur_per_kg(self) -> float | None:
        """The whole premium that makes the NPV zero at the selling price, beside any grants.

        It is 0 if none is needed, and None without a price or without sales in `premium_years`.
        """
        price = self.terms.price_eur_per_kg
        return None if price is None else self._premium_eur_per_kg_at(price)

    @cached_property
    def required_grant_share(self) -> float | None:
        """The grant that makes the NPV zero at the selling price, beside any premium.

        It is one share of every kind of investment, in place of the grants that are set. It is 0
        if none is needed, and None without a price or if the whole investment is not enough.
        """
        price, premium = self.terms.price_eur_per_kg, self.terms.premium_eur_per_kg
        if price is None:
            return None
        without = self._granting(0) if self.terms.grants else self._outlays[0]
        if self._npv_eur(price, premium, without) >= -_ROUNDING_EUR:
            return 0.0
        whole = self._granting(1)
        if self._npv_eur(price, premium, whole) < 0:
            return None

        def npv_eur(share: float) -> float:
            # Grants and depreciation are linear in the share, though tax is not.
            return self._npv_eur(price, premium, (1 - share) * without + share * whole)

        return float(brentq(npv_eur, 0, 1, xtol=1e-15))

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
        if self.terms.debt:
            table = with_debt(table, self.steps, self.terms, self.terms.debt)
        if len(self.plans) > 1:
            years_since_ready = table.index - self.terms.ready_year
            table.insert(0, "calendar_year", years_since_ready + self.plans[0].problem.year)
        return table

    def summary(self) -> dict[str, Any]:
        last, terms, has_price = self.plans[-1], self.terms, self.terms.price_eur_per_kg is not None
        net, by_kind = self.cash_flow["net_eur"].to_numpy(), self._outlays[1]
        rate = irr(net, self.wacc) if has_price else None
        return {
            "npv_eur": self.npv_eur,
            "irr": rate,
            "payback_year": _payback_year(net) if has_price else None,
            "break_even_eur_per_kg": self.break_even_eur_per_kg,
            **self._required_support(),
            **self._with_debt(near=self.wacc if rate is None else rate),
            **self._beside_diesel(),
            "cost_eur_per_kg": last.cost_eur_per_kg,
            "investment_eur": by_kind.iloc[terms.ready_year].to_dict(),
            "later_investment_eur": by_kind.iloc[terms.ready_year + 1 :].sum().to_dict(),
            "grants_eur": float(self.cash_flow["grants_eur"].sum()),
            "take_or_pay_eur_per_year": take_or_pay_eur(last),
            "wacc": self.wacc,
            "is_of_works": last.problem.stations.empty,
            **({"is_of_pipes": True} if self.is_of_pipes else {}),
            **({"has_pipes": True} if self.of_pipes else {}),
            "settings": terms.model_dump(mode="json"),
        }

    def _required_support(self) -> dict[str, float | None]:
        share, covered = self.required_grant_share, grants.covered(self.steps, self.terms)
        eligible_eur = float(sum(step.added["investment_eur"].sum() for step in covered))
        return {
            "required_premium_eur_per_kg": self.required_premium_eur_per_kg,
            "required_grant_eur": None if share is None else share * eligible_eur,
            "required_grant_share": share,
            "eligible_investment_eur": eligible_eur,
        }

    def _with_debt(self, near: float) -> dict[str, float | None]:
        """Return the equity's IRR that is nearest to `near`, and the lowest DSCR with its year."""
        found: dict[str, float | None] = dict.fromkeys(["equity_irr", "min_dscr", "min_dscr_year"])
        if self.terms.debt and self.terms.price_eur_per_kg is not None:
            found["equity_irr"] = irr(self.cash_flow["equity_eur"].to_numpy(), near)
            if len(cover := self.cash_flow["dscr"].dropna()):
                found["min_dscr"] = float(cover.min())
                found["min_dscr_year"] = int(cover.round(9).idxmin())
        return found

    def _premium_eur_per_kg_at(self, price: float) -> float | None:
        if self._npv_eur(price, 0) >= -_ROUNDING_EUR:
            return 0.0
        return root_of(lambda premium: self._npv_eur(price, premium))

    def _granting(self, share: float) -> pd.DataFrame:
        """Return the outlays if grants paid this share of every kind of investment."""
        terms = self.terms.model_copy(update={"grants": {ALL_KINDS: share}})
        return with_grants(self._outlays[0], self.steps, terms)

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
        premium = self._premium_eur_per_kg_at(parity)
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

    def _flows(
        self, price: float, premium: float, table: pd.DataFrame | None = None
    ) -> dict[str, np.ndarray]:
        """Return what follows from a price and a premium, given the outlays or another `table`."""
        table = self._outlays[0] if table is None else table
        out = dict(zip(table.columns, table.to_numpy().T, strict=True))
        sold_kg, until = out["sold_kg"], self.terms.premium_years
        years_of_sales = np.arange(len(sold_kg)) - self.terms.ready_year
        is_paid = years_of_sales <= (len(sold_kg) if until is None else until)
        real_premium = premium * is_paid / tax.price_level(len(sold_kg), self.terms)
        earned = {"revenue_eur": price * sold_kg, "premium_eur": real_premium * sold_kg}
        margin = sum(earned.values()) - out["variable_eur"] - out["fixed_eur"]
        margin -= out.get("stacks_eur", 0)
        tax_eur = tax.tax_eur(margin - out["depreciation_eur"], self.terms)
        capital = out["grants_eur"] + out["residual_eur"] - out["investment_eur"]
        return earned | {"tax_eur": tax_eur, "net_eur": margin - tax_eur + capital}

    def _npv_eur(self, price: float, premium: float, table: pd.DataFrame | None = None) -> float:
        return float(self._flows(price, premium, table)["net_eur"] @ self._discount)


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


def root_of(rising: Callable[[float], float]) -> float | None:
    """Return the EUR per kg at which a rising function of them is zero, or None if it never is."""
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
    """Write a business case to `folder`, and those of any works and pipes to subfolders.

    `results` are the stored results of the case's plans.
    """
    if len({plan.problem.wacc for plan in case.plans}) > 1:
        raise InputError("finance.wacc: differs between the years, but one cash flow has one rate.")
    with files.staged(folder, last=FILES[0]) as scratch:
        for subfolder, part in case.parts.items():
            place = scratch / subfolder
            about = {"plan": fingerprint(results), "has_works": part.of_works is not None}
            files.write_csv(part.cash_flow.reset_index(), place / FILES[1])
            schedule = tax.depreciation_schedule(part.steps, part.terms)
            files.write_csv(schedule.rename(columns=str).reset_index(), place / FILES[2])
            files.write_json(part.summary() | about, place / FILES[0])
