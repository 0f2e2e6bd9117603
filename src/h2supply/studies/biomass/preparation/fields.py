"""Merging many fields into a few supply points."""

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans, vq

from h2supply import geo
from h2supply.readers.geodata.places import unique_names
from h2supply.studies.biomass.config.geography import Fields


def cluster_fields(fields: pd.DataFrame, settings: Fields, places: pd.DataFrame) -> pd.DataFrame:
    """Return the fields, merged by k-means if there are more than `settings.clusters`.

    The table has `lat, lon, straw_tonnes_per_year, radius_km` by name. Each cluster is named after
    the nearest of the `places`.
    """
    own_radius_km = np.sqrt(fields["area_km2"].fillna(0) / np.pi)
    fields = fields[["lat", "lon", "straw_tonnes_per_year"]].assign(radius_km=own_radius_km)
    if len(fields) <= settings.clusters:
        return fields
    groups = fields.groupby(_kmeans_labels(fields, settings))
    clusters = pd.DataFrame([_merged(group) for _, group in groups])
    clusters = clusters.sort_values("straw_tonnes_per_year", ascending=False, kind="stable")
    nearest = geo.distances_km(clusters, places).idxmin(axis="columns")
    return clusters.set_axis(pd.Index(unique_names("Fields near " + nearest), name="name"))


def _kmeans_labels(fields: pd.DataFrame, settings: Fields) -> np.ndarray:
    layer = geo.points(fields[["lat", "lon"]])
    xy = layer.to_crs(geo.local_crs(layer)).get_coordinates().to_numpy()
    centres, _ = kmeans(xy, settings.clusters, iter=settings.restarts, rng=settings.seed)
    return vq(xy, centres)[0]


def _merged(fields: pd.DataFrame) -> dict[str, float]:
    """Return the centre, the straw and the radius of a cluster of fields.

    The radius is that of an even disc whose straw lies as far from its centre.
    """
    tonnes = fields["straw_tonnes_per_year"]
    lat, lon = np.average(fields[["lat", "lon"]], axis=0, weights=tonnes)
    km = geo.great_circle_km(lat, lon, fields["lat"], fields["lon"])
    radius_km = np.sqrt(np.average(2 * km**2 + fields["radius_km"] ** 2, weights=tonnes))
    return {"lat": lat, "lon": lon, "straw_tonnes_per_year": tonnes.sum(), "radius_km": radius_km}
