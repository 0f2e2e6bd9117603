"""A plan for a GIS: plants, stations and links, and the roads that they stand on."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from h2supply.supply.data.existing import STANDS_AT
from h2supply.supply.results.network import pipes_table
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solution.sales import COLUMNS

Feature = dict[str, Any]

_DETAIL_DEGREES = 0.001  # of a route
_ROAD_POINTS = 2_000  # across the places' extent, which is the detail of the roads around them


def network(
    plan: Plan, plants: pd.DataFrame, stations: pd.DataFrame, links: pd.DataFrame
) -> Feature:
    """Return a plan's plants, stations, links, shared pipes and points of demand as GeoJSON.

    The tables are those that are written to its files. A link follows its route, if there are
    roads.
    """
    stations = stations.assign(cost_eur_per_kg=plan.station_eur_per_kg)
    plants = plants.join(
        plan.plants_eur.rename(columns=lambda code: f"{code.lower()}_eur_per_year").round(2)
    )
    plant_at, station_at = _positions(plants), _positions(stations)
    features = [
        _feature("Point", at[name], feature=role, name=name, **row)
        for role, table, at in (("plant", plants, plant_at), ("station", stations, station_at))
        for name, row in _rows(table.drop(columns=["lat", "lon"])).items()
    ]
    features += _pipes(plan.parts[-1])
    is_delivered = links["plant"].map(plants["kind"]).map(STANDS_AT) == "central"
    links = links[is_delivered & (not plan.pipes)]
    routes = plan.problem.roads.routes(links["plant"]) if plan.problem.roads else {}
    for station, link in _rows(links).items():
        course = [plant_at[link["plant"]], station_at[station]]
        if station in routes:
            course[1:1] = _bends(routes[station])
        features.append(_feature("LineString", course, feature="link", station=station, **link))
    if plan.sales:
        at, points = _positions(plan.sales.points), _rows(plan.sales.points[COLUMNS])
        features += [
            _feature("Point", at[n], feature="demand", name=n, **p) for n, p in points.items()
        ]
    return {"type": "FeatureCollection", "features": features}


def _pipes(works: Plan) -> list[Feature]:
    """Return the shared pipes, each in the direction of its flow."""
    if not (works.pipes and (offered := works.problem.network)):
        return []
    at = _positions(works.problem.offtakers) | _positions(works.problem.sites)
    on_roads = {frozenset(ends) for ends in offered.pipes.query("on_roads")[["from", "to"]].values}
    features = []
    for pipe in _rows(pipes_table(works)).values():
        start, end = pipe["from"], pipe["to"]
        course = [at[start], at[end]]
        if offered.roads and {start, end} in on_roads:
            course[1:1] = _bends(offered.roads.route(start, end))
        features.append(_feature("LineString", course, feature="pipe", **pipe))
    return features


def _bends(route: shapely.LineString) -> list[list[float]]:
    return list(np.round(route.simplify(_DETAIL_DEGREES).coords[1:-1], 5).tolist())


def roads_around(plan: Plan) -> list[Feature]:
    """Return the roads around a plan's places, simplified for the background of a map."""
    network = plan.problem.network
    if not (roads := network.roads if network else plan.problem.roads):
        return []
    places = pd.concat([plan.problem.offtakers, plan.plants])[["lon", "lat"]].to_numpy(float)
    (west, south), (east, north) = places.min(axis=0) - 1, places.max(axis=0) + 1
    lines = roads.layer.geometry[~roads.layer["ferry"]].force_2d().to_numpy()
    lines = shapely.get_parts(shapely.clip_by_rect(lines, west, south, east, north))
    lines = shapely.line_merge(shapely.multilinestrings(lines[shapely.get_type_id(lines) == 1]))
    lines = shapely.simplify(shapely.get_parts(lines), (north - south) / _ROAD_POINTS)
    courses = [shapely.get_coordinates(line).round(3).tolist() for line in lines]
    return [_feature("MultiLineString", courses, feature="roads")]


def corridors(plan: Plan) -> list[Feature]:
    courses = plan.sales.corridors if plan.sales else None
    return [_feature("MultiLineString", courses, feature="corridors")] if courses else []


def _feature(shape: str, coordinates: Any, **properties: Any) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _positions(table: pd.DataFrame) -> dict[str, list[float]]:
    return dict(zip(table.index, table[["lon", "lat"]].to_numpy(float).tolist(), strict=True))


def _rows(table: pd.DataFrame) -> dict[str, dict[str, Any]]:
    return table.astype(object).where(table.notna(), None).to_dict("index")
