"""Candidate sites for central plants."""

import pandas as pd

from h2supply import geo
from h2supply.config.settings import Settings
from h2supply.inputs import region
from h2supply.inputs.buses import at_buses
from h2supply.readers.geodata.area import no_zones
from h2supply.readers.geodata.places import read_sites


def candidate_sites(settings: Settings, buses: pd.DataFrame | None = None) -> pd.DataFrame:
    """Return `lat`, `lon` and `zone` of the candidate sites, by name.

    They come from a file, or else from a network's `buses`, or else from the region's towns.
    """
    if path := settings.sites.file:
        shapes = region.zones_of_files(settings) if buses is None else no_zones()
        country, extent = settings.region.country, region.Atlas(settings).extent
        sites = read_sites(path, shapes, settings.reading, country=country, extent=extent)
        if buses is None:
            return region.require_known_zones(sites, path, settings)
        return at_buses(sites, buses, settings.reading, path, region.bus_shapes(settings))
    if buses is not None:
        placed = buses.dropna(subset="lat").drop_duplicates(["lat", "lon"])
        sites = (
            region.spread_sites(placed, min(settings.sites.count, len(placed)))
            if len(placed)
            else placed[["lat", "lon"]]
        )
        return sites.assign(zone=sites.index).rename(lambda bus: f"Bus {bus}").sort_index()
    if not settings.region.towns:  # On-site plants alone need no sites.
        return pd.DataFrame(columns=["lat", "lon", "zone"]).rename_axis("name")
    atlas = region.Atlas(settings)
    towns, terms = atlas.towns, settings.sites
    if terms.city_population and len(cities := towns[towns["population"] > terms.city_population]):
        towns = towns[geo.distances_km(towns, cities).min(axis=1) > terms.city_km]
    sites = region.spread_sites(towns, terms.count)
    return sites.assign(zone=atlas.zone_of(sites)).sort_index()
