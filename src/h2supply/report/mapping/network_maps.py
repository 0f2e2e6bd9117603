"""Maps of a user's own network: its prices, and what a plan's load does to them."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from h2supply.report import style
from h2supply.report.mapping.basemap import Basemap
from h2supply.supply.results.result import Result

_BRANCH: style.Look = {"color": "#B5B5B5", "linewidth": 0.4}
_FULL: style.Look = {"color": style.INK, "linewidth": 1.5, "zorder": 3}
_FULLER: style.Look = {"color": style.GREEN, "linewidth": 2.2, "zorder": 3}
_PLANT: style.Look = {"marker": "^", "linestyle": "", "color": "none", "markeredgecolor": style.INK}


@style.applied()
def price_maps(buses: pd.DataFrame, branches: pd.DataFrame, result: Result) -> Figure:
    """Draw two maps of a network: its mean prices, and how a plan's load changes them.

    `buses` has `lat`, `lon`, `price` and its `change`. `branches` has `bus0`, `bus1`, and the hours
    that each is congested, `before` and `after`.
    """
    basemap = Basemap(None, buses)
    figure = style.new_figure(7.4, min(3.3 * basemap.aspect, 6) + 1.8)
    left, right = figure.subplots(1, 2)
    branches = branches[branches["bus0"].isin(buses.index) & branches["bus1"].isin(buses.index)]

    def panel(
        axes: Axes, values: pd.Series, marked: pd.DataFrame, look: style.Look, **scale: Any
    ) -> None:
        basemap.draw(axes, labels=False)
        basemap.draw_surroundings(axes)
        for some, how in ((branches, _BRANCH), (marked, look)):
            basemap.connect(axes, buses.loc[some["bus0"]], buses.loc[some["bus1"]], **how)
        size = float(np.clip(4_000 / len(buses), 9, 60))
        x, y = basemap.project(buses).T
        dots = axes.scatter(
            x, y, size, values, edgecolors="#555555", linewidths=0.2, zorder=2.5, **scale
        )
        figure.colorbar(dots, ax=axes, location="bottom", label="EUR/MWh", shrink=0.8, pad=0.02)

    full, fuller = branches.query("before > 0"), branches.query("after > before")
    most = max(buses["change"].abs().quantile(0.99), 0.01)
    panel(left, buses["price"], full, _FULL, cmap="viridis")
    panel(right, buses["change"], fuller, _FULLER, cmap="RdBu_r", vmin=-most, vmax=most)
    plants = result.plants.query("capacity_mw > 0")
    sizes = np.clip(2.5 * plants["capacity_mw"], 8, 250)
    right.scatter(*basemap.project(plants).T, sizes, "none", "^", edgecolors=style.INK, zorder=4)
    left.set_title("Mean price, without hydrogen")
    right.set_title(f"Its change with {result.name}")
    entries = {
        f"At its limit in some hour ({len(full)})": _FULL,
        f"For longer with the load ({len(fuller)})": _FULLER,
        "Electrolyser": _PLANT,
    }
    handles = [Line2D([], [], label=label, **look) for label, look in entries.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    return figure
