"""The map of a network, and the charts of subsidies and policies: Figures 4-1 to 4-3."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from h2supply import files
from h2supply.readers.geodata.shapes import read_shapes
from h2supply.report import style
from h2supply.report.mapping.basemap import Basemap
from h2supply.report.mapping.maps import CENTRAL, LINK, map_figure
from h2supply.studies.wind.jobs import CaseJob

PRICE = "hydrogen_price_eur_per_kg"
PRICE_LABEL = "Hydrogen price (EUR/kg)"
POLICIES = {"market_selection": "Market selection", "proportional": "Proportional allocation"}
Look = dict[str, Any]
PLANT: Look = CENTRAL
SERVED: Look = {"marker": "o", "color": style.BLUE, "markersize": 3.5, "markeredgewidth": 0}
UNSERVED: Look = {"marker": "x", "color": style.RED, "markersize": 4}
_NAMED_PLANTS = 8
_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1)])


@style.applied()
def draw(figure: str, table: files.PathLike, job: CaseJob) -> Figure:
    rows = files.read_csv(table, ("scenario", "name", "plant"))
    if figure != "map":
        return {"subsidies": coverage_chart, "policies": policy_chart}[figure](rows)
    outline = read_shapes(job.case.outline, job.reading) if job.case.outline else None
    scenario = job.case.shown_scenario
    modelled = job.case.uses_market or job.case.cities is None
    title = f"Scenario {scenario}" + (", on modelled inputs" if modelled else "")
    return network_map(rows[rows["scenario"] == scenario], outline, title)


@style.applied()
def network_map(links: pd.DataFrame, outline: gpd.GeoDataFrame | None, title: str) -> Figure:
    cities = links.set_index("name")
    served, left_out = cities[cities["plant"].notna()], cities[cities["plant"].isna()]
    output = served.groupby("plant")["served_kg_per_h"].sum().sort_values(ascending=False)
    basemap = Basemap(outline, cities)
    figure, (axes,) = map_figure(basemap)
    basemap.draw(axes, labels=False)
    entries: list[tuple[str, Look]] = []
    if len(output):
        plants, diameter = cities.loc[output.index], 5 + 11 * np.sqrt(output / output.max())
        for point, size in zip(basemap.project(plants), diameter, strict=True):
            axes.plot(*point, markersize=size, **PLANT)
        for end in dict.fromkeys([output.idxmin(), output.idxmax()]):
            look = PLANT | {"markersize": diameter[end], "linestyle": ""}
            entries.append((f"Plant for {output[end]:,.0f} kg/h", look))
        _name_plants(axes, basemap, plants.assign(diameter=diameter), basemap.project(cities))
    if len(supplied := served[served["plant"] != served.index]):
        basemap.connect(axes, cities.loc[supplied["plant"]], supplied, zorder=3, **LINK)
        entries.append(("Delivery", LINK))
    for label, places, look in (("Supplied", supplied, SERVED), ("Not served", left_out, UNSERVED)):
        if len(places):
            axes.plot(*basemap.project(places).T, linestyle="", zorder=4, **look)
            entries.append((label, look | {"linestyle": ""}))
    share = served["served_kg_per_h"].sum() / cities["demand_kg_per_h"].sum()
    result = (
        f"Plants: {len(output)}. Coverage: {share:.1%}." if len(output) else "Nothing is built."
    )
    axes.set_title(f"{title}\n{result}")
    handles = [Line2D([], [], label=label, **look) for label, look in entries]
    figure.legend(handles=handles, loc="outside right center", labelspacing=1.1)
    return figure


def _name_plants(axes: Axes, basemap: Basemap, plants: pd.DataFrame, cities: np.ndarray) -> None:
    """Label the plants, largest first, each on a side where it hides no city and no other name."""
    _, south, _, north = basemap.bounds
    metres_per_pt = (north - south) / (axes.bbox.height * 72 / axes.figure.dpi)
    taken, named = list(cities), 0
    for (name, size), point in zip(
        plants["diameter"].items(), basemap.project(plants), strict=True
    ):
        half = metres_per_pt * np.array([2.4 * len(str(name)) + 1, 6])
        reach = half + metres_per_pt * (size / 2 + 1)
        for side in _SIDES:
            centre = point + reach * side
            if named < _NAMED_PLANTS and (abs(np.array(taken) - centre) > half).any(axis=1).all():
                halo = [withStroke(linewidth=2, foreground="white")]
                axes.annotate(
                    str(name), centre, ha="center", va="center", size=7.5, path_effects=halo
                )
                taken += list(centre + half * np.mgrid[-1:1:5j, -1:1:3j].reshape(2, -1).T)
                named += 1
                break


@style.applied()
def coverage_chart(grid: pd.DataFrame) -> Figure:
    """Plot the coverage, with a cell for each pair of subsidy and price that was solved.

    Only full coverage reads 100.
    """
    coverage = grid.pivot_table("coverage_pct", "equipment_subsidy", PRICE)
    rows, columns = coverage.shape
    figure = style.new_figure(max(style.PAGE_WIDTH_IN, 0.33 * columns), 1.1 + 0.3 * rows)
    axes = figure.subplots()
    axes.pcolormesh(coverage, cmap="Blues", vmin=0, vmax=115, edgecolors="white", linewidth=0.5)
    for (row, column), share in np.ma.ndenumerate(np.ma.masked_invalid(coverage.to_numpy())):
        full = share > 100 - 1e-6
        axes.text(
            column + 0.5,
            row + 0.5,
            "100" if full else f"{min(share, 99):.0f}",
            ha="center",
            va="center",
            fontsize=7,
            weight="bold" if full else "normal",
            color="white" if share > 65 else style.INK,
        )
    axes.set_xticks(np.arange(columns) + 0.5, [f"{p:.2f}" for p in coverage.columns], fontsize=7)
    axes.set_yticks(np.arange(rows) + 0.5, [f"{100 * share:g}%" for share in coverage.index])
    axes.set(xlabel=PRICE_LABEL, ylabel="Equipment subsidy", title="Coverage (% of demand)")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    return figure


@style.applied()
def policy_chart(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(height_in=3)
    plants, profit, coverage = figure.subplots(1, 3, sharex=True)
    for (policy, label), colour, marker in zip(POLICIES.items(), style.PALETTE, "os", strict=False):
        rows = table[table["policy"] == policy]
        look = {"color": colour, "marker": marker, "markersize": 3}
        plants.plot(rows[PRICE], rows["plants"], label=label, **look)
        profit.plot(rows[PRICE], rows["profit_eur_per_year"] / 1e6, **look)
    shared = table.drop_duplicates(PRICE)
    coverage.plot(shared[PRICE], shared["coverage_pct"], color=style.INK, marker=".")
    profit.axhline(0, color=style.GREY, linewidth=0.8, zorder=1)
    plants.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    titles = ("Plants", "Profit (million EUR a year)", "Coverage under both (%)")
    for axes, title in zip((plants, profit, coverage), titles, strict=True):
        axes.set(title=title, xlabel=PRICE_LABEL)
        axes.grid()
    figure.legend(loc="outside lower center", ncols=2)
    return figure
