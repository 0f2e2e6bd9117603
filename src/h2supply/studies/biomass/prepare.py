"""From the input files to a region that is small enough to solve."""

import logging

import pandas as pd

from h2supply.roads import road_distances_km
from h2supply.studies.biomass.cities import demand_clusters
from h2supply.studies.biomass.fields import cluster_fields
from h2supply.studies.biomass.inputs import Inputs
from h2supply.studies.biomass.pipelines import candidate_pipelines
from h2supply.studies.biomass.region import Region
from h2supply.studies.biomass.settings import DemandLevel, Geography
from h2supply.studies.biomass.sites import select_sites

logger = logging.getLogger(__name__)


def prepare(inputs: Inputs, geography: Geography, demand_pct: int, level: DemandLevel) -> Region:
    def by_road(origins: pd.DataFrame, destinations: pd.DataFrame) -> pd.DataFrame:
        return road_distances_km(origins, destinations, inputs.roads, geography.roads.detour_factor)

    fields = cluster_fields(inputs.fields, geography.fields, inputs.places)
    cities = demand_clusters(inputs.places, geography.cities, demand_pct, level, inputs.area)
    sites = inputs.sites
    if sites is None:
        sites = select_sites(fields, cities, inputs.places, geography.sites)
    city_km = by_road(sites, cities)
    pipelines = candidate_pipelines(city_km, by_road(cities, cities), geography.pipelines)
    logger.info(
        "%d fields, %d sites, %d cities that want %s kg/day, and %d candidate pipelines.",
        *map(len, (fields, sites, cities)),
        f"{cities['demand_kg_per_day'].sum():,.0f}",
        len(pipelines),
    )
    return Region(fields, cities, sites, by_road(sites, fields), city_km, pipelines)
