"""Remake the worked example under denmark/: python make_denmark.py

Zones and towns are real. Everything else is invented, to show what the tables look like.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from extract import bidding_zones, corridors, towns_of, write_layer

FOLDER = Path(__file__).parent / "denmark"
ROUTES = {
    "E45": "Aabenraa, Kolding, Vejle, Horsens, Århus, Randers, Aalborg, Frederikshavn",
    "E20": "Esbjerg, Kolding, Odense, Nyborg, Slagelse, Ringsted, Køge, Copenhagen",
}
SITES = ["Esbjerg", "Fredericia", "Aalborg", "Viborg", "Kalundborg", "Køge"]
STATIONS_KG_PER_DAY = {
    **{"Copenhagen": 3000, "Århus": 2000, "Odense": 1500, "Kolding": 1800, "Vejle": 900},
    **{"Randers": 700, "Herning": 600, "Roskilde": 1000, "Slagelse": 800, "Næstved": 400},
}


def invented_series() -> dict[str, pd.DataFrame]:
    time = pd.date_range("2030-01-01", periods=14 * 24, freq="h", name="time")
    days = np.arange(len(time)) / 24
    busy = 1 - 0.2 * np.cos(2 * np.pi * (days - 0.1))
    wind = 0.45 + 0.3 * np.sin(1.3 * days) + 0.15 * np.sin(4.1 * days)
    return {
        "load": pd.DataFrame({"DK1": 2900 * busy, "DK2": 1800 * busy}, time).round().astype(int),
        "wind": pd.DataFrame({"DK1": wind, "DK2": 0.9 * np.roll(wind, 5)}, time).round(2),
    }


if __name__ == "__main__":
    zones = bidding_zones("DK", 2)
    write_layer(zones.set_geometry(zones.simplify(0.01)), FOLDER / "zones.geojson")
    towns = towns_of("DK").query("population >= 15000")
    towns.to_csv(FOLDER / "towns.csv")
    write_layer(corridors(ROUTES, towns), FOLDER / "corridors.geojson")
    towns.loc[SITES, ["lat", "lon"]].to_csv(FOLDER / "sites.csv")
    stations = towns.loc[list(STATIONS_KG_PER_DAY), ["lat", "lon"]]
    stations.assign(demand_kg_per_day=STATIONS_KG_PER_DAY).to_csv(FOLDER / "stations.csv")
    for name, series in invented_series().items():
        series.to_csv(FOLDER / f"{name}.csv", date_format="%Y-%m-%d %H:%M")
