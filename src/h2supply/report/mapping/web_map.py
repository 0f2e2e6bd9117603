"""The data behind the report's map: outlines, roads and every scenario's chain, in pixels."""

import base64
from collections.abc import Sequence
from typing import Any, TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from h2supply.inputs.outlines import from_features
from h2supply.report.mapping.basemap import Basemap
from h2supply.report.tabular.summary import MODE_WORDS, plant_counts
from h2supply.supply.cost.terms import COMPONENTS
from h2supply.supply.results.result import Result

Outlines: TypeAlias = gpd.GeoDataFrame | None

SIZE_PX = 700
_MOST_BARS = 366  # of a schedule


def web_map(results: list[Result], zones: Outlines) -> dict[str, Any]:
    places = pd.concat([table for result in results for table in (result.plants, result.stations)])
    canvas = _Canvas(Basemap(zones, places.drop_duplicates(["lat", "lon"])))
    schedules = dict[str, int]()
    roads, corridors = (
        [f["geometry"]["coordinates"] for result in results for f in result.features_of(kind)]
        for kind in ("roads", "corridors")
    )
    points: dict[tuple[str, float, float, float], int] = {}  # shared between scenarios
    return {
        "size": canvas.size,
        "metres_per_px": canvas.metres_per_px,
        "zones": canvas.outlines(),
        "roads": canvas.courses(max(roads, key=len, default=[])),
        "corridors": canvas.courses(max(corridors, key=len, default=[])),
        "scenarios": [_scenario(r, canvas, schedules) | _sales(r, canvas, points) for r in results],
        "points": list(points),
        "schedules": list(schedules),
    }


def zones_of(results: Sequence[Result]) -> Outlines:
    """The outlines that results hold themselves."""
    zones = {zone["properties"]["name"]: zone for r in results for zone in r.features_of("zone")}
    return from_features(zones.values())


class _Canvas:
    def __init__(self, basemap: Basemap) -> None:
        self.basemap = basemap
        west, south, east, north = basemap.bounds
        self.corner = np.array([west, north])
        self.metres_per_px = max(east - west, north - south) / SIZE_PX
        self.size = self.pixels(np.array([[east, south]]))[0]

    def pixels(self, metres: np.ndarray) -> list[list[float]]:
        pixels: list[list[float]] = (
            ((metres - self.corner) * [1, -1] / self.metres_per_px).round(2).tolist()
        )
        return pixels

    def place(self, table: pd.DataFrame) -> list[list[float]]:
        return self.pixels(self.basemap.project(table))

    def courses(self, lines: list[Any]) -> list[list[list[float]]]:
        """Of lines of `lon, lat`."""
        return list(map(self.pixels, self.basemap.project_lines(lines)))

    def outlines(self) -> list[dict[str, Any]]:
        if self.basemap.outlines is None:
            return []
        return [
            {
                "name": name,
                "path": self._path(shape),
                "at": self.pixels(shapely.get_coordinates(shape.representative_point()))[0],
            }
            for name, shape in self.basemap.outlines.simplify(self.metres_per_px / 8).items()
        ]

    def _path(self, shape: shapely.Geometry) -> str:
        rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(shape)))
        return "".join(
            "M" + "L".join(f"{x},{y}" for x, y in self.pixels(ring)) + "Z" for ring in rings
        )


def _scenario(result: Result, canvas: _Canvas, schedules: dict[str, int]) -> dict[str, Any]:
    plants, stations = result.plants, result.stations
    where = dict(zip(plants.index, canvas.place(plants), strict=True))
    carriers, modes, costs = result.carriers.to_dict(), result.modes.to_dict(), result.station_costs
    routes = dict(zip(result.routes, canvas.courses(list(result.routes.values())), strict=True))
    served, details = stations["plant"].value_counts(), _details(result, schedules)
    central = plants[plants["kind"] == "central"].sort_values("capacity_mw", ascending=False)
    marks: list[dict[str, Any]] = [
        {
            "kind": "central",
            "at": where[name],
            "mw": round(plant["capacity_mw"], 1),
            "carrier": carriers[name],
            "plant": name,
            "text": [
                name,
                f"Central plant in {plant['zone']}, {carriers[name]}",
                f"{plant['capacity_mw']:.1f} MW for {served.get(name, 0)} stations",
            ],
        }
        for name, plant in central.to_dict("index").items()
    ]
    for (name, station), at in zip(
        stations.to_dict("index").items(), canvas.place(stations), strict=True
    ):
        kg, source = station["demand_kg_per_day"], station["plant"]
        text = [name, f"Station in {station['zone']}, {kg:,.0f} kg a day"]
        mark = {"kind": "station", "at": at, "text": text, "kg": round(kg)}
        if size := station.get("capacity_kg_per_day"):
            mark["size"] = round(size)
            text.append(
                f"Built for {size:,.0f} kg a day" + f": {station.get('why')}" * ("why" in station)
            )
        if source in central.index:
            km = station["distance_km"]
            mark |= {
                "from": where[source],
                "route": routes[name],
                "km": round(km),
                "mode": modes[name],
            }
            text.append(f"From {source}, {km:.0f} km {MODE_WORDS[modes[name]]}")
        elif source in details:
            mark["kind"] = "onsite"
            text.append(f"On-site plant, {details[source]['mw']:.1f} MW")
        if source in details:
            mark["plant"] = source
        if (cost := costs.get(name)) is not None:
            mark["cost"] = round(cost, 2)
            text.append(f"{cost:.2f} EUR/kg")
        marks.append(mark)
    counts = plant_counts(len(central), len(plants) - len(central))
    facts = (
        f"{result.cost_eur_per_kg:.2f} EUR/kg from {counts}, {plants['capacity_mw'].sum():,.0f} MW."
    )
    order = plants.sort_values(["kind", "capacity_mw"], ascending=[True, False]).index
    return {
        "name": result.name,
        "facts": facts,
        "marks": marks,
        "plants": [details[name] for name in order],
    }


def _sales(
    result: Result, canvas: _Canvas, known: dict[tuple[str, float, float, float], int]
) -> dict[str, Any]:
    """For each point: its number among those `known`, its station's in the table or -1, and km."""
    if not result.choice:
        return {}
    points = result.points
    keys = zip(
        points.index, canvas.place(points), points["demand_kg_per_day"].round(1), strict=True
    )
    numbers = [known.setdefault((name, x, y, kg), len(known)) for name, (x, y), kg in keys]
    stations = result.stations.index.get_indexer(points["station"]).tolist()
    km = points["distance_km"].fillna(0).round().astype(int)
    return {"sales": list(zip(numbers, stations, km, strict=True))}


def _details(result: Result, schedules: dict[str, int]) -> dict[str, dict[str, Any]]:
    """Each plant's costs a year, and its use through the horizon and through a day, in percent."""
    production, plants = result.series("production"), result.plants
    kwh_per_kg = result.summary["settings"]["supply"]["electrolyser"]["kwh_per_kg"]
    percent = (
        production[plants.index].to_numpy() * kwh_per_kg / 10 / plants["capacity_mw"].to_numpy()
    )
    by_hour = percent.reshape(-1, 24, len(plants))
    parts = np.array_split(by_hour.mean(axis=1), min(len(by_hour), _MOST_BARS))
    bars = np.vstack([by_hour.mean(axis=0), *(part.mean(axis=0) for part in parts)])
    stated = {
        each["properties"]["name"]: each["properties"] for each in result.features_of("plant")
    }
    details = {}
    for (name, mw), column in zip(plants["capacity_mw"].items(), bars.T, strict=True):
        code = base64.b64encode(column.round().astype(np.uint8).tobytes()).decode()
        eur = {
            label: stated[name].get(f"{part.lower()}_eur_per_year")
            for part, label in COMPONENTS.items()
        }
        details[name] = {
            "name": name,
            "mw": round(mw, 2),
            "costs": [[label, round(amount)] for label, amount in eur.items() if amount],
            "schedule": schedules.setdefault(code, len(schedules)),
            "days": [f"{production.index[end]:%Y-%m-%d}" for end in (0, -1)],
        }
    return details
