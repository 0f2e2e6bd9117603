"""The workflow's own tables of sites and stations, and the roads between them."""

import json

import pandas as pd

from h2supply import files
from h2supply.config.reading import Reading
from h2supply.config.supply import Roads, Transport
from h2supply.supply.data.road_links import RoadLinks


def read_places(path: str) -> pd.DataFrame:
    return files.read_csv(path, ("name", "zone")).set_index("name")


def road_distances(settings: str, sites: str, stations: str, points: str = "") -> pd.DataFrame:
    """Return the road distances to the stations from the sites and any points of demand, in km.

    `settings` is the JSON that `stages.distances` makes.
    """
    used, served = json.loads(settings), read_places(stations)
    terms = Roads(**used["roads"]), Transport(**used["transport"]), Reading(**used["reading"])
    origins = read_places(sites)
    tables = [RoadLinks(origins, served, *terms).distances()] if len(origins) else []
    if "reach_km" in used and len(cars := read_places(points).query("not on_corridor")):
        tables.append(RoadLinks(cars, served, *terms).ways_within(used["reach_km"]))
    return pd.concat(tables) if tables else pd.DataFrame(columns=["site", "station", "distance_km"])
