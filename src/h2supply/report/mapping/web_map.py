"""The data behind the report's map: outlines, roads and every scenario's chain, in pixels."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from h2supply.inputs.outlines import from_features
from h2supply.report.mapping.basemap import Basemap
from h2supply.report.tabular.summary import DELIVERED_AS, MODE_WORDS, kind_of_pipe, plants_of
from h2supply.supply.cost.terms import COMPONENTS
from h2supply.supply.results.result import Result

Outlines: TypeAlias = gpd.GeoDataFrame | None
Marks: TypeAlias = list[dict[str, Any]]

SIZE_PX = 700
_KINDS = {"central": "Central plant", "extension": "Extension of a works", "source": "Source"}
_MOST_TOWNS = 400
_MOST_BARS = 366  # of a schedule


def web_map(
    results: list[Result],
    zones: Outlines,
    sites: Mapping[str, pd.DataFrame | None] | None = None,
    kept: Mapping[str, pd.Series] | None = None,
) -> dict[str, Any]:
    """Return the data from which the report's page draws its map.

    `sites` and `kept` cover some of the results, by name. `sites` has every site with a `text` on
    why no plant is there, and `kept` has each plant's share of the draws that keep it.
    """
    parts, sites = [part for result in results for part in result.parts], sites or {}
    places = pd.concat([table for part in parts for table in (part.plants, part.stations)])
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
        "ground": canvas.ground(),
        "towns": canvas.towns(),
        "zones": canvas.outlines(),
        "roads": canvas.courses(max(roads, key=len, default=[])),
        "corridors": canvas.courses(max(corridors, key=len, default=[])),
        "scenarios": [
            _scenario(r, canvas, schedules, sites.get(r.name))
            | _sales(r, canvas, points)
            | ({"kept": kept[r.name].round(2).to_dict()} if kept and r.name in kept else {})
            for r in results
        ],
        "points": list(points),
        "schedules": list(schedules),
    }


def zones_of(results: Sequence[Result]) -> Outlines:
    """Return the zone outlines that are stored in the results themselves."""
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
        """Return lines that are given as points of `lon, lat` in pixels."""
        return list(map(self.pixels, self.basemap.project_lines(lines)))

    def ground(self) -> list[str]:
        return list(map(self._path, self.basemap.ground(0.7).simplify(self.metres_per_px / 2)))

    def towns(self) -> list[tuple[str, list[float], int]]:
        """Return each town's name, position and room for its name, in pixels before any zoom."""
        towns = self.basemap.towns().head(_MOST_TOWNS)
        room = (towns["room"] / self.metres_per_px).clip(upper=SIZE_PX).round().astype(int)
        return list(zip(towns.index, self.pixels(towns[["x", "y"]].to_numpy()), room, strict=True))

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


def _scenario(
    result: Result, canvas: _Canvas, schedules: dict[str, int], sites: pd.DataFrame | None
) -> dict[str, Any]:
    marks: Marks = []
    plants: Marks = []
    if result.has_stations:
        marks, plants = _chain(result, canvas, schedules, {} if sites is None else sites["text"])
    if len(result.works):
        draw = _network if result.network else _works
        works, details = draw(result.parts[-1], canvas, schedules)
        marks, plants = marks + works, plants + details
    mw = result.plants["capacity_mw"].sum()
    facts = f"{result.cost_eur_per_kg:.2f} EUR/kg from {plants_of(result)}, {mw:,.0f} MW."
    found: dict[str, Any] = {"name": result.name, "facts": facts, "marks": marks, "plants": plants}
    if result.network:
        found["pipes"] = _pipes(result, canvas)
    if sites is not None and len(others := sites[~sites["is_used"]]):
        least = (others["least_eur_per_year"] / result.summary["cost_eur_per_year"]).fillna(1)
        columns = others.index, canvas.place(others), others["text"], least.round(5)
        found["sites"] = list(zip(*columns, strict=True))
    return found


def _works(own: Result, canvas: _Canvas, schedules: dict[str, int]) -> tuple[Marks, Marks]:
    """Return the map's marks for the industrial offtakers, and the details of their plants."""
    details, marks = _details(own, schedules), []
    for (name, works), at in zip(own.stations.iterrows(), canvas.place(own.stations), strict=True):
        plant, kg = details[works["plant"]], works["demand_kg_per_day"]
        plant |= {"name": f"{name}, its own plant", "kg": round(kg)}
        text = [
            name,
            f"Works in {works['zone']}, {kg:,.0f} kg a day",
            f"Its own plant, {plant['mw']:,.1f} MW",
            f"{works['cost_eur_per_kg']:.2f} EUR/kg",
        ]
        marks.append(
            {"kind": "works", "at": at, "mw": plant["mw"], "plant": plant["name"], "text": text}
        )
    return marks, list(details.values())


def _network(own: Result, canvas: _Canvas, schedules: dict[str, int]) -> tuple[Marks, Marks]:
    """Return the marks and the details of works that could share pipes, and of their suppliers."""
    details, marks, plants = _details(own, schedules), [], own.plants
    for (name, plant), at in zip(plants.iterrows(), canvas.place(plants), strict=True):
        kg = plant["throughput_kg_per_day"]
        details[name] |= {"name": f"{name}, for the works", "kg": round(kg)}
        if (kind := plant["kind"]) != "works":
            text = [name, f"{_KINDS[kind]} in {plant['zone']}", f"{kg:,.0f} kg a day for the works"]
            text += [details[name]["size"]] if kind == "central" else []
            mark = {"kind": kind, "at": at, "mw": round(plant["capacity_mw"], 1), "text": text}
            marks.append(mark | {"carrier": "network", "plant": details[name]["name"]})
    for (name, works), at in zip(own.works.iterrows(), canvas.place(own.served), strict=True):
        served, mw = own.stations.loc[name], works["capacity_mw"]
        alone = works["alone_eur_per_kg"]
        text = [
            name,
            f"Works in {served['zone']}, {served['demand_kg_per_day']:,.0f} kg a day",
            f"Its own plant, {mw:,.1f} MW" if mw else f"No plant: mostly from {served['plant']}",
            f"{works['cost_eur_per_kg']:.2f} EUR/kg"
            + (f", against {alone:.2f} on its own" if pd.notna(alone) else ""),
        ]
        plant_name = details[name if name in details else served["plant"]]["name"]
        marks.append({"kind": "works", "at": at, "mw": mw, "plant": plant_name, "text": text})
    return marks, list(details.values())


def _pipes(result: Result, canvas: _Canvas) -> Marks:
    features = result.features_of("pipe")
    routes = canvas.courses([each["geometry"]["coordinates"] for each in features])
    marks = []
    for feature, route in zip(features, routes, strict=True):
        pipe = feature["properties"]
        kind = kind_of_pipe(pipe["cost_share"])
        text = [
            f"From {pipe['from']} to {pipe['to']}",
            f"{kind.capitalize()} pipe of {pipe['diameter_mm']:.0f} mm, {pipe['km']:,.0f} km",
            f"{pipe['flow_kg_per_day']:,.0f} kg a day",
        ]
        marks.append(
            {"route": route, "mm": pipe["diameter_mm"], "new": kind == "new", "text": text}
        )
    return marks


def _chain(
    result: Result, canvas: _Canvas, schedules: dict[str, int], why: Any
) -> tuple[Marks, Marks]:
    """Return the map's marks for the plants and the stations, and the details of the plants."""
    plants, stations = result.plants, result.stations
    where = dict(zip(plants.index, canvas.place(plants), strict=True))
    carriers, modes, costs = result.carriers.to_dict(), result.modes.to_dict(), result.station_costs
    routes = dict(zip(result.routes, canvas.courses(list(result.routes.values())), strict=True))
    served, details = stations["plant"].value_counts(), _details(result, schedules)
    central = result.at_sites
    marks: Marks = [
        {
            "kind": "source" if plant["kind"] == "source" else "central",
            "at": where[name],
            "mw": round(plant["capacity_mw"], 1),
            "carrier": carriers[name],
            "plant": name,
            "text": [
                name,
                f"{_KINDS[plant['kind']]} in {plant['zone']}, {DELIVERED_AS[carriers[name]]}",
                f"{details[name]['size']} for {served.get(name, 0)} stations",
                *([why[name]] if name in why else []),
            ],
        }
        for name, plant in central.to_dict("index").items()
    ]
    for (name, station), at in zip(
        stations.to_dict("index").items(), canvas.place(stations), strict=True
    ):
        kg, source = station["demand_kg_per_day"], station["plant"]
        buyer = station.get("kind", "station").capitalize()
        text = [name, f"{buyer} in {station['zone']}, {kg:,.0f} kg a day"]
        mark = {"kind": "station", "at": at, "text": text, "kg": round(kg)}
        if size := station.get("capacity_kg_per_day"):
            mark["size"] = round(size)
            why = f": {station['why']}" if "why" in station else ""
            text.append(f"Built for {size:,.0f} kg a day{why}")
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
        else:
            mark["kind"] = "idle"
            text.append("Not supplied, since it sells nothing")
        if (cost := costs.get(name)) is not None:
            mark["cost"] = round(cost, 2)
            text.append(f"{cost:.2f} EUR/kg")
        marks.append(mark)
    order = plants.sort_values(["kind", "capacity_mw"], ascending=[True, False]).index
    return marks, [details[name] for name in order]


def _sales(
    result: Result, canvas: _Canvas, known: dict[tuple[str, float, float, float], int]
) -> dict[str, Any]:
    """Return where each point of demand buys, if the stations were chosen.

    Each entry has the point's number among those `known`, its station's row in the table or -1, and
    the distance in km.
    """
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
    """Return each plant's yearly costs in EUR, and its use in percent of its capacity.

    The use is given through a mean day and through the horizon.
    """
    production, plants = result.series("production"), result.plants
    kwh_per_kg = result.summary["settings"]["supply"]["electrolyser"]["kwh_per_kg"]
    bought_kg = plants.reindex(columns=["capacity_kg_per_day"]).iloc[:, 0]
    sizes_mw = (bought_kg * kwh_per_kg / 24_000).fillna(plants["capacity_mw"])
    percent = production[plants.index].to_numpy() * kwh_per_kg / 10 / sizes_mw.to_numpy()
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
            "size": f"{mw:,.1f} MW" if mw else f"{bought_kg[name]:,.0f} kg a day",
            "costs": [[label, round(amount)] for label, amount in eur.items() if amount],
            "schedule": schedules.setdefault(code, len(schedules)),
            "days": [f"{production.index[end]:%Y-%m-%d}" for end in (0, -1)],
        }
    return details
