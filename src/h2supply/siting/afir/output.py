"""Writing a siting's tables, and its corridors for a GIS."""

from pathlib import Path
from typing import Any

import shapely

from h2supply import files
from h2supply.siting.afir.fewest import Siting

FILE_NAMES = (
    "stations.csv",
    "all_stations.csv",
    "gaps.csv",
    "nodes.csv",
    "gaps.geojson",
    "summary.json",
)


def write_siting(siting: Siting, folder: Path, more: dict[str, Any] | None = None) -> None:
    """Write a siting's tables, its gaps as GeoJSON, and its summary with `more` added."""
    stations = siting.stations.reset_index()
    files.write_csv(
        stations[~stations["existing"]].drop(columns="existing"), folder / "stations.csv"
    )
    files.write_csv(stations, folder / "all_stations.csv")
    files.write_csv(siting.gaps, folder / "gaps.csv")
    files.write_csv(siting.nodes.reset_index(), folder / "nodes.csv")
    files.write_json(gap_features(siting), folder / "gaps.geojson", indent=None)
    files.write_json(siting.summary | (more or {}), folder / "summary.json")


def findings(siting: Siting) -> dict[str, Any]:
    """Return the siting's summary, together with everything that a map or a report shows."""
    unserved = siting.nodes[siting.nodes["station"].isna()].reset_index()[["name", "lat", "lon"]]
    return siting.summary | {
        "stations": siting.stations.reset_index().to_dict("records"),
        "unserved_nodes": unserved.to_dict("records"),
        "gaps": gap_features(siting),
    }


def gap_features(siting: Siting) -> dict[str, Any]:
    features = []
    for gap, row in zip(siting.ways, siting.gaps.to_dict("records"), strict=True):
        lines = [siting.corridors.lines[edge] for edge in siting.corridors.edges_on(gap.way)]
        course = shapely.line_merge(shapely.multilinestrings(shapely.get_parts(lines)))
        course = shapely.transform(course.simplify(1e-4), lambda xy: xy.round(5))
        features.append(
            {"type": "Feature", "geometry": course.__geo_interface__, "properties": row}
        )
    return {"type": "FeatureCollection", "features": features}
