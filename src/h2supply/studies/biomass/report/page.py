"""The biomass study's report."""

from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.report.pages.page import render
from h2supply.studies.biomass.config.settings import Biomass
from h2supply.studies.biomass.jobs import read_result
from h2supply.studies.biomass.report.charts import MODE_NAMES

_HEADINGS = {
    "demand_pct": "Demand (%)",
    "straw_pct": "Straw (%)",
    "cost_usd_per_kg": "Cost (USD/kg)",
    "published_cost_usd_per_kg": "Published cost",
    "cost_difference": "Difference",
    "mode": "Mode",
    "published_mode": "Published mode",
    "site": "Site",
    "published_site": "Published site",
    "capacity_kg_per_day": "Capacity (kg/day)",
    "published_capacity_kg_per_day": "Published capacity",
    "sold_kg_per_day": "Sold (kg/day)",
    "straw_used_share": "Straw used",
    "profit_usd_per_year": "Profit (USD/year)",
    "gap": "Gap",
    "cities": "Cities",
    "published_cities": "Published cities",
    "demand_kg_per_day_km2": "Demand (kg/day/km²)",
    "published_demand_kg_per_day_km2": "Published demand",
    "setting": "Setting",
    "value": "Value",
}
_FORMATS = {
    "Difference": "+.1%",
    "Capacity (kg/day)": ",.0f",
    "Published capacity": ",.0f",
    "Sold (kg/day)": ",.0f",
    "Straw used": ".0%",
    "Profit (USD/year)": ",.0f",
    "Gap": ".2%",
    "Demand (kg/day/km²)": ".1f",
    "Published demand": ".1f",
    "Worst difference": "+.3%",
}
_SCENARIO = ["demand_pct", "straw_pct"]


def write_report(results: Path, settings: Biomass, path: files.PathLike) -> None:
    summary, profit = (read_result(results / name) for name in ("summary.csv", "profit.csv"))
    plan = ["cost_usd_per_kg", "mode", "site", "capacity_kg_per_day"]
    swings = {name: read_result(results / name / "sensitivity.csv") for name in settings.swung}
    every = pd.concat(
        [summary, profit, read_result(results / "supply_curves.csv"), *swings.values()]
    )
    gaps = every["gap"].astype(float).fillna(float("inf"))
    empty = profit[profit["capacity_kg_per_day"] == 0]
    render(
        "biomass.html",
        path,
        settings=settings,
        figures=results / "figures",
        formats=_FORMATS,
        summary=summary,
        worst_gap=gaps.max(),
        unproven=int((gaps > settings.solver.gap + 1e-7).sum()),
        cheapest=_shown(summary, [*_SCENARIO, *plan, "straw_used_share", "gap"]),
        profit=_shown(
            profit, [*_SCENARIO, "profit_usd_per_year", "mode", "site", "sold_kg_per_day", "gap"]
        ),
        empty={
            name: files.read_json(results / name / "most_profit/summary.json")["message"]
            for name in empty["scenario"]
        },
        swings={name: _shown(t, ["setting", "value", *plan, "gap"]) for name, t in swings.items()},
        thesis=_comparison(results) if settings.is_thesis_case else None,
    )


def _comparison(results: Path) -> dict[str, Any]:
    table = read_result(results / "comparison.csv")
    costs = ["cost_usd_per_kg", "published_cost_usd_per_kg", "cost_difference"]
    plants = ["site", "published_site", "capacity_kg_per_day", "published_capacity_kg_per_day"]
    cities = [
        "cities",
        "published_cities",
        "demand_kg_per_day_km2",
        "published_demand_kg_per_day_km2",
    ]
    rows = read_result(results / "cost_functions.csv")
    is_count = rows["row"].isin(["trucks", "stations"])
    money = rows[~is_count]
    worst = money.loc[money["difference"].abs().groupby(money["row"], sort=False).idxmax()]
    names = worst["row"].str.replace(r"_(usd|kg).*", "", regex=True).str.replace("_", " ")
    names = names.str.capitalize().str.replace(" om", " O&M")
    names = names.replace({"Cost": "Levelised cost", "Delivered": "Hydrogen delivered"})
    return {
        "table": table,
        "same_mode": int((table["mode"] == table["published_mode"]).sum()),
        "plans": _shown(table, [*_SCENARIO, *costs, "mode", "published_mode"]),
        "plants": _shown(table, [*_SCENARIO, *plants]),
        "cities": _shown(table.drop_duplicates("demand_pct"), ["demand_pct", *cities]),
        "functions": pd.DataFrame({"Row": names, "Worst difference": worst["difference"]}).join(
            _shown(worst, _SCENARIO)
        ),
        "worst_count": (rows["recomputed"] - rows["published"])[is_count].abs().max(),
    }


def _shown(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    modes = {name: table[name].map(MODE_NAMES) for name in columns if name.endswith("mode")}
    return table[columns].assign(**modes).rename(columns=_HEADINGS)
