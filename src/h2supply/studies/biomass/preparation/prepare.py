"""From the input files to a region that is small enough to solve."""

import logging

import pandas as pd

from h2supply.roads import road_distances_km
from h2supply.studies.biomass.config.geography import DemandLevel, Geography
from h2supply.studies.biomass.preparation.cities import demand_clusters
from h2supply.studies.biomass.preparation.fields import cluster_fields
from h2supply.studies.biomass.preparation.inputs import Inputs
from h2supply.studies.biomass.preparation.pipelines import candidate_pipelines
from h2supply.studies.biomass.preparation.region import Region
from h2supply.studies.biomass.preparation.sites import select_sites

logger = logging.getLogger(__name__)


def prepare(inputs: Inputs, geography: Geography, demand_pct: int, level: DemandLevel) -> Region:
    fields = cluster_fields(inputs.fields, geography.fields, inputs.places)
    cities = demand_clusters(inputs.places, geography.cities, demand_pct, level, inputs.area)
    sites = inputs.sites
    if sites is None:
        sites = select_sites(fields, cities, inputs.places, geography.sites)
    origins = pd.concat({"site": sites, "city": cities})
    destinations = pd.concat({"field": fields, "city": cities})
    km = road_distances_km(origins, destinations, inputs.roads, geography.roads.detour_factor)
    field_km, city_km = km["field"].loc["site"], km["city"].loc["site"]
    pipelines = candidate_pipelines(city_km, km["city"].loc["city"], geography.pipelines)
    logger.info(
        "%d fields, %d sites, %d cities that want %s kg/day, and %d candidate pipelines.",
        *map(len, (fields, sites, cities)),
        f"{cities['demand_kg_per_day'].sum():,.0f}",
        len(pipelines),
    )
    return Region(fields, cities, sites, field_km, city_km, pipelines)
