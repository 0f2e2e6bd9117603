"""The report's sections on whether a plan pays, and on how sure that is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from h2supply.appraisal.draws import NEAR_KM
from h2supply.appraisal.stored import StoredCase, StoredStudy
from h2supply.errors import listing
from h2supply.readers.summary import counted
from h2supply.report import labels
from h2supply.report.charts import appraisal as charts
from h2supply.supply.results.result import Result

PATHWAY = "the pathway"
SAFE_SHARE = 0.8  # of the draws
_MEASURES = {
    "plan_eur_per_kg": ("Cost as built, EUR/kg", 1),
    "best_eur_per_kg": ("Cost of the best plan, EUR/kg", 1),
    "regret": ("Regret, %", 0.01),
    "npv_eur": ("NPV, M EUR", 1e6),
}


@dataclass(frozen=True)
class Appraisals:
    """Each under the name of what it is of."""

    cases: Mapping[str, StoredCase]
    studies: Mapping[str, StoredStudy]

    @classmethod
    def of(cls, results: Sequence[Result]) -> "Appraisals":
        """Those that the results' folders hold."""
        cases = {r.name: c for r in results if (c := StoredCase.within(r.folder, [r]))}
        return cls(cases, {r.name: s for r in results if (s := StoredStudy.within(r.folder, [r]))})

    def __or__(self, other: "Appraisals") -> "Appraisals":
        return Appraisals({**self.cases, **other.cases}, {**self.studies, **other.studies})

    def led_by(self, best: str) -> "Appraisals":
        """With those of the best result first, if it has any."""
        cases = sorted(self.cases.items(), key=lambda each: each[0] != best)
        studies = sorted(self.studies.items(), key=lambda each: each[0] != best)
        return Appraisals(dict(cases), dict(studies))

    def shown_cases(self) -> dict[str, StoredCase]:
        """The first, a pathway's, and those of their works."""
        names = [next(iter(self.cases), ""), PATHWAY]
        found = {}
        for name, case in ((name, self.cases[name]) for name in names if name in self.cases):
            found[name] = case
            found |= {f"the works of {name}": case.of_works} if case.of_works else {}
        return found


def sections(found: Appraisals) -> dict[str, Any]:
    name = next(iter(found.studies), "")
    return {
        "cases": [_case(label, case) for label, case in found.shown_cases().items()],
        "every_case": _compared(found.cases),
        "study": _study(name, found.studies[name]) if name else None,
    }


def verdict(case: StoredCase) -> list[str]:
    found, terms = case.summary, case.summary["settings"]
    even, sentences = found["break_even_eur_per_kg"], []
    if (price := terms["price_eur_per_kg"]) is not None:
        rate = "It has no rate of return (IRR)"
        if found["irr"] is not None:
            rate = f"Its rate of return (IRR) is {found['irr']:.1%}"
        year, pays = found["payback_year"], "pays" if found["npv_eur"] > -1 else "does not pay"
        back = "it never pays back" if year is None else f"it pays back in year {year}"
        sentences.append(
            f"At {price:.2f} EUR/kg it {pays}: its net present value (NPV) "
            f"over {len(case.cash_flow) - 1} years is {found['npv_eur'] / 1e6:,.1f} M EUR at "
            f"{found['wacc']:.1%}. {rate}, and {back}."
        )
    sentences.append(
        "No price pays for it." if even is None else f"It breaks even at {even:.2f} EUR/kg."
    )
    if found["hydrogen_eur_per_100km"] is not None:
        premium, years = found["premium_for_parity_eur_per_kg"], terms["premium_years"]
        closing = (
            "No premium closes that gap." if premium is None else "It needs no premium for that."
        )
        if premium:
            lasting = "" if years is None else f" for {counted(years, 'years')}"
            closing = f"A premium of {premium:.2f} EUR/kg{lasting} closes that gap."
        sentences.append(
            f"A truck then pays {found['hydrogen_eur_per_100km']:.2f} EUR per 100 km, against "
            f"{found['diesel_eur_per_100km']:.2f} on diesel, which hydrogen matches at "
            f"{found['diesel_parity_eur_per_kg']:.2f} EUR/kg. {closing}"
        )
    return sentences


def _case(name: str, case: StoredCase) -> dict[str, Any]:
    found, terms = case.summary, case.summary["settings"]
    spent = {"At the start": found["investment_eur"], "Later": found["later_investment_eur"]}
    table = (pd.DataFrame(spent, dtype=float) / 1e6).sort_values("At the start", ascending=False)
    table.loc["total"] = table.sum()
    grants = (f"{share:.0%} of {kind}" for kind, share in terms["grants"].items())
    premium, years = terms["premium_eur_per_kg"], terms["premium_years"]
    assumed = {
        "sales ramp up": ", ".join(f"{share:.0%}" for share in terms["ramp_up"]),
        "grants": ", ".join(grants),
        "a premium": premium
        and f"{premium:g} EUR/kg" + f" for {years} years" * (years is not None),
        "tax": terms["tax_rate"] and f"{terms['tax_rate']:.1%}",
    }
    return found | {
        "name": name,
        "words": verdict(case),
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
    rows = {
        name: {
            "Investment": sum(case.summary["investment_eur"].values()) / 1e6,
            "NPV": (case.summary["npv_eur"] or 0) / 1e6,
        }
        | {label: case.summary[key] for key, label in names.items()}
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
    if found["share_that_pays"] is not None:
        price = found["settings"]["business"]["price_eur_per_kg"]
        sentences.append(
            f"At {price:.2f} EUR/kg it pays in {found['share_that_pays']:.0%} of them."
        )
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
    return [*sentences, _safe(study.plants)]


def _safe(plants: pd.DataFrame) -> str:
    """Plants at sites by name, and those on site by number."""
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
