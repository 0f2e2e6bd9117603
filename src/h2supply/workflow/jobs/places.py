"""The workflow's own tables of sites and stations, and the roads between them."""

import json

import pandas as pd

from h2supply import files
from h2supply.config.reading import Reading
from h2supply.config.supply import Roads, Transport
from h2supply.supply.data.road_links import RoadLinks


def read_places(path: str) -> pd.DataFrame:
    return files.read_csv(path, ("name", "zone")).set_index("name")


def road_distances(settings: str, sites: str, stations: str) -> pd.DataFrame:
    """`settings` are those of `stages.distances`."""
    used = json.loads(settings)
    roads, transport = Roads(**used["roads"]), Transport(**used["transport"])
    reading = Reading(**used["reading"])
    links = RoadLinks(read_places(sites), read_places(stations), roads, transport, reading)
    return links.distances()
