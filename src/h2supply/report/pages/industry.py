"""The report's sections on works and sources, and on the sites that were and were not chosen."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from h2supply.errors import listing
from h2supply.finance import DAYS_PER_YEAR
from h2supply.readers.summary import counted
from h2supply.report.tabular.project import Project
from h2supply.supply.results.formats import INDUSTRY
from h2supply.supply.results.result import Result


def section(best: Result, results: Sequence[Result], sites: pd.DataFrame | None) -> dict[str, Any]:
    """Return the content of the report's section on industrial offtakers and hydrogen sources.

    `sites` is the best result's table of `why_not`.
    """
    return {
        "works": _works([] if all(result.is_project for result in results) else results),
        "sources": _sources(results),
        "sales": _sales(best, sites),
    }


def _works(results: Sequence[Result]) -> pd.DataFrame:
    rows = []
    for result in (each for each in results if not each.network):
        own = result.parts[-1]
        contracted = own.stations["plant"].map(own.plants.get("contracted_mw", {}))
        for name, works in result.works.iterrows():
            kg_per_day = own.served.at[name, "demand_kg_per_day"]
            kwh_per_kg = own.summary["settings"]["supply"]["electrolyser"]["kwh_per_kg"]
            in_use = kg_per_day * kwh_per_kg / 24_000 / works["capacity_mw"]
            if own.is_project:
                in_use = Project(own, str(name)).utilisation
            rows.append(
                {
                    "Scenario": result.name,
                    "Works": f"{name} ({own.served.at[name, 'zone']})",
                    "t a day": kg_per_day / 1000,
                    "MW": works["capacity_mw"],
                    "In use": in_use,
                    "Tank (t)": works["tank_kg"] / 1000,
                    "Contracted MW": contracted[name],
                    "EUR/kg": works["cost_eur_per_kg"],
                    "M EUR a year": works["cost_eur_per_year"] / 1e6,
                    "kg CO2e per kg": works["kg_co2e_per_kg"],
                }
            )
    return _tidy(pd.DataFrame(rows), results)


def _sources(results: Sequence[Result]) -> pd.DataFrame:
    rows = [
        {
            "Scenario": result.name,
            "Stations buy from": f"{name} ({plant['zone']})",
            "Which is": "a source" if plant["kind"] == "source" else "a plant for works, extended",
            "MW more": plant["capacity_mw"] or None,
            "Stations": len(served),
            "t a day": served["demand_kg_per_day"].sum() / 1000,
            "EUR/kg at the gate": plant["gate_cost_eur_per_kg"],
        }
        for result in results
        for name, plant in result.at_sites.query("kind != 'central'").iterrows()
        for served in [result.stations[result.stations["plant"] == name]]
    ]
    return _tidy(pd.DataFrame(rows), results)


def _tidy(table: pd.DataFrame, results: Sequence[Result]) -> pd.DataFrame:
    table = table.dropna(axis="columns", how="all")
    return table.drop(columns="Scenario", errors="ignore") if len(results) == 1 else table


def _sales(result: Result, sites: pd.DataFrame | None) -> str | None:
    """Return sentences on what stations save by buying from industrial offtakers and sources."""
    if not result.has_stations or not {"works", "sources"} & result.summary["inputs"].keys():
        return None
    sellers = result.at_sites.query("kind != 'central'").index
    served = result.stations[result.stations["plant"].isin(sellers)]
    if served.empty:
        return f"In the plan {result.name}, no station gains by buying from a works or a source."
    kg = result.summary["demand_kg_per_year"]
    text = (
        f"In the plan {result.name}, {listing(sellers)} supply "
        f"{counted(len(served), 'stations')}, with "
        f"{DAYS_PER_YEAR * served['demand_kg_per_day'].sum() / kg:.0%} of all that stations sell."
    )
    if sites is None or pd.isna(eur := sites.at[INDUSTRY, "found_eur_per_year"]):
        return text
    return (
        f"{text} That saves the stations {eur / 1e6:,.2f} M EUR a year, or {eur / kg:.2f} EUR/kg, "
        "against the best plan without works and sources. They pay what an extension adds to its "
        "works's cost, and no margin."
    )


def why_not_tables(sites: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return two tables of what another choice of sites adds, in thousands of EUR a year.

    `used` has the cost of doing without each used site, and `others` that of building at each of
    the rest.
    """
    thousands = sites[["least_eur_per_year", "found_eur_per_year"]].astype(float) / 1000
    table = pd.DataFrame(
        {
            "Site": sites.index,
            "Zone": sites["zone"],
            "Doing without it adds": thousands["found_eur_per_year"],
            "Proven to be at least": thousands["least_eur_per_year"],
            "In its place": [instead(row) for _, row in sites.iterrows()],
        }
    )
    used = table[sites["is_used"]].sort_values("Doing without it adds", ascending=False)
    others = table[~sites["is_used"]].iloc[:, :4]
    others = others.rename(columns={"Doing without it adds": "A plant there adds"})
    return {"used": used, "others": others.sort_values("A plant there adds", kind="stable")}


def instead(site: pd.Series) -> str:
    """Return, in words, where a plant would go in place of this site."""
    note = "" if pd.isna(site["note"]) else str(site["note"])
    if pd.isna(site["instead"]):
        return note.capitalize()
    away = f", {site['instead_km']:,.0f} km away" if pd.notna(site["instead_km"]) else ""
    return f"{site['instead']}{away}, {note}"


def on_map(sites: pd.DataFrame | None) -> pd.DataFrame | None:
    """Return the table of sites with a `text` for each to show on the map."""
    if sites is None:
        return None

    def text(site: pd.Series) -> str:
        least, found = site["least_eur_per_year"], site["found_eur_per_year"]
        if not site["is_used"]:
            eur = f"at least {least:,.0f}" if pd.isna(found) else f"{found:,.0f}"
            return instead(site) or f"A plant here adds {eur} EUR a year"
        lead = f"Doing without it adds {found:,.0f} EUR a year: " if pd.notna(found) else ""
        return (lead + instead(site)).rstrip(": ")

    sites = sites.drop(INDUSTRY, errors="ignore")
    return sites.assign(text=[text(site) for _, site in sites.iterrows()])
