"""Checking a whole build-out. Like `check`, it calls none of the optimiser's code."""

from collections.abc import Mapping
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.check import TOLERANCE, check_plan, require
from h2supply.supply.verification.costings import audit_of
from h2supply.supply.verification.whole import check_whole


class Written(NamedTuple):
    """One step of one future, as its files have it."""

    plan: Plan | None  # unless nothing has been built yet
    summary: Mapping[str, Any]
    values: Any  # all that becomes known in it
    total_eur: float  # as steps.csv states it


def check_build_out(steps: Mapping[tuple[str, int], Written], stated: Mapping[str, Any]) -> None:
    """Raise a `SolveError` unless the steps make one build-out, which costs what is `stated`."""
    years, futures = stated["years"], stated["futures"]
    built = {key: _built(step.plan) for key, step in steps.items()}
    for one, other in combinations(futures, 2):
        for year in years:
            ours, theirs = built[one, year].align(built[other, year], fill_value=0)
            rule = f"{one} and {other} have the same plants and stations in {year}"
            require((ours - theirs).abs() <= TOLERANCE * ours, f"after the same past, {rule}")
            if steps[one, year].values != steps[other, year].values:
                break
    for future in futures:
        for earlier, year in pairwise(years):
            before, now = built[future, earlier].align(built[future, year], fill_value=0)
            require(now >= before * (1 - TOLERANCE), f"nothing shrinks in {future} by {year}")
            _check_carried_over(steps[future, earlier].plan, steps[future, year].plan)

    expected_eur = 0.0
    for (future, year), step in steps.items():
        _check_step(step)
        last = min([later - 1 for later in years if later > year] + [stated["until"]])
        waits = np.arange(year, last + 1) - years[0] + 1
        worth = float(np.sum((1 + stated["wacc"]) ** -waits.astype(float)))
        expected_eur += futures[future]["probability"] * worth * step.total_eur
    slack_eur = TOLERANCE * abs(expected_eur)
    agrees = {
        "expected_present_eur": abs(stated["expected_present_eur"] - expected_eur) <= slack_eur,
        "bound_eur": (stated["bound_eur"] or -np.inf) <= expected_eur + slack_eur,
    }
    require(pd.Series(agrees), "the build-out costs what it says")


def _built(plan: Plan | None) -> pd.Series:
    """Return the size of each plant and station, under its kind, name and carrier."""
    if plan is None:
        return pd.Series(dtype=float)
    sizes = {}
    for part in plan.parts:
        for name, plant in part.plants.iterrows():
            label = f"{plant['carrier']} {plant['kind']} plant at {part.places[name][1]}"
            sizes[label] = plant["capacity_mw"] or plant["capacity_kg_per_day"]
    stations = pd.concat([plan.problem.stations, plan.problem.idle_stations])
    stations = stations.reindex(columns=["carrier", "min_kg_per_day", "demand_kg_per_day"])
    for name, (carrier, size, sold) in stations.dropna(subset="carrier").iterrows():
        sizes[f"{carrier} station {name}"] = max(size, sold * plan.problem.factors.max())
    return pd.Series(sizes, dtype=float)


def _check_carried_over(earlier: Plan | None, plan: Plan | None) -> None:
    """Check that a step goes on paying for the vintages and the stations of the step before it."""
    if earlier is None or plan is None:
        return
    for before, now in zip(earlier.parts, plan.parts, strict=True):
        capital_eur = audit_of(before).components_eur().filter(["PCC", "CCC"]).sum()
        blocks = (block for blocks in now.problem.blocks.values() for block in blocks)
        paid_eur = sum(b.electrolyser_eur_per_year + b.conversion_eur_per_year for b in blocks)
        is_paid = abs(paid_eur - capital_eur) <= TOLERANCE * capital_eur
        require(pd.Series({now.problem.year: is_paid}), "earlier vintages cost what they did")
    stations = pd.concat([earlier.problem.stations, earlier.problem.idle_stations])
    built = stations.reindex(columns=["carrier"]).dropna().index.to_series()
    rows = (
        plan.problem.standing.rows
        if plan.problem.standing
        else pd.DataFrame(columns=["asset", "place"])
    )
    require(
        built.isin(rows.loc[rows["asset"] == "station", "place"]), "earlier stations are paid for"
    )


def _check_step(step: Written) -> None:
    if (plan := step.plan) is None:
        return
    if plan.sales:
        check_whole(plan, step.summary["choice"])
        total_eur = step.summary["choice"]["total_eur_per_year"]
    else:
        check_plan(plan)
        total_eur = audit_of(plan).components_eur().sum()
    agrees = abs(step.total_eur - total_eur) <= TOLERANCE * abs(total_eur)
    require(pd.Series({plan.problem.year: agrees}), "each step costs what it says")
