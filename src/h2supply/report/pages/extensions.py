"""The report's sections on what goes beyond the thesis. Each is empty where its option is off."""

from collections.abc import Iterable

import pandas as pd

from h2supply.report.tabular.summary import DELIVERED_AS, MODE_WORDS, mode_counts, stage_costs
from h2supply.supply.results.result import Result


def delivered_costs(results: Iterable[Result]) -> pd.DataFrame:
    """Return a table of the costs from the plant gate to the most expensive station, in EUR/kg.

    It has a row for each scenario with real costs and stations.
    """
    names = {
        "name": "Scenario",
        "gate_cost_eur_per_kg": "At the plant gate",
        "all": "At the pump",
        "cheapest_station_eur_per_kg": "Cheapest station",
        "dearest_station_eur_per_kg": "Dearest station",
        "modes": "Stations",
    }
    rows = (
        stage_costs(r) | {"name": r.name, "all": r.cost_eur_per_kg, "modes": mode_counts(r.modes)}
        for r in results
        if r.is_planning and r.has_stations
    )
    return pd.DataFrame(rows, columns=list(names)).rename(columns=names)


def what_to_build(result: Result) -> dict[str, pd.DataFrame]:
    """Return tables of the central plants and of the stations, for a plan at real costs.

    The largest plant comes first, and so does the most expensive station.
    """
    central, stations = result.at_sites, result.stations.dropna(subset="plant")
    served = stations["plant"].value_counts().reindex(central.index, fill_value=0)
    central = central.assign(served=served).rename_axis("Site")
    central["capacity_mw"] = central["capacity_mw"].mask(central["kind"] == "source")
    central["carrier"] = central["carrier"].map(DELIVERED_AS)
    stations = stations.assign(mode=stations["mode"].map(MODE_WORDS)).rename_axis("Station")
    stations[["plant", "distance_km"]] = stations[["plant", "distance_km"]].where(
        stations["plant"].isin(central.index)
    )
    stations = stations.sort_values("cost_eur_per_kg", ascending=False)
    of_plants = {
        "zone": "Zone",
        "carrier": "Delivers",
        "capacity_mw": "MW",
        "served": "Stations",
        "gate_cost_eur_per_kg": "EUR/kg at the gate",
    }
    of_stations = {
        "demand_kg_per_day": "kg a day",
        "mode": "Supplied",
        "plant": "From",
        "distance_km": "km",
        "cost_eur_per_kg": "EUR/kg",
    }
    return {
        "plants": central[list(of_plants)].rename(columns=of_plants).reset_index(),
        "stations": stations[list(of_stations)].rename(columns=of_stations).reset_index(),
    }


def storage(results: Iterable[Result]) -> pd.DataFrame:
    rows = []
    for result in results:
        if "storage_kg" in (plants := result.plants) and not result.is_project:
            stored_kg = plants["storage_kg"].sum()
            rows.append(
                {
                    "Scenario": result.name,
                    "Cost (EUR/kg)": result.cost_eur_per_kg,
                    "Tanks (EUR/kg)": result.components_eur_per_kg["STC"],
                    "Tanks (t)": stored_kg / 1000,
                    "Days of demand": stored_kg / result.stations["demand_kg_per_day"].sum(),
                    "Electrolysers (MW)": plants["capacity_mw"].sum(),
                }
            )
    return pd.DataFrame(rows)
