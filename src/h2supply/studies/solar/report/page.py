"""The solar study's page."""

from pathlib import Path

import pandas as pd

from h2supply.files import PathLike
from h2supply.report.pages.page import render
from h2supply.studies.solar import provenance, tables
from h2supply.studies.solar.report.figures import case_title, components_musd_per_year
from h2supply.studies.solar.settings import Solar

# The heading and the format of each column that the page shows.
_COLUMNS = {
    "case": ("Case", None),
    "rank": ("Rank", ".0f"),
    "site": ("Site", None),
    "destination": ("To", None),
    "town": ("Largest town", None),
    "cost_usd_per_kg": ("USD/kg", ".3f"),
    "musd": ("M USD a year", ",.2f"),
    "pv_mwp": ("PV (MWp)", ",.1f"),
    "irradiation_kwh_per_m2_day": ("Sun (kWh/m² a day)", ".3f"),
    "pv_km2": ("Panels (km²)", ".2f"),
    "land_km2": ("Usable land (km²)", ".1f"),
    "distance_km": ("One way (km)", ".0f"),
    "mean_distance_km": ("Mean haul (km)", ".0f"),
    "kg_per_day": ("kg a day", ",.0f"),
    "trips_per_day": ("Trips a day", None),
    "trucks": ("Trucks", None),
    "gap": ("Gap", ".3%"),
    "lat": ("Lat", ".3f"),
    "lon": ("Lon", ".3f"),
}
_QUANTITIES = {
    "sites": ("Sites", 1, ",.0f"),
    "demand_sites": ("Demand sites", 1, ",.0f"),
    "pv_mwp": ("PV (MWp)", 1, ",.0f"),
    "cost_usd_per_year": ("Cost (M USD a year)", 1e6, ",.1f"),
    "cost_usd_per_kwp_year": ("Cost per kWp (USD a year)", 1, ",.1f"),
}


def write_page(folder: Path, settings: Solar, path: PathLike) -> None:
    summary, ranking = tables.read(folder / "summary.csv"), tables.read(folder / "ranking.csv")
    demand = tables.read(folder / "demand.csv")
    titles = list(map(case_title, summary["case"], summary["hubs"]))
    cases = [
        {
            "title": title,
            "map": folder / "figures" / f"map-{case}.png",
            "hubs": _shown(tables.read(folder / case / "hubs.csv")),
            "routes": _shown(tables.read(folder / case / "routes.csv")),
        }
        for case, title in zip(summary["case"], titles, strict=True)
    ]
    parts = components_musd_per_year(summary).T
    render(
        "solar.html",
        path,
        settings=settings,
        figures=folder / "figures",
        formats=dict(_COLUMNS.values()),
        first=summary.iloc[0],
        summary=_shown(summary.assign(case=titles)),
        timed_out=(summary["status"] == "time_limit").any(),
        components=parts[parts.any(axis="columns")].reset_index(names="M USD a year"),
        cases=cases,
        ranking=_shown(ranking),
        ranked=ranking[ranking["enough_land"]],
        cells=len(demand),
        served=int(demand["served"].sum()),
        served_share=summary["demand_kg_per_day"].iloc[0] / demand["demand_kg_per_day"].sum(),
        comparison=_comparison(tables.read(folder / "comparison.csv")),
        layers=provenance.layer_table(settings),
        stand_in=provenance.uses_stand_in(settings),
        borrowed_fleet=provenance.borrows_johors_fleet(settings),
    )


def headlines(folder: Path, settings: Solar) -> list[str]:
    """Return a line that sums up each case, for the terminal."""
    lines = [
        f"{case_title(row.case, row.hubs)}, {row.pv_mwp:,.0f} MWp, "
        f"{row.cost_usd_per_year / 1e6:,.1f} M USD a year, {row.cost_usd_per_kg:.2f} USD/kg, "
        f"gap {row.gap:.3%}"
        for row in tables.read(folder / "summary.csv").itertuples()
    ]
    caveat = "The irradiation is a modelled stand-in: set solar.irradiation.file to a real layer."
    return [*lines, caveat] if provenance.uses_stand_in(settings) else lines


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    if "cost_usd_per_year" in table:
        table = table.assign(musd=table["cost_usd_per_year"] / 1e6)
    table = table.filter(list(_COLUMNS)).dropna(axis="columns", how="all")
    return table.rename(columns=lambda name: _COLUMNS[name][0])


def _comparison(table: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for row in table.itertuples():
        label, unit, spec = _QUANTITIES[row.quantity]
        values = (format(value / unit, spec) for value in (row.published, row.this_run))
        rows.append((label, *values, f"{row.difference:+.1%}"))
    return pd.DataFrame(rows, columns=["One hub", "Published", "This run", "Difference"])
