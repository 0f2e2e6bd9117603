"""Charts of the biomass study's costs and supply."""

import math

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from h2supply.report import style
from h2supply.report.charts.costs import stacked_bars, tornado

MODE_NAMES = {"gas": "Gas truck", "liquid": "Liquid truck", "pipeline": "Pipeline"}
MODE_COLOURS = {"gas": style.ORANGE, "liquid": style.PURPLE, "pipeline": style.BLUE}
_MODE_MARKERS = {"gas": "o", "liquid": "D", "pipeline": "s"}
_STAGES = {
    "straw": ("Straw", style.GREEN),
    "gasifier": ("Gasifier, less power sold", style.BLUE),
    "terminal": ("Terminal", style.SKY),
    "transport": ("Trucks and rural pipe", style.RED),
    "local_delivery": ("Delivery within cities", style.ORANGE),
    "stations": ("Stations", style.PURPLE),
}
_COST = "Least cost of hydrogen (USD/kg)"


def labels(table: pd.DataFrame) -> pd.Series:
    return (
        table["demand_pct"].astype(str) + "% demand, " + table["straw_pct"].astype(str) + "% straw"
    )


def cost_breakdown(summary: pd.DataFrame) -> Figure:
    parts = pd.DataFrame({name: summary[f"{key}_usd_per_kg"] for key, (name, _) in _STAGES.items()})
    rows = labels(summary) + ": " + summary["mode"].map(MODE_NAMES).str.lower()
    return stacked_bars(parts.set_axis(rows), _COST, dict(_STAGES.values()))


@style.applied()
def comparison(table: pd.DataFrame) -> Figure:
    """Plot our costs as filled marks above the published ones as hollow marks, shaped by mode."""
    figure = style.new_figure(height_in=1.4 + 0.27 * len(table))
    axes = figure.subplots()
    for prefix, shift in (("", -0.17), ("published_", 0.17)):
        for mode, rows in table.groupby(f"{prefix}mode"):
            look: dict = _mode_look(str(mode)) | ({"markerfacecolor": "white"} if prefix else {})
            axes.plot(rows[f"{prefix}cost_usd_per_kg"], rows.index + shift, **look)
    axes.set_yticks(table.index, labels(table))
    axes.set(xlabel=_COST, ylim=(len(table) - 0.4, -0.6))
    axes.grid()
    axes.tick_params(axis="y", length=0)
    grey: dict = _mode_look("gas") | {"color": "#555555"}
    handles = [Line2D([], [], label=name, **_mode_look(mode)) for mode, name in MODE_NAMES.items()]
    handles += [
        Line2D([], [], label="Filled: ours, on stand-ins", **grey),
        Line2D([], [], label="Hollow: published", markerfacecolor="white", **grey),
    ]
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=5,
        fontsize=8,
        columnspacing=0.8,
        handletextpad=0.1,
    )
    return figure


@style.applied()
def supply_curves(curves: pd.DataFrame, summary: pd.DataFrame) -> Figure:
    """Plot the supply curves, with a panel per level of demand.

    Each curve leaves zero at its scenario's least cost.
    """
    levels = curves.groupby("demand_pct")
    columns = min(2, len(levels))
    rows = math.ceil(len(levels) / columns)
    figure = style.new_figure(height_in=0.9 + 2.3 * rows)
    panels = list(figure.subplots(rows, columns, sharey=True, squeeze=False).flat)
    colours = style.colours([f"{pct}% straw" for pct in curves["straw_pct"].unique()])
    cheapest = summary.set_index("scenario")
    for axes, (demand_pct, level) in zip(panels, levels, strict=False):
        for number, (scenario, curve) in enumerate(level.groupby("scenario", sort=False)):
            price, tonnes = _steps(curve, cheapest.loc[scenario])
            name = f"{curve['straw_pct'].iloc[0]}% straw"
            dashes = style.LINE_STYLES[number % len(style.LINE_STYLES)]
            axes.step(tonnes, price, dashes, where="pre", color=colours[name], label=name)
        axes.set_title(f"{demand_pct}% demand")
        axes.grid()
    for axes in panels[len(levels) :]:
        axes.remove()
    figure.supxlabel("Hydrogen sold (tonnes/day)", fontsize=9)
    figure.supylabel("Selling price (USD/kg)", fontsize=9)
    figure.legend(handles=panels[0].get_lines(), loc="outside right center", fontsize=8)
    return figure


@style.applied()
def swings(table: pd.DataFrame, base: pd.Series) -> Figure:
    """Plot the tornado chart of one scenario.

    A bar's label also says how the design changes, if it does.
    """
    new_mode = (", " + table["mode"].map(MODE_NAMES).str.lower()).where(
        table["mode"] != base["mode"], ""
    )
    new_site = (table["site"] != base["site"]).map({True: " *", False: ""})
    table = table.assign(label=table["value"] + new_mode + new_site).set_index(["setting", "side"])
    sides = table["cost_usd_per_kg"].unstack().join(table["label"].unstack().add_suffix("_label"))
    figure = tornado(sides, base["cost_usd_per_kg"], _COST)
    figure.axes[0].margins(x=0.3)
    return figure


def _steps(curve: pd.DataFrame, cheapest: pd.Series) -> tuple[list[float], list[float]]:
    kg_per_day = curve.set_index("price_usd_per_kg")["sold_kg_per_day"]
    if kg_per_day.index.min() < cheapest["cost_usd_per_kg"] < kg_per_day.index.max():
        kg_per_day[cheapest["cost_usd_per_kg"]] = cheapest["sold_kg_per_day"]
    kg_per_day = kg_per_day.sort_index()
    return list(kg_per_day.index), list(kg_per_day / 1000)


def _mode_look(mode: str) -> dict:
    return {
        "marker": _MODE_MARKERS[mode],
        "color": MODE_COLOURS[mode],
        "linestyle": "",
        "markersize": 4.5,
    }
