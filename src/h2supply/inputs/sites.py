"""Candidate sites for central plants."""

import pandas as pd

from h2supply import geo
from h2supply.config.settings import Settings
from h2supply.inputs import region
from h2supply.readers.geodata.places import read_sites


def candidate_sites(settings: Settings) -> pd.DataFrame:
    """`lat, lon, zone` by name: from a file, or else towns that stand in for substations."""
    if path := settings.sites.file:
        shapes, country = region.zones_of_files(settings), settings.region.country
        extent = region.Atlas(settings).extent
        sites = read_sites(path, shapes, settings.reading, country=country, extent=extent)
        return region.require_known_zones(sites, path, settings)
    if not settings.region.towns:  # On-site plants alone need no sites.
        return pd.DataFrame(columns=["lat", "lon", "zone"]).rename_axis("name")
    atlas = region.Atlas(settings)
    towns, terms = atlas.towns, settings.sites
    if terms.city_population and len(cities := towns[towns["population"] > terms.city_population]):
        towns = towns[geo.distances_km(towns, cities).min(axis=1) > terms.city_km]
    sites = region.spread_sites(towns, terms.count)
    return sites.assign(zone=atlas.zone_of(sites)).sort_index()
