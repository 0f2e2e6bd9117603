"""Maps of the region itself: zones, candidate sites, stations and the grid."""

import geopandas as gpd
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from h2supply.report import style
from h2supply.report.mapping.basemap import Basemap
from h2supply.report.mapping.maps import map_figure

LEGEND: style.Look = {"loc": "outside right center", "labelspacing": 1.0}


@style.applied()
def zones_map(zones: gpd.GeoDataFrame | None, sites: pd.DataFrame) -> Figure:
    basemap = Basemap(zones, sites)
    names = list(sites["zone"].unique() if zones is None else zones.index)
    colours = style.colours(names)
    figure, (left, right) = map_figure(basemap, 2)
    basemap.draw(left, fill=[colours[name] for name in names])
    basemap.draw(right)
    for name, here in sites.groupby("zone"):
        right.plot(*basemap.project(here).T, "o", markersize=2.5, color=colours[str(name)])
    left.set_title("(a) Bidding zones")
    right.set_title("(b) Candidate plant sites")
    counts = sites["zone"].value_counts()
    entries = [Patch(color=colours[n], label=f"{n}: {counts.get(n, 0)} sites") for n in names]
    figure.legend(handles=entries, **LEGEND)
    return figure


@style.applied()
def stations_map(zones: gpd.GeoDataFrame | None, stations: pd.DataFrame) -> Figure:
    labels = {"highway": "Trucks, by a highway", "municipality": "Cars, in a town"}
    labels |= {"afir node": "Urban node", "afir corridor": "Corridor", "existing": "Existing"}
    basemap = Basemap(zones, stations)
    figure, (axes,) = map_figure(basemap)
    basemap.draw(axes)
    basemap.draw_surroundings(axes)
    for (rule, here), marker in zip(stations.groupby("siting"), "o^sDv", strict=False):
        label = f"{labels[str(rule)]} ({len(here)})"
        axes.plot(*basemap.project(here).T, marker, ms=4.5, mec="white", mew=0.3, label=label)
    axes.set_title("Refuelling stations (modelled)")
    figure.legend(**LEGEND)
    return figure


@style.applied()
def grid_map(
    zones: gpd.GeoDataFrame | None, buses: pd.DataFrame, lines: gpd.GeoDataFrame
) -> Figure:
    basemap = Basemap(zones, buses)
    figure, (axes,) = map_figure(basemap)
    basemap.draw(axes)
    by_voltage = list(lines.groupby("voltage_kv"))[::-1]
    entries = []
    for (kv, here), colour in zip(
        by_voltage, style.colours([str(kv) for kv, _ in by_voltage]).values(), strict=True
    ):
        look: style.Look = {"color": colour, "linewidth": 0.3 + float(str(kv)) / 500}
        drawn = here[here.geometry.notna()]
        if len(drawn):
            drawn.to_crs(basemap.crs).plot(ax=axes, **look)
        straight = here.drop(drawn.index)
        basemap.connect(axes, buses.loc[straight["bus0"]], buses.loc[straight["bus1"]], **look)
        entries.append(Line2D([], [], label=f"{kv:g} kV line", **look))
    entries += axes.plot(
        *basemap.project(buses).T, "o", ms=2.5, mfc="white", mec=style.INK, mew=0.5, label="Bus"
    )
    axes.set(title="Transmission grid", aspect="equal")
    figure.legend(handles=entries, **LEGEND)
    return figure
