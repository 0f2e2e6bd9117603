"""Fit the gravity model of truck traffic outside Germany, and judge it on the German counts.

    python benchmarks/traffic.py DIR

DIR has etisplus_edges.parquet and etisplus_nodes.parquet, the synthetic flows of Speth et al., and
bast_counts_2020.csv.
"""

import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.optimize import least_squares

from h2supply import geo
from h2supply.config.base import BUNDLED_DIR

sys.path.insert(0, str(BUNDLED_DIR))
import make_europe_corridors as model

METRES = "EPSG:3035"
NEAR_KM = 10


def busiest(places: pd.DataFrame, lines: gpd.GeoDataFrame) -> pd.Series:
    """The most `trucks` on any line near each place. Neither map has its roads' true course."""
    points = geo.points(places).to_crs(METRES).geometry
    place, line = lines.to_crs(METRES).sindex.query(points, "dwithin", distance=1000 * NEAR_KM)
    return lines["trucks"].iloc[line].groupby(places.index[place]).max().reindex(places.index)


def as_layer(ends: np.ndarray, trucks: np.ndarray) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame({"trucks": trucks}, geometry=shapely.linestrings(ends), crs=geo.WGS84)


def synthetic(folder: Path) -> gpd.GeoDataFrame:
    nodes = pd.read_parquet(folder / "etisplus_nodes.parquet").set_index("node_id")
    edges = pd.read_parquet(folder / "etisplus_edges.parquet").query("length_km < 100")
    ends = np.stack([nodes.loc[edges[end], ["lon", "lat"]] for end in ("node_a", "node_b")], axis=1)
    layer = as_layer(ends, edges["trucks_2019"].to_numpy() / 365)
    return layer.assign(country=nodes.loc[edges["node_a"], "country"].to_numpy())


def main(folder: Path) -> None:
    roads, zones = model.europe(), gpd.read_parquet(model.FOLDER / "zones.parquet")
    centres = model.centres(roads, zones)
    chosen = model.corridors(roads, centres[centres["is_large"]])
    trips, flows = model.trips(roads, centres, chosen, chosen), synthetic(folder)
    ends = roads.lon_lat[roads.edges]
    stretches = model.by_country(as_layer(ends, 0 * roads.km)[chosen], zones).query(
        "country != 'DE'"
    )
    middles = pd.DataFrame(ends.mean(axis=1), columns=["lon", "lat"]).loc[stretches.index]
    seen = busiest(middles, flows.query("country != 'DE'")).dropna()
    weights = np.sqrt(roads.km[seen.index])

    def modelled(values: np.ndarray) -> np.ndarray:
        return trips.trucks_per_day(model.Gravity(*values))[seen.index]

    def errors(values: np.ndarray) -> np.ndarray:  # of the roots, or the busiest roads would decide
        return weights * (np.sqrt(modelled(values)) - np.sqrt(seen.to_numpy()))

    fit = least_squares(errors, [1000, 1, 2, 0.3, 0.05], bounds=(0, np.inf), x_scale="jac").x
    print(model.Gravity(*(float(f"{value:.3g}") for value in fit)))
    r = np.corrcoef(modelled(fit), seen)[0, 1]
    print(f"Outside Germany, on {len(seen):,} stretches: r = {r:.2f}")

    ours = model.by_country(
        as_layer(ends, trips.trucks_per_day(model.Gravity(*fit)))[chosen], zones
    )
    counts = pd.read_csv(folder / "bast_counts_2020.csv").rename(
        columns={"heavy_per_day": "trucks"}
    )
    motorways, german = counts[counts["road"].str.startswith("A")], ours.query("country == 'DE'")
    places = pd.DataFrame(ends.mean(axis=1), columns=["lon", "lat"]).loc[german.index]
    counted = busiest(places, geo.points(motorways))
    compare(
        "German stretches, against the busiest counter near each",
        counted.dropna(),
        german["trucks"],
        busiest(places, flows),
    )
    compare(
        "Every counter, against the busiest line near it",
        counts["trucks"],
        busiest(counts, ours),
        busiest(counts, flows),
    )


def compare(name: str, counted: pd.Series, ours: pd.Series, speth: pd.Series) -> None:
    table = counted.to_frame("counted").assign(ours=ours, speth=speth).fillna(0)
    r, level = table.corr()["counted"], table.mean() / counted.mean()
    print(
        f"{name} ({len(table):,}): r = {r['ours']:.2f} at {level['ours']:.2f} of the counts; "
        f"Speth et al., matched alike, {r['speth']:.2f} at {level['speth']:.2f}"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
