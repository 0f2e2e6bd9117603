"""The zones' outlines as they are handed on to maps."""

import geopandas as gpd

from h2supply import files, geo


def write_outlines(zones: gpd.GeoDataFrame | None, path: files.PathLike) -> None:
    features = (
        [] if zones is None else list(zones.geometry.reset_index(name="geometry").iterfeatures())
    )
    files.write_json({"type": "FeatureCollection", "features": features}, path, indent=None)


def read_outlines(path: files.PathLike) -> gpd.GeoDataFrame | None:
    features = files.read_json(path)["features"]
    return (
        gpd.GeoDataFrame.from_features(features, geo.WGS84).set_index("name") if features else None
    )
