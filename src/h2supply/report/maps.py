"""Maps of supply chains."""

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from h2supply.report import style
from h2supply.report.basemap import Basemap
from h2supply.supply.result import Result

MAP_HEIGHT_IN = 6.2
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
LINK: style.Look = {"color": "#555555", "linewidth": 0.5}


def map_figure(basemap: Basemap, panels: int = 1) -> tuple[Figure, list[Axes]]:
    """A figure with maps side by side, and room for a legend on the right."""
    panel_in = min(MAP_HEIGHT_IN / basemap.aspect, 5.6 / panels)
    height_in = max(panel_in * basemap.aspect + 0.5, 2.6)
    figure = style.new_figure((panel_in + 0.4) * panels + LEGEND_WIDTH_IN, height_in)
    return figure, list(figure.subplots(1, panels, squeeze=False)[0])


def supply_map(results: dict[str, Result], zones: gpd.GeoDataFrame | None) -> Figure:
    """Plants, stations and links, with a panel for each title and result."""
    places = pd.concat([t for result in results.values() for t in (result.plants, result.stations)])
    basemap = Basemap(zones, places)
    figure, panels = map_figure(basemap, len(results))
    for axes, (title, result) in zip(panels, results.items(), strict=True):
        basemap.draw(axes)
        _draw_chain(axes, basemap, result)
        axes.set_title(f"{title}\n{result.cost_eur_per_kg:.2f} EUR/kg")
    plants = pd.concat([result.plants for result in results.values()])
    figure.legend(handles=_legend(plants), loc="outside right center", labelspacing=1.1)
    return figure


def _draw_chain(axes: Axes, basemap: Basemap, result: Result) -> None:
    plants, stations = result.plants, result.stations
    kinds = stations["plant"].map(plants["kind"])
    trucked = stations[kinds == "central"]
    central = plants[plants["kind"] == "central"].sort_values("capacity_mw", ascending=False)
    basemap.connect(axes, plants.loc[trucked["plant"]], trucked, **LINK)
    for point, mw in zip(basemap.project(central), central["capacity_mw"], strict=True):
        axes.plot(*point, markersize=_diameter(mw), **CENTRAL)
    axes.plot(*basemap.project(stations[kinds != "onsite"]).T, linestyle="", **STATION)
    axes.plot(*basemap.project(stations[kinds == "onsite"]).T, linestyle="", **ONSITE)


def _diameter(capacity_mw: float) -> float:
    return float(np.clip(2.2 * np.sqrt(capacity_mw), 5, 28))


def _legend(plants: pd.DataFrame) -> list[Line2D]:
    entries: list[tuple[str, style.Look]] = []
    central_mw = plants.loc[plants["kind"] == "central", "capacity_mw"]
    if len(central_mw):
        for mw in sorted({round(central_mw.min()), round(central_mw.max())}):
            look = CENTRAL | {"markersize": _diameter(mw), "linestyle": ""}
            entries.append((f"Central plant, {mw} MW", look))
        entries += [("Station", STATION | {"linestyle": ""}), ("Truck route", LINK)]
    if len(central_mw) < len(plants):
        entries.append(("Station with\non-site plant", ONSITE | {"linestyle": ""}))
    return [Line2D([], [], label=label, **look) for label, look in entries]
