"""The wind study's page, from the tables and figures in its results folder."""

from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.config.load import load_config
from h2supply.errors import listing
from h2supply.report.pages.page import render
from h2supply.studies.wind import jobs, published
from h2supply.studies.wind.settings import Case, Wind
from h2supply.studies.wind.terms import Uncertain

# A column's heading on the page, and its format.
COLUMNS = {
    "scenario": ("Scenario", None),
    "efficiency_kg_per_mwh": ("Yield (kg/MWh)", ".2f"),
    "market_share": ("Market share", ".0%"),
    "hydrogen_price_eur_per_kg": ("Price (EUR/kg)", ".2f"),
    "equipment_subsidy": ("Equipment subsidy", ".0%"),
    "policy": ("Policy", None),
    "method": ("Method", None),
    "plants": ("Plants", ".0f"),
    "profit_eur_per_h": ("Profit (EUR/h)", ",.1f"),
    "coverage_pct": ("Coverage (%)", ".1f"),
    "delivered_pct": ("Delivered (%)", ".1f"),
    "gap": ("Gap", ".3%"),
    "status": ("Status", None),
    "profit_eur_per_year": ("Profit (EUR a year)", ",.0f"),
    "price_subsidy_eur_per_year": ("Price subsidy (EUR a year)", ",.0f"),
    "equipment_subsidy_eur_per_year": ("Equipment subsidy (EUR a year)", ",.0f"),
    "regulator_eur_per_t_co2": ("Cost (EUR/t CO2)", ".2f"),
    "expected": ("Closed form", ",.1f"),
    "simulated": ("Simulated", ",.1f"),
    "standard_error": ("Standard error", ",.1f"),
    "hour_by_hour": ("On the series' own hours", ",.1f"),
    "trial": ("Trial", None),
    "cases": ("Cases", None),
    "optimal_pct": ("Optimal (%)", ".1f"),
    "best_heuristic_pct": ("Best of three (%)", ".1f"),
    "shortfall_when_missed_pct": ("Shortfall when missed (%)", ".2f"),
    "cpu_ms_per_case": ("CPU (ms a case)", ".1f"),
    "source": ("Source", None),
    "row": ("Row", None),
    "quantity": ("Quantity", None),
    "published": ("Published", ",.2f"),
    "computed": ("Computed", ",.2f"),
    "difference_pct": ("Difference (%)", "+z.2f"),
    "published_plants": ("Plants, published", ".0f"),
    "published_profit_eur_per_h": ("Profit, published", ",.1f"),
    "published_coverage_pct": ("Coverage, published", ".1f"),
}
WORDS = {name: heading for name, (heading, _) in COLUMNS.items()} | {
    "market_selection": "Market selection",
    "proportional": "Proportional",
    "delivered_kg_per_h": "Delivered (kg/h)",
    "plants_market_selection": "Plants under market selection",
    "plants_proportional": "Plants under proportional allocation",
    "profit_loss_pct": "Loss of profit (%)",
    "extra_subsidy_pct": "Extra equipment subsidy (%)",
}


def write_report(wind: Wind, folder: Path, run: str) -> None:
    """Write `report.html` and `comparison.csv`. `run` names the workflow's own market run."""
    cases = {name: _case(name, case, folder, run) for name, case in wind.cases.items()}
    trials = files.read_csv(folder / "heuristics.csv", ("trial",)) if wind.heuristics else None
    comparison = published.compare(cases.get(published.CASE, {}).get("tables", {}), trials)
    files.write_csv(comparison, folder / "comparison.csv")
    defaults = load_config().study("wind", Wind)
    render(
        "wind.html",
        folder / "report.html",
        wind=wind,
        cases=cases,
        trials=trials,
        comparison=comparison,
        base_scenarios=_side_by_side(comparison[comparison["source"] == "Table 4.1"]),
        changed=any(
            mine not in (None, default)
            for mine, default in (
                (wind.cases.get(published.CASE), defaults.cases[published.CASE]),
                (wind.heuristics, defaults.heuristics),
                (wind.regulator, defaults.regulator),
            )
        ),
        headed=_headed,
        formats=dict(COLUMNS.values()),
    )


def _case(name: str, case: Case, folder: Path, run: str) -> dict[str, Any]:
    tables = {
        table: files.read_csv(folder / name / f"{table}.csv", ("scenario", "name", "plant"))
        for table in jobs.table_names(case)
    }
    summary = tables["summary"]
    terms = ["efficiency_kg_per_mwh", "market_share", "equipment_subsidy", "policy"]
    stations = f"the modelled stations of the run '{run}'"
    return {
        "settings": case,
        "tables": tables,
        "figures": {f: folder / "figures" / f"{name}-{f}.png" for f in jobs.figure_names(case)},
        "shown": summary.set_index("scenario").loc[case.shown_scenario],
        "varied": [term for term in terms if summary[term].nunique() > 1],
        "cities": tables["links"]["name"].nunique(),
        "demand": Path(case.cities).name if case.cities else stations,
        "wind": _described(case.wind_mw, "MW", run),
        "price": _described(case.price_eur_per_mwh, "EUR/MWh", run),
    }


def _described(settings: Uncertain, unit: str, run: str) -> str:
    scaled = f", times {settings.scale:g}" if settings.scale else ""
    match settings.kind:
        case "normal":
            return f"normal, with mean {settings.mean:,g} and deviation {settings.sd:,g} {unit}"
        case "uniform":
            return f"uniform from {settings.low:,g} to {settings.high:,g} {unit}"
        case "market":
            return f"the modelled hours of the market run '{run}'{scaled}"
    return f"the hours of {listing(Path(file).name for file in settings.files or ())}{scaled}"


def _side_by_side(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a row per scenario, with each computed value beside the published one."""
    table = pd.DataFrame(index=pd.Index(rows["row"].unique(), name="scenario"))
    for quantity, values in rows.set_index("row").groupby("quantity", sort=False):
        table[quantity], table[f"published_{quantity}"] = values["computed"], values["published"]
        if quantity == "profit_eur_per_h":
            table["difference_pct"] = values["difference_pct"]
    return table.reset_index()


def _headed(table: pd.DataFrame, columns: list[str] | None = None) -> pd.DataFrame:
    """Return some columns of a table, or all, with headings and values in the page's words."""
    shown = table[columns or list(table)]
    worded = {name: shown[name].map(WORDS) for name in ("policy", "quantity") if name in shown}
    return shown.assign(**worded).rename(columns=WORDS)
