"""What an auditor would ask to see of a plan under a renewable rule.

Like `check`, which relies on it, it reads the schedule and calls none of the optimiser's code.
"""

import pandas as pd

from h2supply.supply.solution.columns import CONTRACT_COLUMNS
from h2supply.supply.solution.plan import Plan

_LABELS = {"hourly": "%Y-%m-%dT%H:%M", "monthly": "%Y-%m", "yearly": "%Y"}
_AMOUNTS = ["use_mwh", "cheap_use_mwh", "yield_mwh"]
_COLUMNS = ["plant", "rule", "period", "use_mwh", "cheap_use_mwh", "to_match_mwh", "yield_mwh"]


def matching_table(plan: Plan) -> pd.DataFrame:
    """Return the use and the PPAs' yield of each plant that is not exempt, in MWh.

    There is a row for each period of matching, and one for each calendar year. The rule is kept
    where `to_match_mwh` is at most `yield_mwh`. A project's own output counts as yield.
    """
    problem, rule = plan.problem, plan.problem.supply.renewable
    zones = plan.plants["zone"][plan.plants["zone"].map(rule.applies_in).astype(bool)]
    zones = zones[
        plan.production_kg[zones.index].any() & (plan.plants["kind"][zones.index] != "source")
    ]
    if zones.empty:
        return pd.DataFrame(columns=_COLUMNS).astype(dict.fromkeys(_COLUMNS[3:], float))
    hours, parts = problem.prices_eur_per_mwh.index, []
    spans = {
        rule.matching: hours.strftime(_LABELS[rule.matching]),
        "calendar year": hours.strftime("%Y"),
    }
    for name, zone in zones.items():
        use = plan.production_kg[name] * problem.supply.electrolyser.kwh_per_kg / 1000
        yielded = yield_mw(plan, str(name)).sum(axis=1)
        if (flows := plan.flows.get(str(name))) is not None:
            use = (
                flows["electrolysis_mw"] + flows.get("charge_mw", 0) - flows.get("discharge_mw", 0)
            )
            use += flows.get("standby_mw", 0) * problem.supply.electrolyser.standby_share
            yielded += flows.filter(like="_output_mw").sum(axis=1)
        is_cheap = problem.prices_eur_per_mwh[zone] <= rule.cheap_eur_per_mwh
        amounts = (use, use * is_cheap, yielded)
        hourly = pd.DataFrame(dict(zip(_AMOUNTS, amounts, strict=True)))
        for span, labels in spans.items():
            sums = hourly.groupby(labels.rename("period")).sum().reset_index()
            waived = sums["cheap_use_mwh"] * (span == rule.matching)
            parts.append(sums.assign(plant=name, rule=span, to_match_mwh=sums["use_mwh"] - waived))
    return pd.concat(parts, ignore_index=True)[_COLUMNS]


def yield_mw(plan: Plan, plant: str) -> pd.DataFrame:
    """Return the MW that each of a plant's PPAs yields, by hour and PPA."""
    zone, problem = plan.plants.at[plant, "zone"], plan.problem
    contracts = plan.contracts_mw.loc[plant] if plant in plan.contracts_mw.index else pd.Series()
    yields = {name: mw * problem.availability[str(name)][zone] for name, mw in contracts.items()}
    return pd.DataFrame(yields, problem.prices_eur_per_mwh.index)


def contracts_table(plan: Plan) -> pd.DataFrame:
    """Return a row for each plant and PPA, in the `CONTRACT_COLUMNS`.

    The take-or-pay obligation is the PPA's price for all that it yields, used or not.
    """
    rows, offered = [], plan.problem.supply.renewable.contracts
    for plant in plan.contracts_mw.index:
        for name, mwh in (yield_mw(plan, plant).sum() / plan.problem.years).items():
            mw, terms = plan.contracts_mw.at[plant, name], offered[str(name)]
            is_at_limit = plan.contracts_at_limit.at[plant, name]
            rows.append((plant, name, mw, mwh, mwh * terms.price_eur_per_mwh, is_at_limit))
    return pd.DataFrame(rows, columns=CONTRACT_COLUMNS)


def take_or_pay_eur(plan: Plan) -> float:
    """Return the EUR a year that a plan's PPAs oblige it to pay, whatever it sells."""
    return float(contracts_table(plan)["take_or_pay_eur_per_year"].sum())
