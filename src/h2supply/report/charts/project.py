"""Charts of a project: its LCOH, its power in a week, and its stores through the year."""

from typing import TypeVar

import matplotlib.dates
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from h2supply.report import style
from h2supply.report.charts.costs import COMPONENT_COLOURS
from h2supply.report.charts.power import CARRIER_COLOURS
from h2supply.report.tabular import project as tabular
from h2supply.report.tabular.project import NEGLIGIBLE_MW, Project
from h2supply.supply.cost.terms import COMPONENTS

Hourly = TypeVar("Hourly", pd.Series, pd.DataFrame)

_COLOURS = {
    **{tabular.own_label(name): CARRIER_COLOURS[name] for name in ("wind", "solar")},
    tabular.IMPORT: style.GREY,
    tabular.EXPORT: style.GREEN,
    tabular.DISCHARGE: style.PURPLE,
    tabular.CHARGE: "#EBCADC",
}


@style.applied()
def cost_waterfall(eur_per_kg: pd.Series, title: str) -> Figure:
    """Plot the components of an LCOH, each from where the last one ends. Revenues go back."""
    parts, total = eur_per_kg[eur_per_kg.abs() > 1e-6], eur_per_kg.sum()
    figure = style.new_figure(height_in=1.2 + 0.24 * len(parts))
    axes = figure.subplots()
    steps = pd.DataFrame({"eur": parts, "end": parts.cumsum()})
    steps.loc["LCOH"] = total, total
    starts = steps["end"] - steps["eur"]
    colours = [COMPONENT_COLOURS.get(code, style.INK) for code in steps.index]
    axes.barh(list(steps.rename(COMPONENTS).index), steps["eur"], 0.7, starts, color=colours)
    right = steps["end"].clip(lower=starts)
    for row, (eur, x) in enumerate(zip(steps["eur"], right, strict=True)):
        text = f"{eur:.2f}" if row == len(parts) else f"{eur:+.2f}".replace("-", "−")
        axes.annotate(text, (x, row), (4, 0), textcoords="offset points", va="center")
    axes.set(title=f"{title}: {total:.2f} EUR/kg", xlabel="Levelised cost of hydrogen (EUR/kg)")
    axes.set_xlim(min(0, 1.05 * steps["end"].min()), 1.12 * right.max() or 1)
    axes.set_ylim(len(steps) - 0.4, -0.6)
    axes.grid(axis="x")
    axes.tick_params(axis="y", length=0)
    return figure


@style.applied()
def week(project: Project, hours: pd.DatetimeIndex, title: str) -> Figure:
    """Plot a project's hourly supply of power against its use, above the price.

    What goes to the battery and to the grid is below zero. An island has no price.
    """
    figure = style.new_figure(height_in=3.1 if project.is_island else 4)
    if project.is_island:
        power = last = figure.subplots()
    else:
        power, last = figure.subplots(2, sharex=True, height_ratios=[3, 1])
        price = _to_the_end(project.price_eur_per_mwh[hours])
        last.step(price.index, price, where="post", color=style.RED)
        last.set_ylabel("Price\n(EUR/MWh)")
        last.set_ylim(min(0, 1.1 * price.min()), max(1, 1.1 * price.max()))
    _draw_power(power, project, hours)
    power.set(title=title, ylabel="Power (MW)")
    for axes in figure.axes:
        axes.grid(axis="y")
        axes.margins(x=0)
    last.xaxis.set(
        major_locator=matplotlib.dates.DayLocator(interval=1 if len(hours) <= 8 * 24 else 2),
        major_formatter=matplotlib.dates.DateFormatter("%d %b"),
    )
    figure.align_ylabels()
    figure.legend(loc="outside lower center", ncols=4, fontsize=8)
    return figure


def _draw_power(axes: Axes, project: Project, hours: pd.DatetimeIndex) -> None:
    sources, uses = (_to_the_end(mw.loc[hours]) for mw in (project.sources_mw, project.uses_mw))
    others = uses[[tabular.CHARGE, tabular.EXPORT]]
    colours = style.colours([*sources, *others], _COLOURS)
    for table, sign in ((sources, 1), (others, -1)):
        table = table.loc[:, table.max() > NEGLIGIBLE_MW]
        if not table.empty:
            look: style.Look = {"colors": [colours[name] for name in table], "linewidth": 0}
            axes.stackplot(table.index, sign * table.T, labels=list(table), step="post", **look)
    curtailed, top = _to_the_end(project.curtailed_mw[hours]), sources.sum(axis=1)
    if curtailed.max() > NEGLIGIBLE_MW:
        look = {"facecolor": "none", "edgecolor": style.GREY, "hatch": "/////", "linewidth": 0}
        axes.fill_between(
            top.index, top, top + curtailed, step="post", label=tabular.CURTAILED, **look
        )
    use = uses[tabular.ELECTROLYSER] + uses[tabular.STANDBY]
    axes.step(use.index, use, where="post", color=style.INK, label="Electrolyser's use")
    axes.axhline(0, color=style.INK, linewidth=0.5)
    axes.use_sticky_edges = False


def _to_the_end(hourly: Hourly) -> Hourly:
    """Return the values with the last one repeated an hour later, so that its step is drawn."""
    end = hourly.index[-1] + pd.Timedelta(hours=1)
    return hourly.reindex([*hourly.index, end], method="ffill")


@style.applied()
def stores(project: Project) -> Figure | None:
    """Plot the levels of the tank and the battery against their sizes, or return None without."""
    figures = project.figures
    kinds = [
        ("Tank (t)", "level_kg", figures["tank_kg"], 1000, style.BLUE),
        ("Battery (MWh)", "battery_level_mwh", figures["battery_mwh"], 1, style.PURPLE),
    ]
    if not (built := [kind for kind in kinds if kind[2] / kind[3] > 1e-3]):
        return None
    figure = style.new_figure(height_in=0.6 + 1.4 * len(built))
    panels = figure.subplots(len(built), sharex=True, squeeze=False)[:, 0]
    for axes, (label, column, size, per_unit, colour) in zip(panels, built, strict=True):
        level = project.flows[column] / per_unit
        axes.fill_between(level.index, level, color=colour, linewidth=0)
        axes.axhline(size / per_unit, color=style.INK, linestyle="--", linewidth=0.8)
        axes.set(ylabel=label, ylim=(0, 1.1 * size / per_unit))
        axes.grid(axis="y")
        style.date_axis(axes)
    panels[0].set_title(project.name)
    figure.align_ylabels()
    return figure
