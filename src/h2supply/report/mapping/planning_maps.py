"""Maps of the stations under the spacing rule, and of a build-out."""

from collections.abc import Mapping, Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from h2supply.report import style
from h2supply.report.mapping.basemap import Basemap
from h2supply.report.mapping.maps import (
    CENTRAL,
    LINK,
    ONSITE,
    SOURCE,
    STATION,
    WORKS,
    diameter,
    industry_legend,
    largest_mw,
    map_figure,
    works_of,
)
from h2supply.report.tabular.build_out import added_mw, year_of
from h2supply.supply.results.result import Result

_DOT: style.Look = {
    "linestyle": "",
    "markersize": 5,
    "markeredgecolor": "white",
    "markeredgewidth": 0.4,
}
_REASONS: dict[str, tuple[str, style.Look]] = {
    "existing": ("Existing", _DOT | {"marker": "o", "color": style.INK}),
    "node": ("New, in an urban node", _DOT | {"marker": "s", "color": style.GREEN}),
    "corridor": ("New, on a corridor", _DOT | {"marker": "o", "color": style.BLUE}),
}
_GAPS: dict[bool, tuple[str, style.Look]] = {
    False: ("Corridor", {"color": style.GREY, "linewidth": 1.5}),
    True: ("Gap too long", {"color": style.RED, "linewidth": 2.5}),
}
_UNSERVED: style.Look = {"linestyle": "", "marker": "x", "color": style.RED, "markersize": 7}
_PALE = "#F6DFA8"


@style.applied()
def afir_map(findings: Mapping[str, Any], zones: gpd.GeoDataFrame | None) -> Figure:
    """Draw the stations and the gaps between them, as `siting.afir.output.findings` gives them."""
    courses: dict[bool, list[Any]] = {False: [], True: []}
    for gap in findings["gaps"]["features"]:
        lines = gap["geometry"]["coordinates"]
        courses[gap["properties"]["too_long"]] += (
            [lines] if gap["geometry"]["type"] == "LineString" else lines
        )
    stations = pd.DataFrame(findings["stations"], columns=["lat", "lon", "reason"])
    unserved = pd.DataFrame(findings["unserved_nodes"], columns=["lat", "lon"])
    along = pd.DataFrame(np.vstack([*courses[False], *courses[True]]), columns=["lon", "lat"])
    basemap = Basemap(zones, pd.concat([along, stations, unserved])[["lat", "lon"]].astype(float))
    figure, (axes,) = map_figure(basemap)
    basemap.draw(axes, labels=False)
    basemap.draw_surroundings(axes)
    entries = []
    for too_long, (label, look) in _GAPS.items():
        basemap.follow(axes, courses[too_long], **look)
        if courses[too_long]:
            entries.append(Line2D([], [], label=label, **look))
    groups = [(stations[stations["reason"] == reason], *_REASONS[reason]) for reason in _REASONS]
    for places, label, look in [*groups, (unserved, "Node without a station", _UNSERVED)]:
        if len(places):
            entries += axes.plot(
                *basemap.project(places).T, label=f"{label} ({len(places)})", **look
            )
    axes.set_title(f"A station every {findings['spacing_km']:g} km")
    figure.legend(handles=entries, loc="outside right center", labelspacing=1.0)
    return figure


@style.applied()
def pathway_map(results: Sequence[Result], zones: gpd.GeoDataFrame | None) -> Figure:
    """Draw a map for each year of a pathway.

    A plant's pale core is what stood before, and its rim is what is added.
    """
    basemap = Basemap(
        zones, pd.concat([t for r in results for t in (r.plants, r.stations, works_of(r))])
    )
    figure, panels = map_figure(basemap, len(results))
    opened: pd.Index = pd.Index([])
    for axes, result in zip(panels, results, strict=True):
        basemap.draw(axes, labels=False)
        basemap.draw_surroundings(axes, names=result is results[0])
        _draw_step(axes, basemap, result, opened, largest_mw(results))
        added = f"{year_of(result)}: +{added_mw(result).sum():,.0f} MW"
        axes.set_title(f"{added}\n{result.cost_eur_per_kg:.2f} EUR/kg")
        opened = result.stations.index
    entries = {
        "Central plant, added": CENTRAL | {"markersize": 9},
        "Central plant, earlier": CENTRAL | {"markersize": 9, "color": _PALE},
        "On-site plant, added": ONSITE,
        "Station, new": STATION,
        "Station, earlier": STATION | {"color": "#777777"},
    }
    entries |= industry_legend(results)
    handles = [Line2D([], [], label=label, linestyle="", **look) for label, look in entries.items()]
    figure.legend(handles=handles, loc="outside right center", labelspacing=1.0)
    return figure


def _draw_step(
    axes: Axes, basemap: Basemap, result: Result, opened: pd.Index, largest: float
) -> None:
    def dots(places: pd.DataFrame, look: style.Look, **changes: Any) -> None:
        axes.plot(*basemap.project(places).T, linestyle="", **look | changes)

    basemap.follow(axes, list(result.routes.values()), **LINK | {"linewidth": 0.3})
    plants = result.plants.assign(new_mw=added_mw(result))
    central = plants.loc[result.at_sites.query("kind != 'source'").index]
    dots(plants[plants["kind"] == "source"], SOURCE)
    dots(works_of(result), WORKS)
    for name, plant in central.iterrows():
        size = 0.75 * diameter(plant["capacity_mw"], largest)
        dots(central.loc[[name]], CENTRAL, markersize=size)
        if (share := 1 - plant["new_mw"] / plant["capacity_mw"]) > 1e-6:
            dots(central.loc[[name]], CENTRAL, markersize=size * share**0.5, color=_PALE)
    is_new = ~result.stations.index.isin(opened)
    dots(result.stations[~is_new], STATION, markersize=2.2, color="#777777")
    dots(result.stations[is_new], STATION, markersize=2.2)
    dots(plants[(plants["kind"] == "onsite") & (plants["new_mw"] > 0)], ONSITE, markersize=3)
