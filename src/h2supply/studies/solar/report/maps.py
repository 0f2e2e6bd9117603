"""Maps of the cells: their sun, their screening, their demand, their cost, and a plan on them."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from h2supply.report import style
from h2supply.report.mapping.basemap import Basemap
from h2supply.studies.solar.tables import SITE

BLANK = "#E4E4E0"
STATUS_COLOURS = {
    SITE: style.YELLOW,
    "land use": style.GREEN,
    "excluded area": style.BLUE,
    "elevation": style.RED,
    "slope": style.PURPLE,
    "far from a road": style.SKY,
    "no irradiation data": style.GREY,
    "too small": BLANK,
}
ROAD: dict[str, Any] = {"color": "#777777", "linewidth": 0.4}
ROUTE: dict[str, Any] = {"color": style.RED, "linewidth": 1.4}
MARKER: dict[str, Any] = {"linestyle": "", "markeredgewidth": 0.6, "markeredgecolor": "white"}
DEMAND: dict[str, Any] = MARKER | {"marker": "o", "color": style.BLUE}
HUB = MARKER | {
    "marker": "*",
    "color": style.YELLOW,
    "markeredgecolor": style.INK,
    "markersize": 13,
}
# More names than this hide the map.
MOST_LABELS = 3


class CellMaps:
    """Maps of one grid. `cells` is indexed by cell, and has `lat`, `lon` and the screening."""

    def __init__(self, cells: gpd.GeoDataFrame, roads: gpd.GeoDataFrame | None) -> None:
        # Cells meet only to rounding after a change of projection, so the seams are closed.
        metric = cells.to_crs(Basemap(cells).crs)
        whole = metric.buffer(20, join_style="mitre").union_all()
        self.basemap = Basemap(gpd.GeoDataFrame(geometry=[whole], crs=metric.crs))
        self.cells = cells.to_crs(self.basemap.crs)
        self.roads = None if roads is None else roads.to_crs(self.basemap.crs).clip(whole)

    @style.applied()
    def irradiation(self, stand_in: bool) -> Figure:
        figure, axes = self._start(
            "Irradiation: a modelled stand-in" if stand_in else "Irradiation"
        )
        blank = self._shade(
            axes, self.cells["irradiation_kwh_per_m2_day"], "YlOrRd", "kWh/m² a day"
        )
        sites = self.cells[self.cells["status"] == SITE]
        look = MARKER | {"marker": "o", "color": style.INK, "markersize": 3, "markeredgewidth": 0}
        return _finish(
            figure, [self._mark(axes, sites, look, "Site that passes screening"), *blank]
        )

    @style.applied()
    def screening(self) -> Figure:
        figure, axes = self._start("Sites, and the filter that ruled out each other cell")
        status = self.cells["status"]
        self.cells.plot(ax=axes, color=status.map(STATUS_COLOURS), edgecolor="white", lw=0.3)
        counts = status.value_counts()
        key: list[Artist] = [
            Patch(color=colour, label=f"{name.capitalize()} ({counts[name]})")
            for name, colour in STATUS_COLOURS.items()
            if name in counts
        ]
        return _finish(figure, key + self._roads(axes))

    @style.applied()
    def demand(self, demand: pd.DataFrame, threshold_kg_per_day: float) -> Figure:
        figure, axes = self._start("Hydrogen demand, modelled from population")
        kg = demand["demand_kg_per_day"]
        blank = self._shade(axes, kg[kg > 0], "YlGnBu", "kg a day", "Nobody counted", log=True)
        look = MARKER | {"marker": "o", "color": style.RED, "markersize": 5.5}
        label = f"Served: over {threshold_kg_per_day:,g} kg a day ({demand['served'].sum()})"
        return _finish(figure, [self._mark(axes, demand[demand["served"]], look, label), *blank])

    @style.applied()
    def ranking(self, ranking: pd.DataFrame, stand_in: bool) -> Figure:
        figure, axes = self._start("Cost with each site as the only hub" + _on(stand_in))
        ranked = ranking[ranking["enough_land"]]
        blank = "Ruled out, or too little land"
        key = self._shade(axes, ranked["cost_usd_per_kg"], "viridis_r", "USD/kg", blank)
        if len(ranked):
            key.insert(
                0,
                self._mark(
                    axes, ranked[:1], HUB | {"color": style.RED}, f"Cheapest: {ranked.index[0]}"
                ),
            )
        return _finish(figure, key)

    @style.applied()
    def plan(
        self, title: str, hubs: pd.DataFrame, routes: gpd.GeoDataFrame, stand_in: bool
    ) -> Figure:
        figure, axes = self._start(title + _on(stand_in))
        key = self._roads(axes)
        routes.to_crs(self.basemap.crs).plot(ax=axes, zorder=2, **ROUTE)
        key.append(Line2D([], [], label="Truck route", **ROUTE))
        kg = routes.groupby("destination")["kg_per_day"].sum().sort_values(ascending=False)
        sizes = np.maximum(15 * np.sqrt(kg / kg.max()), 3.5)
        for point, size in zip(self.basemap.project(self.cells.loc[kg.index]), sizes, strict=True):
            axes.plot(*point, markersize=size, zorder=3, **DEMAND)
        label = f"Demand, up to {kg.max():,.0f} kg a day"
        key.append(Line2D([], [], label=label, markersize=9, **DEMAND))
        key.append(self._mark(axes, hubs, HUB, "Hub"))
        if len(hubs) <= MOST_LABELS:
            self._label(axes, hubs)
        return _finish(figure, key)

    def _start(self, title: str) -> tuple[Figure, Axes]:
        figure = style.new_figure(
            height_in=float(np.clip(5.4 * self.basemap.aspect, 2.5, 6.5)) + 0.9
        )
        axes = figure.subplots()
        self.basemap.draw(axes, labels=False)
        figure.suptitle(title, x=0.02, ha="left")
        return figure, axes

    def _shade(
        self,
        axes: Axes,
        values: pd.Series,
        colours: str,
        unit: str,
        blank: str = "No data",
        log: bool = False,
    ) -> list[Artist]:
        """Colour the cells that have a value, and return the legend entry for those without."""
        values = values.dropna()
        if len(values):
            low, high = values.min(), values.max()
            if high < 1.001 * low:  # rounding noise must not look like a pattern
                low, high = 0.95 * low, 1.05 * high
            log = log and high > 10 * low
            scale = ScalarMappable((LogNorm if log else Normalize)(low, high), colours)
            shades = scale.to_rgba(values.to_numpy())
            self.cells.loc[values.index].plot(ax=axes, color=shades, edgecolor="white", lw=0.3)
            bar = axes.figure.colorbar(scale, ax=axes, label=unit, shrink=0.6, fraction=0.05)
            if log:
                bar.ax.yaxis.set_major_locator(LogLocator())
                bar.ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
                bar.ax.yaxis.set_minor_formatter(NullFormatter())
        if len(values) == len(self.cells):
            return []
        return [Patch(facecolor=style.LAND, edgecolor=style.BORDER, linewidth=0.4, label=blank)]

    def _roads(self, axes: Axes) -> list[Artist]:
        if self.roads is None or self.roads.empty:
            return []
        self.roads.plot(ax=axes, zorder=1.5, **ROAD)
        return [Line2D([], [], label="Road", **ROAD)]

    def _mark(self, axes: Axes, places: pd.DataFrame, look: dict[str, Any], label: str) -> Line2D:
        return axes.plot(*self.basemap.project(places).T, label=label, zorder=4, **look)[0]

    def _label(self, axes: Axes, hubs: pd.DataFrame) -> None:
        """Label each hub in the margin, level with it or else just above the label below."""
        hubs = hubs.sort_values("lat")
        _, south, east, north = self.basemap.bounds
        step, y = 0.09 * (north - south), south
        for site, point in zip(hubs.index, self.basemap.project(hubs), strict=True):
            y = max(point[1], y + step)
            axes.annotate(
                f"{site}\n{hubs.at[site, 'pv_mwp']:,.0f} MWp",
                point,
                (east, y),
                va="center",
                arrowprops={"arrowstyle": "-", "lw": 0.5, "relpos": (0, 0.5), "shrinkB": 6},
            )


def _on(stand_in: bool) -> str:
    return ", on stand-in irradiation" if stand_in else ""


def _finish(figure: Figure, key: list[Artist]) -> Figure:
    figure.axes[0].set(xlabel="", ylabel="")
    if key:
        figure.legend(handles=key, loc="outside lower center", ncols=min(4, len(key)), fontsize=8)
    return figure
