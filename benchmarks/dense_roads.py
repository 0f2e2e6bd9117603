"""Time the table of distances on ever denser streets: python benchmarks/dense_roads.py [LINES...].

The streets are invented: short lines at random in a city of 10 by 10 km, each with two loose ends.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import numpy as np
import shapely
from run import measure

DISTANCES = """
import pandas as pd
from h2supply.config.load import load_settings
from h2supply.supply.data.road_links import RoadLinks
settings = load_settings(overrides={"supply.roads.file": "roads.gpkg"})
places = pd.DataFrame({"lat": [59.0 + n / 250 for n in range(20)], "lon": 15.1})
supply = settings.supply
RoadLinks(places[::2], places[1::2], supply.roads, supply.transport, settings.reading).distances()
"""
_DEGREES_PER_KM = np.array([0.0175, 0.009])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", nargs="*", type=int, default=[1_000, 10_000, 100_000])
    for count in parser.parse_args().lines:
        rng = np.random.default_rng(0)
        steps = rng.normal(0, 3 / np.sqrt(count), (count, 4, 2))
        km = rng.uniform(0, 10, (count, 1, 2)) + steps.cumsum(axis=1)
        streets = shapely.linestrings(km * _DEGREES_PER_KM + (15, 59))
        with TemporaryDirectory() as name:
            gpd.GeoDataFrame(geometry=streets, crs=4326).to_file(Path(name, "roads.gpkg"))
            seconds, mb, failed = measure([sys.executable, "-c", DISTANCES], Path(name))
            if failed:
                raise SystemExit(Path(name, "output.txt").read_text())
        print(f"{count:,} lines: {seconds:.1f} s, {mb:.0f} MB")


if __name__ == "__main__":
    main()
