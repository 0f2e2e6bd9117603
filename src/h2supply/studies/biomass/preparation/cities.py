"""From where people live to clusters of demand, each an idealised round city."""

import logging

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from h2supply import geo
from h2supply.errors import InputError
from h2supply.finance import DAYS_PER_YEAR
from h2supply.readers.geodata.places import unique_names
from h2supply.studies.biomass.config.geography import Cities, DemandLevel, is_stand_in

logger = logging.getLogger(__name__)

_COLUMNS = [
    "lat",
    "lon",
    "demand_kg_per_day",
    "radius_km",
    "station_kg_per_day",
    "price_usd_per_kg",
]


def demand_clusters(
    places: pd.DataFrame,
    settings: Cities,
    demand_pct: int,
    level: DemandLevel,
    land: gpd.GeoDataFrame | None = None,
) -> pd.DataFrame:
    """Return the cities by name, with the largest demand first.

    `price_usd_per_kg` is missing where none was given.
    """
    cities = _with_demand_and_area(places, settings, demand_pct)
    if settings.merge:
        cities = _merged(cities, settings, level, land)
        if cities.empty:
            raise InputError(
                f"{settings.file}: no cluster passes the density and size filters. Lower them "
                f"under biomass.demand_levels.{demand_pct}, or set "
                "biomass.geography.cities.merge to false."
            )
    if level.stand_in_kg_per_day and is_stand_in(settings.file):
        scale = level.stand_in_kg_per_day / cities["demand_kg_per_day"].sum()
        logger.debug("The stand-in's demand is scaled by %.3f.", scale)
        cities["demand_kg_per_day"] *= scale
    cities["radius_km"] = np.sqrt(cities["area_km2"] / np.pi)
    cities["station_kg_per_day"] = cities["demand_kg_per_day"].clip(upper=level.station_kg_per_day)
    return cities[_COLUMNS].sort_values("demand_kg_per_day", ascending=False, kind="stable")


def _with_demand_and_area(places: pd.DataFrame, settings: Cities, demand_pct: int) -> pd.DataFrame:
    km_per_day = settings.vehicles_per_person * settings.vehicle_km_per_year / DAYS_PER_YEAR
    kg_per_person_day = km_per_day / settings.vehicle_km_per_kg
    full_kg_per_day = places["demand_kg_per_day"].fillna(places["population"] * kg_per_person_day)
    people = places["population"].where(
        places["population"] > 0, full_kg_per_day / kg_per_person_day
    )
    town = settings.footprint
    people_per_km2 = town.people_per_km2 * (people / town.reference_population) ** town.exponent
    return places.assign(
        demand_kg_per_day=full_kg_per_day * demand_pct / 100,
        area_km2=places["area_km2"].fillna(people / people_per_km2),
    )


def _merged(
    places: pd.DataFrame, settings: Cities, level: DemandLevel, land: gpd.GeoDataFrame | None
) -> pd.DataFrame:
    """Return the clusters that the dense places and their buffers form.

    A cluster takes in every place inside it, and is dropped if its demand is too small.
    """
    layer = geo.points(places[["lat", "lon"]]).geometry
    crs = geo.local_crs(layer)
    centres = layer.to_crs(crs)
    dense = places["demand_kg_per_day"] >= level.min_kg_per_day_per_km2 * places["area_km2"]
    reach_m = 1000 * (np.sqrt(places["area_km2"] / np.pi) + settings.buffer_km / 2)
    outlines = shapely.get_parts(centres[dense].buffer(reach_m[dense].clip(lower=1)).union_all())
    dry = None if land is None else land.to_crs(crs).union_all()

    names, clusters = [], []
    for outline in outlines:
        members = places.iloc[centres.sindex.query(outline, "contains", sort=True)]
        if members["demand_kg_per_day"].sum() >= level.min_cluster_kg_per_day:
            # A coarse coast can leave a town in the sea, but it still stands on its own ground.
            on_land_km2 = (outline if dry is None else outline.intersection(dry)).area / 1e6
            built_km2 = min(members["area_km2"].sum(), outline.area / 1e6)
            largest = members["demand_kg_per_day"].idxmax()
            names.append(f"{largest} area" if len(members) > 1 else largest)
            clusters.append(_cluster(members) | {"area_km2": max(on_land_km2, built_km2)})
    return pd.DataFrame(
        clusters, pd.Index(unique_names(pd.Series(names)), name="name")
    ).sort_index()


def _cluster(members: pd.DataFrame) -> dict[str, float]:
    demand, prices = members["demand_kg_per_day"], members["price_usd_per_kg"].dropna()
    lat, lon = np.average(members[["lat", "lon"]], axis=0, weights=demand)
    price = np.average(prices, weights=demand[prices.index]) if len(prices) else np.nan
    return {"lat": lat, "lon": lon, "demand_kg_per_day": demand.sum(), "price_usd_per_kg": price}
