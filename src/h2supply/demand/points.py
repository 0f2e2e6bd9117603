"""Demand as points, for stations to be chosen: cars at towns, and trucks along the corridors."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from h2supply.config.demand import ChoiceTerms
from h2supply.errors import InputError
from h2supply.readers.geodata.names import unique_names
from h2supply.siting.afir.corridors import Chain, Corridors

PARTS_PER_STATION = 4  # A point buys at one station, so none is more than this part of the largest.
COLUMNS = ["lat", "lon", "demand_kg_per_day", "reach_km", "access_eur_per_kg_km", "on_corridor"]


def demand_points(
    kg_per_day: pd.Series, people: pd.DataFrame, corridors: Corridors | None, terms: ChoiceTerms
) -> pd.DataFrame:
    """Return the points of demand by name, each with its position and demand in kg per day.

    `kg_per_day` is indexed by the fleets' siting (`municipality` or `highway`), and `people` has
    the columns `lat`, `lon` and `population`.
    """
    parts = []
    if kg := kg_per_day.get("municipality"):
        cars = people.rename(lambda name: f"Cars in {name}").assign(on_corridor=False)
        parts.append(_shared_out(cars, kg, cars["population"], "region.towns: has no people."))
    if kg := kg_per_day.get("highway"):
        assert corridors, "the configuration's check asks for them"
        trucks = _along(corridors, terms.trucks.spacing_km)
        trucks = trucks.assign(**terms.trucks.model_dump(), on_corridor=True)
        parts.append(_shared_out(trucks, kg, trucks["weight"], "region.corridors: has no traffic."))
    points = pd.concat(parts).reindex(columns=COLUMNS).query("demand_kg_per_day > 0")
    return _split(points, terms.max_kg_per_day / PARTS_PER_STATION).rename_axis("name")


def _shared_out(points: pd.DataFrame, kg: float, weights: pd.Series, fault: str) -> pd.DataFrame:
    if not weights.any():
        raise InputError(fault)
    return points.assign(demand_kg_per_day=kg * weights / weights.sum())


def _along(corridors: Corridors, spacing_km: float) -> pd.DataFrame:
    rows = [row for chain in corridors.chains for row in _stretches(corridors, chain, spacing_km)]
    table = pd.DataFrame(rows, columns=["name", "lat", "lon", "weight"])
    return table.set_axis(unique_names(table.pop("name")))


def _stretches(
    corridors: Corridors, chain: Chain, spacing_km: float
) -> Iterator[tuple[str, float, float, float]]:
    """Yield the name, latitude, longitude and weight of equally long stretches of a chain.

    A stretch is placed at its middle. Its weight is its length in km times its traffic.
    """
    edges, length_km = corridors.edges_on(chain.nodes), chain.km[-1]
    ends_km = np.linspace(0, length_km, max(round(length_km / spacing_km), 1) + 1)
    driven = np.append(0, (corridors.km * corridors.traffic)[edges].cumsum())
    weights = np.diff(np.interp(ends_km, chain.km, driven))
    for km, weight in zip((ends_km[:-1] + ends_km[1:]) / 2, weights, strict=True):
        at = min(np.searchsorted(chain.km, km, "right"), len(edges)) - 1
        line, start = corridors.lines[edges[at]], corridors.lon_lat[chain.nodes[at]]
        first, last = np.abs(shapely.get_coordinates(line)[[0, -1]] - start).sum(axis=1)
        share = (km - chain.km[at]) / max(corridors.km[edges[at]], 1e-9)
        point = line.interpolate(share if first <= last else 1 - share, normalized=True)
        road = f" on {name}" if (name := corridors.names[edges[at]]) else ""
        lat, lon = round(point.y, 5), round(point.x, 5)
        yield f"Trucks{road} at {lat:.2f}, {lon:.2f}", lat, lon, weight


def _split(points: pd.DataFrame, most_kg: float) -> pd.DataFrame:
    counts = np.ceil(points["demand_kg_per_day"] / most_kg).astype(int)
    names = [
        name if count == 1 else f"{name}, part {part + 1} of {count}"
        for name, count in counts.items()
        for part in range(count)
    ]
    parts = points.assign(demand_kg_per_day=points["demand_kg_per_day"] / counts)
    return parts.loc[points.index.repeat(counts)].set_axis(names)
