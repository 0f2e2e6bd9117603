"""The sections of a run's report on the spacing rule, other years and a build-out."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.report.tabular.build_out import year_of
from h2supply.supply.results.result import Result

ENERGIGAS_STATIONS = 34  # that Energigas Sverige counts for Sweden: 18 in nodes and 16 along roads


def afir(findings_file: str, result: Result) -> dict[str, Any]:
    """Return the content of the report's section on AFIR.

    It says what the rule needs, and what those of its stations that sell little add to the cost.
    """
    findings = files.read_json(findings_file)
    settings = result.summary["settings"]
    why = pd.Series(
        {s["name"]: s["why"] for s in findings["stations"] if not s["existing"]}, dtype=object
    )
    stations = result.stations.assign(cost=pd.Series(result.station_costs, dtype=float), why=why)
    least_kg = (
        settings["demand"]["stations"]["afir"]["low_sales"]
        * settings["supply"]["station"]["capacity_kg_per_day"]
    )
    is_low = stations["why"].notna() & (stations["demand_kg_per_day"] < least_kg)
    others = stations[~is_low & stations["cost"].notna()]
    summary = result.summary  # every station's cost has its share of those that sell nothing
    idle_eur = summary.get("idle_stations_eur_per_year", 0) / summary["demand_kg_per_year"]
    others_eur = (
        others["cost"] @ others["demand_kg_per_day"] / others["demand_kg_per_day"].sum() - idle_eur
        if len(others)
        else result.cost_eur_per_kg
    )
    names = {
        "name": "Station",
        "demand_kg_per_day": "kg a day",
        "cost": "EUR/kg",
        "why": "Why it is there",
    }

    def table(rows: pd.DataFrame) -> pd.DataFrame:
        return (
            rows.sort_values("demand_kg_per_day").reset_index()[list(names)].rename(columns=names)
        )

    return findings | {
        "scenario": result.name,
        "in_nodes": sum(s["reason"] == "node" for s in findings["stations"]),
        "counted_elsewhere": ENERGIGAS_STATIONS if findings["is_bundled"] else None,
        "shortfalls": _shortfalls(findings),
        "least_kg": least_kg,
        "other_low": int(
            (stations["why"].isna() & (stations["demand_kg_per_day"] < least_kg)).sum()
        ),
        "low": table(stations[is_low]),
        "every": table(stations[stations["why"].notna()]),
        "others_eur_per_kg": others_eur,
        "added_eur_per_kg": result.cost_eur_per_kg - others_eur,
    }


def _shortfalls(findings: Mapping[str, Any]) -> pd.DataFrame:
    gaps = (feature["properties"] for feature in findings["gaps"]["features"])
    rows = [
        (f"From {gap['from']} to {gap['to']}", gap["road"], gap["length_km"], gap["limit_km"])
        for gap in gaps
        if gap["too_long"]
    ]
    rows += [
        (f"The urban node {node['name']}", None, None, findings["reach_km"])
        for node in findings["unserved_nodes"]
    ]
    return pd.DataFrame(rows, columns=["Without a station", "Road", "km", "km allowed"])


def years(tables: Sequence[str]) -> pd.DataFrame:
    """Return a table of the costs in other years, from each scenario's evaluation/years.csv."""
    names = {
        "year": "Year",
        "cost_eur_per_kg": "As built",
        "best_eur_per_kg": "Best for that year",
        "regret": "Regret",
        "unmet_kg": "Unmet kg",
        "works_cost_eur_per_kg": "Works, as built",
        "works_best_eur_per_kg": "Works, at best",
    }
    if not tables:
        return pd.DataFrame()
    table = pd.concat({Path(path).parents[1].name: files.read_csv(path) for path in tables})
    table = (
        table.filter(list(names)).rename(columns=names).droplevel(1).reset_index(names="Scenario")
    )
    return table if table["Unmet kg"].any() else table.drop(columns="Unmet kg")


def pathway(table_file: str, results: Mapping[str, Result], afresh: str | None) -> dict[str, Any]:
    table = files.read_csv(table_file)
    names = {
        "year": "Year",
        "cost_eur_per_kg": "EUR/kg",
        "demand_t_per_year": "Demand (t)",
        "stations": "Stations",
        "capacity_mw": "MW",
        "added_mw": "MW added",
        "retired_mw": "MW retired",
        "works_capacity_mw": "MW of works",
        "works_cost_eur_per_kg": "Works' EUR/kg",
    }
    spent = table.set_index("year").filter(regex="_eur$") / 1e6
    spent = spent.loc[:, spent.any()].rename(
        columns=lambda name: name.removesuffix("_eur").capitalize()
    )
    totals = {"Investment": "Total", "Works_investment": "Works, apart from that"}
    section = {
        "table": table.filter(list(names)).rename(columns=names),
        "investment": spent.rename(columns=totals).reset_index(names="Year"),
        "afresh": None,
    }
    if afresh:
        anew, last = results[afresh], table["cost_eur_per_kg"].iloc[-1]
        excess = last / anew.cost_eur_per_kg - 1
        section["afresh"] = {
            "year": year_of(anew),
            "cost": anew.cost_eur_per_kg,
            "last": last,
            "excess": excess,
        }
    return section
