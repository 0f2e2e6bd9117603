"""What a plan builds: its assets, for a later plan to start from, and what is paid up front."""

from math import isnan, nan

import numpy as np
import pandas as pd

from h2supply.config.supply import Asset
from h2supply.supply.cost import terms
from h2supply.supply.data import assets
from h2supply.supply.data.existing import COLUMNS, Block
from h2supply.supply.data.problem import Problem
from h2supply.supply.solution.plan import Plan

KINDS = {
    "PCC": "electrolysers",
    "CCC": "conversion",
    "STC": "tanks",
    "SCC": "stations",
    "TCC": "vehicles",
    "PLC": "pipelines",
}


def blocks_table(plan: Plan) -> pd.DataFrame:
    """Return a row for each vintage, old or new, with the yearly capital cost that it keeps."""
    problem, supply, rows = plan.problem, plan.problem.supply, []
    kinds = plan.plants["kind"]
    for name, use in plan.uses.items():
        life = supply.electrolyser.lifetime_years
        carrier, built = use.technology.carrier, supply.year or nan
        new = Block(carrier, use.added_kg_per_day, built, life, nan, nan)
        for block in (block for block in (*use.blocks, new) if block.capacity_kg_per_day > 0):
            row = {"name": name, "kind": kinds[name]} | block._asdict()
            row["capacity_mw"] = use.technology.electrolyser_mw(block.capacity_kg_per_day)
            if use.technology.electrolyses:
                row["capacity_kg_per_day"] = nan
            if isnan(block.lifetime_years):
                row["lifetime_years"] = life
            if isnan(
                block.conversion_eur_per_year
            ):  # The thesis's plants have no steps of their own.
                row["conversion_eur_per_year"] = 0
            rows.append(row | terms.block_eur(problem, use.technology, block))
    return pd.DataFrame(rows, columns=COLUMNS).join(plan.plants[["lat", "lon", "zone"]], on="name")


def assets_table(plan: Plan) -> pd.DataFrame:
    """Return the assets other than plants that stand once the plan is built.

    `in_use` is the share of each row that the plan needs.
    """
    year, standing = plan.problem.supply.year or nan, plan.problem.standing
    table = _added(plan).reset_index().assign(built=year)
    if standing:
        table = pd.concat([standing.rows, table], ignore_index=True)
    # What lasts longest is used first, so that only what would be missed is renewed.
    ends = table["built"] + table["lifetime_years"]
    table = table.loc[ends.sort_values(ascending=False, kind="stable").index]
    before = table.groupby(assets.KEY)["quantity"].cumsum() - table["quantity"]
    needed = table.join(plan.needs["quantity"].rename("needed"), on=assets.KEY)["needed"]
    in_use = ((needed.fillna(0) - before) / table["quantity"]).clip(0, 1).round(6)
    return table.assign(in_use=in_use, year=year).sort_index()[assets.COLUMNS]


def kind_of(code: str) -> str:
    return KINDS.get(code) or terms.COMPONENTS[code].lower()


def purchases(plan: Plan) -> pd.DataFrame:
    """Return all that a plan buys: `component, investment_eur, lifetime_years, plant`.

    Only a vintage of a plant's capacity names its `plant`.
    """
    rows = [
        (code, eur, asset.lifetime_years, name)
        for name, use in plan.uses.items()
        for code, eur, asset in terms.purchases(plan.problem, use, use.added_kg_per_day)
    ]
    blocks = pd.DataFrame(rows, columns=["component", "investment_eur", "lifetime_years", "plant"])
    return pd.concat([_added(plan).filter(blocks.columns), blocks], ignore_index=True)


def investment_eur(plan: Plan) -> dict[str, float]:
    """Return a plan's investment in EUR, by the names in `KINDS`.

    It counts what the plan adds, and what was renewed since an earlier year's plan.
    """
    problem, totals = plan.problem, dict.fromkeys(KINDS, 0.0)
    added = purchases(plan)
    parts = [*added[added["plant"].isna()].groupby("component")["investment_eur"].sum().items()]
    parts += [*problem.standing.renewed_eur.items()] if problem.standing else []
    parts += added.dropna(subset="plant")[["component", "investment_eur"]].to_numpy().tolist()
    for use in plan.uses.values() if problem.standing else ():
        for block in use.blocks:
            for code, eur, asset in terms.purchases(problem, use, block.capacity_kg_per_day):
                if code != "PCC" or problem.has_foresight:
                    parts.append((code, eur * _renewals(problem, block, asset)))
    for code, eur in parts:
        totals[code] = totals.get(code, 0.0) + float(eur)
    return {kind_of(code): eur for code, eur in totals.items()}


def _added(plan: Plan) -> pd.DataFrame:
    added, share = plan.needs.copy(), 1 - plan.share_standing
    added[assets.AMOUNTS] = added[assets.AMOUNTS].mul(share, axis="index")
    return added[share > 1e-8]


def _renewals(problem: Problem, block: Block, step: Asset) -> float:
    """Return how often a part of a vintage has worn out since the earlier year's plan.

    That is a step of conversion beside an electrolyser that went on running, or under foresight the
    electrolyser too.
    """
    assert problem.standing and problem.supply.year
    ages = np.array([problem.standing.since, problem.supply.year]) - block.built
    return float(np.nan_to_num(np.diff(ages // step.lifetime_years)[0]))


def invested_by_zone_eur(plan: Plan) -> pd.Series:
    """Return what the plan adds in each zone, without renewals, in EUR.

    Vehicles count where the stations are that they serve.
    """
    parts = []
    added = plan.needs_by_place.join(1 - plan.share_standing.rename("new"), on=assets.KEY)
    parts.append((added["investment_eur"] * added["new"]).groupby(added["zone"]).sum())
    blocks = purchases(plan).dropna(subset="plant")
    parts.append(blocks["investment_eur"].groupby(blocks["plant"].map(plan.plants["zone"])).sum())
    return pd.concat(parts).astype(float).groupby(level=0).sum()


def invested_so_far_eur(plan: Plan) -> pd.Series:
    """Return that together with what the earlier steps of its build-out added."""
    before = pd.Series(plan.problem.invested_before_eur or {}, dtype=float)
    return invested_by_zone_eur(plan).add(before, fill_value=0)
