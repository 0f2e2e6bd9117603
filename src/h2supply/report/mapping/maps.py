"""Maps of supply chains."""

from collections.abc import Iterable, Sequence
from math import ceil
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from h2supply.report import style
from h2supply.report.mapping.basemap import Basemap
from h2supply.report.mapping.shared_pipes import draw_pipes, pipes_legend
from h2supply.supply.results.result import Result

MAP_HEIGHT_IN = 6.2
_MOST_IN_A_ROW, _MOST_LABELS = 4, 6
LEGEND_WIDTH_IN = 1.9
STATION: style.Look = {"marker": "o", "color": style.BLUE, "markersize": 3, "markeredgewidth": 0}
ONSITE: style.Look = {
    "marker": "s",
    "color": style.GREEN,
    "markersize": 4,
    "markeredgecolor": "white",
    "markeredgewidth": 0.3,
}
CENTRAL: style.Look = {
    "marker": "o",
    "color": style.ORANGE,
    "markeredgecolor": style.INK,
    "markeredgewidth": 0.5,
}
SOURCE: style.Look = CENTRAL | {"marker": "v", "color": "#5E4FA2", "markersize": 8}
WORKS: style.Look = CENTRAL | {"marker": "^", "color": "#444444", "markersize": 8, "zorder": 3}
LINK: style.Look = {"color": "#555555", "linewidth": 0.5}
PIPELINE: style.Look = {"color": style.RED, "linewidth": 1, "linestyle": ":"}
CORRIDOR: style.Look = {"color": "#D8C9A3", "linewidth": 2.2, "zorder": 1}
UNSERVED: style.Look = STATION | {"color": "#A8A8A8", "linestyle": "", "markersize": 2}
IDLE: style.Look = {"marker": "x", "color": style.RED, "linestyle": "", "markersize": 4}
_RIM: style.Look = {"markeredgecolor": "white", "markeredgewidth": 0.4}
PIPED: style.Look = STATION | {"marker": "D", "color": style.RED}
CARRIERS = {
    "gas": ("gas", style.ORANGE),
    "liquid": ("liquid", style.SKY),
    "lohc": ("LOHC", style.PURPLE),
}


@style.applied()
def map_figure(basemap: Basemap, panels: int = 1) -> tuple[Figure, list[Axes]]:
    """Return a figure and its axes for maps side by side, with room for a legend on the right."""
    rows = 1 if panels <= _MOST_IN_A_ROW else 2
    columns = ceil(panels / rows)
    panel_in = min(MAP_HEIGHT_IN / basemap.aspect, 5.6 / columns)
    height_in = max(rows * (panel_in * basemap.aspect + 0.5), 2.6)
    figure = style.new_figure((panel_in + 0.4) * columns + LEGEND_WIDTH_IN, height_in)
    return figure, [figure.add_subplot(rows, columns, number + 1) for number in range(panels)]


@style.applied()
def supply_map(results: dict[str, Result], zones: gpd.GeoDataFrame | None) -> Figure:
    """Draw the plants, stations and links, with a panel for each title and result."""
    places = pd.concat(
        [t for r in results.values() for t in (r.plants, r.stations, *_for_works(r))]
    )
    if zones is not None and not places["zone"].isin(zones.index).any():  # They are at buses.
        zones = None
    basemap = Basemap(zones, places)
    figure, panels = map_figure(basemap, len(results))
    for axes, (title, result) in zip(panels, results.items(), strict=True):
        basemap.draw(axes)
        basemap.draw_surroundings(axes)
        _draw_chain(axes, basemap, result, largest_mw(results.values()))
        axes.set_title(f"{title}\n{result.cost_eur_per_kg:.2f} EUR/kg")
    figure.legend(
        handles=_legend(list(results.values())), loc="outside right center", labelspacing=1.1
    )
    return figure


def _draw_chain(axes: Axes, basemap: Basemap, result: Result, largest: float) -> None:
    stations, modes = result.stations, result.modes
    labelled = result.works["capacity_mw"].nlargest(_MOST_LABELS).index
    for name, works in works_of(result).iterrows():
        ((x, y),) = basemap.project(works.to_frame().T)
        size = diameter(mw := result.works.at[name, "capacity_mw"], largest)
        look: style.Look = WORKS | {"markersize": size + 2, "zorder": 1.9}
        axes.plot(x, y, **look)
        if not mw or name not in labelled:
            continue
        label, above = f"{mw:,.0f} MW", (0, size / 2 + 4)
        box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
        axes.annotate(
            label, (x, y), above, textcoords="offset points", ha="center", fontsize=7, bbox=box
        )
    if result.network:
        draw_pipes(axes, basemap, result)
        _draw_at_sites(axes, basemap, result.parts[-1].plants.query("kind != 'works'"), largest)
    if not result.has_stations:
        return
    piped = modes == "pipeline"
    for corridors in result.features_of("corridors"):
        basemap.follow(axes, corridors["geometry"]["coordinates"], **CORRIDOR)
    if result.choice and len(lost := result.points[result.points["station"].isna()]):
        areas = station_diameter(lost["demand_kg_per_day"], least=0.8) ** 2
        x, y = basemap.project(lost).T
        axes.scatter(x, y, areas, color=UNSERVED["color"], linewidths=0)
    for linked, look in ((stations[modes.isin(CARRIERS)], LINK), (stations[piped], PIPELINE)):
        basemap.follow(axes, [result.routes[name] for name in linked.index], **look)
    _draw_at_sites(
        axes,
        basemap,
        result.at_sites.assign(carrier=result.carriers[result.at_sites.index]),
        largest,
    )
    own = result.plants.query("kind == 'onsite'").sort_values("capacity_mw", ascending=False)
    for point, mw in zip(basemap.project(own), own["capacity_mw"], strict=True):
        look = ONSITE | {"markersize": _side(mw, largest)}
        axes.plot(*point, **look)
    axes.plot(*basemap.project(stations[stations["plant"].isna()]).T, **IDLE)
    for shown, look in ((modes.isin(CARRIERS), STATION), (piped, PIPED)):
        shown = shown.reindex(stations.index, fill_value=False)
        if "capacity_kg_per_day" not in stations:
            axes.plot(*basemap.project(stations[shown]).T, linestyle="", **look)
            continue
        sizes = stations.loc[shown, "capacity_kg_per_day"].sort_values(ascending=False)
        for point, kg in zip(basemap.project(stations.loc[sizes.index]), sizes, strict=True):
            axes.plot(*point, **look | _RIM | {"markersize": station_diameter(kg)})


def _draw_at_sites(axes: Axes, basemap: Basemap, plants: pd.DataFrame, largest: float) -> None:
    central = plants.query("kind != 'source'")
    if len(sources := plants.query("kind == 'source'")):
        axes.plot(*basemap.project(sources).T, linestyle="", **SOURCE)
    for point, plant in zip(basemap.project(central), central.itertuples(), strict=True):
        size = diameter(plant.capacity_mw, largest)
        look: style.Look = CENTRAL | {"color": CARRIERS[plant.carrier][1], "markersize": size}
        axes.plot(*point, **look)


def _for_works(result: Result) -> list[pd.DataFrame]:
    return [works_of(result), result.parts[-1].plants]


def _side(capacity_mw: float, largest: float) -> float:
    """Return the side of a square marker that is as large as this plant's circle, in points."""
    return 0.89 * diameter(capacity_mw, largest)


def works_of(result: Result) -> pd.DataFrame:
    return result.parts[-1].served.loc[result.works.index, ["lat", "lon"]]


def industry_legend(results: Sequence[Result]) -> dict[str, style.Look]:
    has_works = any(len(result.works) for result in results)
    has_sources = any("source" in {*part.plants["kind"]} for r in results for part in r.parts)
    entries = {"Works": (WORKS, has_works), "Source": (SOURCE, has_sources)}
    return {label: look for label, (look, is_shown) in entries.items() if is_shown}


def station_diameter(kg_per_day: Any, least: float = 2) -> Any:
    return np.clip(np.sqrt(kg_per_day) / 11, least, 12)


def diameter(capacity_mw: float, largest_mw: float = 0) -> float:
    """Return the diameter of a plant's marker, in points.

    The marker's area follows the capacity, on a scale that leaves room for the largest plant.
    """
    per_root = min(2.2, 28 / np.sqrt(max(largest_mw, capacity_mw, 1)))
    return float(max(per_root * np.sqrt(capacity_mw), 4))


def largest_mw(results: Iterable[Result]) -> float:
    return float(pd.concat(p.plants["capacity_mw"] for r in results for p in r.parts).max())


def _legend(results: list[Result]) -> list[Line2D]:
    entries: list[tuple[str, style.Look]] = [
        (label, look | {"linestyle": ""}) for label, look in industry_legend(results).items()
    ]
    entries += pipes_legend(results).items()
    parts = [part for result in results for part in result.parts]
    plants = pd.concat([part.plants.assign(carrier=part.carriers) for part in parts])
    largest = largest_mw(results)
    modes = {mode for result in results if result.has_stations for mode in result.modes}
    for carrier, central in plants[plants["kind"].isin(["central", "extension"])].groupby(
        "carrier"
    ):
        word, colour = CARRIERS[carrier]
        for mw in sorted({round(size) for size in central["capacity_mw"].agg(["min", "max"])}):
            look = CENTRAL | {"markersize": diameter(mw, largest), "linestyle": "", "color": colour}
            entries.append((f"Electrolyser, {mw} MW,\ndelivering {word}", look))
    if modes & CARRIERS.keys():
        entries += [("Station", STATION | {"linestyle": ""}), ("Truck route", LINK)]
    if "pipeline" in modes:
        entries.append(("Station on a pipeline", PIPED | PIPELINE))
    own_mw = plants.loc[plants["kind"] == "onsite", "capacity_mw"]
    ends = own_mw.agg(["min", "max"]).dropna().round(1)
    for side, mw in {_side(mw, largest): mw for mw in ends}.items():
        size = "up to" if side == _side(0, largest) else "of"
        look = ONSITE | {"linestyle": "", "markersize": side}
        entries.append((f"Station with a plant\n{size} {mw:,g} MW", look))
    if any(result.stations["plant"].isna().any() for result in results):
        entries.append(("Station that is\nnot supplied", IDLE))
    fitted = [r.stations.get("capacity_kg_per_day") for r in results]
    if fitted := [sizes for sizes in fitted if sizes is not None]:
        for kg in sorted(set(pd.concat(fitted).agg(["min", "max"]).round(-2))):
            look = STATION | {"linestyle": "", "markersize": station_diameter(kg)}
            entries.append((f"Station for\n{kg:,.0f} kg a day", look))
        entries = [entry for entry in entries if entry[0] != "Station"]
    if any(result.features_of("corridors") for result in results):
        entries.append(("Corridor", CORRIDOR))
    if any(result.sales["station"].isna().any() for result in results):
        entries.append(("Demand left\nunserved", UNSERVED))
    return [Line2D([], [], label=label, **look) for label, look in entries]
