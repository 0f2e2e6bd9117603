"""The report's sections on whether a plan pays, and on how sure that is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from h2supply.appraisal.stored import NEAR_KM, StoredCase, StoredStudy
from h2supply.config.ranges import SELLING_PRICE
from h2supply.errors import listing
from h2supply.readers.summary import counted
from h2supply.report import labels
from h2supply.report.charts import appraisal as charts
from h2supply.report.pages import financing
from h2supply.report.tabular.summary import span
from h2supply.supply.results.result import Result

PATHWAY = "the pathway"
SAFE_SHARE = 0.8  # of the draws
_MEASURES = {
    "plan_eur_per_kg": ("Cost as built, EUR/kg", 1),
    "best_eur_per_kg": ("Cost of the best plan, EUR/kg", 1),
    "regret": ("Regret, %", 0.01),
    "npv_eur": ("NPV at the assumed price, M EUR", 1e6),
}


@dataclass(frozen=True)
class Appraisals:
    """Business cases and uncertainty studies, each under the name of the plan that it appraises."""

    cases: Mapping[str, StoredCase]
    studies: Mapping[str, StoredStudy]

    @classmethod
    def of(cls, results: Sequence[Result]) -> "Appraisals":
        """Return the appraisals that are stored in these results' folders."""
        cases = {r.name: c for r in results if (c := StoredCase.within(r.folder, [r]))}
        return cls(cases, {r.name: s for r in results if (s := StoredStudy.within(r.folder, [r]))})

    def __or__(self, other: "Appraisals") -> "Appraisals":
        return Appraisals({**self.cases, **other.cases}, {**self.studies, **other.studies})

    def led_by(self, best: str) -> "Appraisals":
        """Return the same appraisals with those of the best result first, if it has any."""
        cases = sorted(self.cases.items(), key=lambda each: each[0] != best)
        studies = sorted(self.studies.items(), key=lambda each: each[0] != best)
        return Appraisals(dict(cases), dict(studies))

    @property
    def price_eur_per_kg(self) -> float | None:
        """The selling price that the first business case assumes, in EUR/kg."""
        prices = (case.summary["settings"]["price_eur_per_kg"] for case in self.cases.values())
        return next(prices, None)

    def shown_cases(self) -> dict[str, StoredCase]:
        """Return the business cases to show, which are the first and that of any pathway.

        Each is followed by the cases of its industrial offtakers and their pipes, if it has any.
        """
        names = [next(iter(self.cases), ""), PATHWAY]
        found = {}
        for name, case in ((name, self.cases[name]) for name in names if name in self.cases):
            found[name] = case
            found |= {f"the works of {name}": case.of_works} if case.of_works else {}
            found |= {f"the shared pipes of {name}": case.of_pipes} if case.of_pipes else {}
        return found


def sections(found: Appraisals) -> dict[str, Any]:
    name = next(iter(found.studies), "")
    return {
        "cases": [_case(label, case) for label, case in found.shown_cases().items()],
        "every_case": _compared(found.cases),
        "study": _study(name, found.studies[name]) if name else None,
    }


def verdict(case: StoredCase) -> list[str]:
    """Return the sentences that sum up a business case.

    What follows from the costs comes first, and then what an assumed price would earn.
    """
    at_price = [_at_assumed_price(case), financing.support_needed(case), financing.with_debt(case)]
    return list(filter(None, [_breaking_even(case), *at_price, _per_100km(case)]))


def _breaking_even(case: StoredCase) -> str:
    found, terms = case.summary, case.summary["settings"]
    if (even := found["break_even_eur_per_kg"]) is None:
        return "No price pays for it."
    sales = "" if terms["ramp_up"] else ", if all that is planned is sold from the first year"
    if "is_of_pipes" in found:
        return (
            f"They break even at a tariff of {even:.3f} EUR for each kg that enters them{sales}. "
            "Their cost is a part of the works' case too."
        )
    text = f"It breaks even at {even:.2f} EUR/kg{sales}."
    if (parity := found["diesel_parity_eur_per_kg"]) is None:
        return text
    text += f" Diesel parity is {parity:.2f} EUR/kg"
    if (premium := found["premium_for_parity_eur_per_kg"]) is None:
        return f"{text}, and no premium closes that gap."
    if premium == 0:
        return f"{text}, so it needs no support to match diesel."
    lasting = (
        "" if terms["premium_years"] is None else f" for {counted(terms['premium_years'], 'years')}"
    )
    in_all = " in all" if terms["premium_eur_per_kg"] else ""
    yearly_eur = premium * case.cash_flow["sold_kg"].max()
    return (
        f"{text}. Closing that gap takes support of {premium:.2f} EUR/kg{in_all}{lasting}, which "
        "is "
        f"{yearly_eur / 1e6:,.1f} M EUR a year at full sales."
    )


def _at_assumed_price(case: StoredCase) -> str | None:
    found = case.summary
    if (price := found["settings"]["price_eur_per_kg"]) is None:
        return None
    rate = "It has no rate of return (IRR)"
    if found["irr"] is not None:
        rate = f"Its rate of return (IRR) is then {found['irr']:.1%}"
    year, pays = found["payback_year"], "would pay" if found["npv_eur"] > -1 else "does not pay"
    back = "it never pays back" if year is None else f"it pays back in year {year}"
    what = "tariff" if "is_of_pipes" in found else "selling price"
    return (
        f"At an assumed {what} of {price:.2f} EUR/kg it {pays}: its net present value (NPV) "
        f"over {len(case.cash_flow) - 1} years is {found['npv_eur'] / 1e6:,.1f} M EUR at "
        f"{found['wacc']:.1%}. {rate}, and {back}."
    )


def _per_100km(case: StoredCase) -> str | None:
    if (hydrogen_eur := case.summary["hydrogen_eur_per_100km"]) is None:
        return None
    return (
        f"At the break-even price a truck pays {hydrogen_eur:.2f} EUR per 100 km, against "
        f"{case.summary['diesel_eur_per_100km']:.2f} on diesel."
    )


def _case(name: str, case: StoredCase) -> dict[str, Any]:
    found, terms = case.summary, case.summary["settings"]
    spent = {"At the start": found["investment_eur"], "Later": found["later_investment_eur"]}
    table = (pd.DataFrame(spent, dtype=float) / 1e6).sort_values("At the start", ascending=False)
    table.loc["total"] = table.sum()
    premium, years = terms["premium_eur_per_kg"], terms["premium_years"]
    duration = "" if years is None else f" for {years} years"
    assumed = {
        "sales ramp up": ", ".join(f"{share:.0%}" for share in terms["ramp_up"]),
        "grants": financing.grants_assumed(case),
        "a premium": f"{premium:g} EUR/kg{duration}" if premium else "",
        "tax": f"{terms['tax_rate']:.1%}" if terms["tax_rate"] else "",
    }
    return found | {
        "name": name,
        "breaking_even": _breaking_even(case),
        "at_assumed_price": _at_assumed_price(case),
        "per_100km": _per_100km(case),
        "needs_support": financing.needs_support(case),
        "support_needed": financing.support_needed(case),
        "with_debt": financing.with_debt(case),
        "further_tiles": financing.tiles(case),
        "conventions": financing.conventions(case),
        "has_residual_value": case.terms.residual_value,
        "investment": table.rename(str.capitalize).reset_index(names="Investment"),
        "terms": "; ".join(f"{what} ({how})" for what, how in assumed.items() if how),
        "chart": charts.cash_flow(case),
    }


def _compared(cases: Mapping[str, StoredCase]) -> pd.DataFrame:
    names = {
        "irr": "IRR",
        "payback_year": "Pays back in year",
        "break_even_eur_per_kg": "Break-even",
    }
    where_any = {
        "required_premium_eur_per_kg": "Premium needed",
        "equity_irr": "Equity IRR",
        "min_dscr": "Lowest DSCR",
    }
    for key, label in where_any.items():
        if any(case.summary.get(key) for case in cases.values()):
            names[key] = label
    rows = {
        name: {
            "Investment": sum(case.summary["investment_eur"].values()) / 1e6,
            "Assumed price": case.summary["settings"]["price_eur_per_kg"],
            "NPV": (case.summary["npv_eur"] or 0) / 1e6,
        }
        | {label: case.summary.get(key) for key, label in names.items()}
        for name, case in cases.items()
    }
    return pd.DataFrame(rows, dtype=float).T.reset_index(names="Scenario")


def how_sure(study: StoredStudy) -> list[str]:
    found, total = study.summary, study.summary["draws"]
    cost, regret, counts = found["plan_eur_per_kg"], found["regret"], found["counts"]
    low, middle, high = ("none" if eur is None else f"{eur:.2f}" for eur in cost.values())
    sentences = [
        f"In {counted(total, 'draws')}, the plan costs {middle} EUR/kg (P10 {low}, P90 {high})."
    ]
    if pays := _how_often_it_pays(study):
        sentences.append(pays)
    if regret["p50"] is not None:
        worst = "" if regret["p90"] is None else f", and {regret['p90']:.1%} at P90"
        sentences.append(f"It costs {regret['p50']:.1%} more than a plan made for the draw{worst}.")
    troubles = {
        "unmet": "it cannot meet the demand, and has no cost; those count as the worst",
        "no plan": "there is no plan at all",
        "sold out": "more is wanted than it was planned for, and it sells only that",
    }
    sentences += [
        f"In {counts[key]} of the draws {why}." for key, why in troubles.items() if counts[key]
    ]
    return [*sentences, _safe(study)]


def _how_often_it_pays(study: StoredStudy) -> str | None:
    found = study.summary
    if found["share_that_pays"] is None:
        return None
    price = f"{found['settings']['business']['price_eur_per_kg']:.2f}"
    if ends := found["ranges"].get(SELLING_PRICE):
        price = span(pd.Series([ends["least"], ends["most"]]), ".2f")
    return (
        f"At an assumed selling price of {price} EUR/kg, it pays in "
        f"{found['share_that_pays']:.0%} of the draws."
    )


def _safe(study: StoredStudy) -> str:
    """Return sentences on which plants are safe decisions across the draws.

    Plants at sites are named, and on-site plants are counted. No plant is safe in a plan that fails
    too often.
    """
    plants, found = study.plants, study.summary
    failed = found["counts"]["unmet"] + found["counts"]["no plan"]
    if 1 - failed / found["draws"] < SAFE_SHARE:
        return (
            f"No plant can be relied on, since the plan fails in {failed} of "
            f"{counted(found['draws'], 'draws')}."
        )
    if (plants["kind"] == "works").all():
        return "A works's place is given, so the regret is that of its size, tank and contracts."

    def named(rows: pd.DataFrame) -> str:
        sites, own = rows[rows["kind"] != "onsite"], (rows["kind"] == "onsite").sum()
        shares = sites.sort_values("capacity_mw", ascending=False)["share_of_draws"]
        parts = [listing((f"{name} ({share:.0%})" for name, share in shares.items()), 8)]
        return " and ".join(filter(None, [*parts, counted(own, "on-site plants") if own else ""]))

    is_safe = plants["share_of_draws"] >= SAFE_SHARE
    test = (
        f"at least {SAFE_SHARE:.0%} of the draws' best plans have one like it within {NEAR_KM} km"
    )
    if found["share_that_pays"] is not None and found["share_that_pays"] < SAFE_SHARE:
        in_doubt = f" In doubt: {named(plants[~is_safe])}." if not is_safe.all() else ""
        return (
            "The plan loses money too often for any plant to be called safe. Well placed, since "
            f"{test}: {named(plants[is_safe]) or 'none'}.{in_doubt}"
        )
    if is_safe.all():
        return f"Every plant is a safe decision: {test}."
    safe = f"Safe decisions, where {test}: {named(plants[is_safe]) or 'none'}."
    return f"{safe} Not safe: {named(plants[~is_safe])}."


def _study(name: str, study: StoredStudy) -> dict[str, Any]:
    found = study.summary
    rows = {
        f"{lead}{label}": pd.Series(found[prefix + key], dtype=float) / unit
        for prefix, lead in (("", ""), ("works_", "Works: "))
        for key, (label, unit) in _MEASURES.items()
        if prefix + key in found
    }
    ranges = pd.DataFrame(found["ranges"].values(), list(found["ranges"])).rename(labels.label)
    ranges = ranges.map(
        lambda cell: (
            cell if isinstance(cell, str) else f"{cell:,.10g}" if cell < 1000 else f"{cell:,.0f}"
        )
    )
    reasons = study.draws["status"].loc[lambda status: status.str.startswith("no plan")]
    low, middle, high = found["plan_eur_per_kg"].values()
    return {
        "name": name,
        "words": how_sure(study),
        "pays": _how_often_it_pays(study),
        "range": None if None in (low, high) else f"{low:.2f} to {high:.2f}",
        "middle": middle,
        "summary": found,
        "percentiles": pd.DataFrame(rows).T.rename(columns=str.upper).reset_index(names=" "),
        "ranges": ranges.rename(columns=str.capitalize).reset_index(names="What varies"),
        "prices": found["prices"],
        "failure": reasons.iloc[0].partition(": ")[2] if len(reasons) else None,
        "spread": charts.spread(study),
        "tornadoes": [
            f for key in ("plan_eur_per_kg", "npv_eur") if (f := charts.drivers(study, key))
        ],
    }
