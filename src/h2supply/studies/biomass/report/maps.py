"""Maps of a region's candidates, and of the chain that a plan builds there."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from matplotlib.patheffects import withStroke
from shapely import get_coordinates

from h2supply.report import style
from h2supply.report.mapping.basemap import Basemap
from h2supply.report.mapping.maps import map_figure
from h2supply.studies.biomass.preparation.region import Region
from h2supply.studies.biomass.report.charts import MODE_COLOURS, MODE_NAMES

_MARGIN_DEGREES = np.array([0.55, 0.3])  # of longitude and latitude
_ROAD: dict = {"color": "#CFCFCF", "linewidth": 0.4}
_STRAW = {"color": style.GREEN, "linewidth": 0.4, "alpha": 0.5}
_FIELD = {"marker": "o", "color": style.GREEN, "markersize": 3.5, "markeredgewidth": 0}
_IDLE_FIELD = _FIELD | {"markerfacecolor": "white", "markeredgewidth": 0.6}
_PLANT = {"marker": "*", "color": style.RED, "markersize": 13, "markeredgecolor": "white"}
_SITE = {
    "marker": "^",
    "color": style.INK,
    "markersize": 8,
    "fillstyle": "none",
    "markeredgewidth": 0.8,
}


@dataclass(frozen=True, eq=False)
class Ground:
    """The land and roads that lie under every map, and a note on where the data comes from."""

    area: gpd.GeoDataFrame | None
    roads: gpd.GeoDataFrame | None
    note: str


@style.applied()
def region_map(region: Region, ground: Ground, title: str) -> Figure:
    canvas = _Canvas(ground, pd.concat([region.fields, region.sites, region.cities]), title)
    canvas.discs(region.cities, style.GREY, "City, to scale")
    pipes = region.pipelines
    places = pd.concat({"site": region.sites, "city": region.cities})
    starts = places.loc[list(zip(pipes["kind"], pipes["start"], strict=True))]
    look = {"color": style.BLUE, "linewidth": 0.8}
    canvas.lines(starts, region.cities.loc[pipes["end"]], "Candidate pipeline", look)
    canvas.marks(region.fields, "Fields", _FIELD)
    canvas.marks(region.sites, "Candidate site", _SITE)
    canvas.names(region.cities.head(2))
    return canvas.finished()


@style.applied()
def plan_map(
    region: Region,
    plants: pd.DataFrame,
    sales: pd.DataFrame,
    flows: pd.DataFrame,
    ground: Ground,
    title: str,
) -> Figure:
    """Draw a map of a plan from its tables.

    Links are drawn straight, though they are measured by road.
    """
    sold = sales.set_index("name")[[f"{mode}_kg_per_day" for mode in MODE_NAMES]]
    sold = sold.set_axis(list(MODE_NAMES), axis="columns")[sold.any(axis="columns")]
    served = region.cities.loc[sold.sum(axis="columns").sort_values(ascending=False).index]
    canvas = _Canvas(ground, pd.concat([region.fields, region.sites, served]), title)
    canvas.discs(region.cities.drop(served.index), style.GREY, "City not served")

    def links(mode: str) -> list[pd.DataFrame]:
        rows = flows[flows["mode"] == mode]
        return [
            pd.DataFrame({c: rows[f"{end}_{c}"] for c in ("lat", "lon")})
            for end in ("start", "end")
        ]

    starts, ends = links("straw")
    canvas.lines(starts, ends, "Straw", _STRAW)
    for mode, name in MODE_NAMES.items():
        cities = served[sold.idxmax(axis="columns").loc[served.index] == mode]
        canvas.discs(cities, MODE_COLOURS[mode], f"City, by {name.lower()}")
        starts, ends = links(mode)
        canvas.lines(starts, ends, name, {"color": MODE_COLOURS[mode], "linewidth": 1.3})
    used = region.fields.index.isin(flows["start"][flows["mode"] == "straw"])
    canvas.marks(region.fields[used], "Fields used", _FIELD)
    canvas.marks(region.fields[~used], "Fields not used", _IDLE_FIELD)
    canvas.marks(region.sites.drop(plants["name"]), "Site not used", _SITE)
    canvas.marks(plants, "Gasifier", _PLANT)
    canvas.names(served.head(2))
    return canvas.finished()


class _Canvas:
    """One map, framed on some places, whose legend lists only what was drawn."""

    def __init__(self, ground: Ground, places: pd.DataFrame, title: str) -> None:
        low, high = places[["lon", "lat"]].min(), places[["lon", "lat"]].max()
        self.frame = frame = (*(low - _MARGIN_DEGREES), *(high + _MARGIN_DEGREES))
        land = None if ground.area is None else ground.area.clip(frame, keep_geom_type=True)
        corners = pd.DataFrame(np.reshape(frame, (2, 2)), columns=["lon", "lat"])
        self.basemap = Basemap(None if land is None or land.empty else land, corners)
        self.figure, (self.axes,) = map_figure(self.basemap)
        self.basemap.draw(self.axes, labels=False)
        self.axes.set_title(title, fontsize=9, wrap=True)
        self.figure.supxlabel(ground.note, fontsize=7, color="#555555")
        self.handles: list[Line2D] = []
        if ground.roads is not None and len(roads := ground.roads.clip(frame)):
            lines = roads.to_crs(self.basemap.crs).explode().geometry
            self.axes.add_collection(LineCollection([get_coordinates(x) for x in lines], **_ROAD))
            self.handles.append(Line2D([], [], label="Road", **_ROAD))

    def discs(self, cities: pd.DataFrame, colour: str, label: str) -> None:
        west, south, east, north = self.frame
        cities = cities[cities["lon"].between(west, east) & cities["lat"].between(south, north)]
        if len(cities):
            for (x, y), km in zip(self.basemap.project(cities), cities["radius_km"], strict=True):
                self.axes.add_artist(
                    Circle(
                        (x, y),
                        1000 * km,
                        color=colour,
                        alpha=0.4,
                        lw=0.8,
                        zorder=2,
                        in_layout=False,
                    )
                )
            look: dict = {"marker": "o", "markersize": 9, "color": colour, "alpha": 0.4}
            self.handles.append(Line2D([], [], linestyle="", label=label, **look))

    def lines(self, starts: pd.DataFrame, ends: pd.DataFrame, label: str, look: dict) -> None:
        if len(starts):
            self.basemap.connect(self.axes, starts, ends, **look)
            self.handles.append(Line2D([], [], label=label, **look))

    def marks(self, places: pd.DataFrame, label: str, look: dict) -> None:
        if len(places):
            x, y = self.basemap.project(places).T
            self.handles += self.axes.plot(x, y, linestyle="", label=label, zorder=3, **look)

    def names(self, cities: pd.DataFrame) -> None:
        """Label each city on a leader line towards the map's middle.

        A city is skipped if a larger city's label is there already.
        """
        west, south, east, north = self.basemap.bounds
        room = np.array([0.4 * (east - west), 0.04 * (north - south)])
        taken: list[np.ndarray] = []
        for name, xy in zip(cities.index, self.basemap.project(cities), strict=True):
            if not any((np.abs(xy - other) < room).all() for other in taken):
                taken.append(xy)
                side = -1 if xy[0] > west + 0.7 * (east - west) else 1
                self.axes.annotate(
                    str(name),
                    tuple(xy),
                    (14 * side, -12),
                    textcoords="offset points",
                    ha="left" if side > 0 else "right",
                    va="center",
                    fontsize=7.5,
                    path_effects=[withStroke(linewidth=2, foreground="white")],
                    arrowprops={
                        "arrowstyle": "-",
                        "lw": 0.5,
                        "shrinkA": 0,
                        "shrinkB": 0,
                        "relpos": (side < 0, 0.5),
                    },
                )

    @style.applied()
    def finished(self) -> Figure:
        self.figure.legend(handles=self.handles, loc="outside right center", fontsize=8)
        return self.figure
