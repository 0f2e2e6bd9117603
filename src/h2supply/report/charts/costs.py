"""Charts of what the hydrogen costs."""

import pandas as pd
from matplotlib.figure import Figure

from h2supply.report import style
from h2supply.supply.cost.terms import COMPONENTS

# A stage of the chain has one hue: strong for its capital, pale for its running cost.
COMPONENT_COLOURS = {
    "PCC": style.BLUE,
    "POC": "#9CCBE8",
    "RCC": "#8CC63F",
    "SWC": "#1B3A57",
    "BHC": "#5E4FA2",
    "GFC": style.YELLOW,
    "CCC": style.PURPLE,
    "COC": "#EBCADC",
    "SCC": style.GREEN,
    "SOC": "#9FDCC8",
    "TCC": style.RED,
    "TOC": "#F4C08F",
    "PLC": "#7A3B12",
    "PKC": "#C49A6C",
    "STC": "#555555",
    "GEN": "#009E73",
    "BAT": "#CC79A7",
    "IPC": "#9CC9E8",
    "STA": "#7F3C0E",
    "SHC": "#D55E00",
    "EXR": "#9FDCC8",
    "HTR": "#F5C18E",
    "RSR": "#7B68AE",
    "PWR": "#BBBBBB",
}


@style.applied()
def stacked_bars(
    parts: pd.DataFrame, unit: str, colours: dict[str, str] | None = None, digits: int = 2
) -> Figure:
    """Plot a bar per row, stacked by column and labelled with its total. Negative parts go left."""
    parts = parts.loc[:, parts.any()]
    colours = style.colours(list(parts), colours)
    figure = style.new_figure(height_in=1.3 + 0.3 * len(parts) + 0.06 * parts.shape[1])
    axes = figure.subplots()
    rows = range(len(parts))
    right, left = parts.clip(lower=0).cumsum(axis=1), parts.clip(upper=0).cumsum(axis=1)
    for name, values in parts.items():
        starts = right[name].where(values >= 0, left[name]) - values
        axes.barh(
            rows, values, 0.7, starts, color=colours[str(name)], label=name, ec="white", lw=0.4
        )
    for row, end, total in zip(rows, right.max(axis=1), parts.sum(axis=1), strict=True):
        axes.annotate(
            f"{total:,.{digits}f}", (end, row), (4, 0), textcoords="offset points", va="center"
        )
    axes.set_yticks(rows, parts.index)
    axes.set(xlabel=unit, ylim=(len(parts) - 0.4, -0.6))
    axes.set_xlim(1.05 * left.min(axis=None), 1.1 * right.max(axis=None) or 1)
    axes.grid(axis="x")
    axes.tick_params(axis="y", length=0)
    figure.legend(
        loc="outside lower center", ncols=min(4, parts.shape[1]), fontsize=8, columnspacing=1.2
    )
    return figure


def cost_breakdown(summary: pd.DataFrame) -> Figure:
    """Plot every scenario's cost by component, in EUR/kg, from the table of `summary.csv`."""
    columns = {f"{code.lower()}_eur_per_kg": label for code, label in COMPONENTS.items()}
    parts = summary.set_index("scenario").filter(list(columns)).fillna(0).rename(columns=columns)
    colours = {COMPONENTS[code]: colour for code, colour in COMPONENT_COLOURS.items()}
    return stacked_bars(parts, "Cost of hydrogen (EUR/kg)", colours)


@style.applied()
def tornado(swings: pd.DataFrame, base: float, unit: str) -> Figure:
    """Plot how far each setting moves a result from `base`, with the widest swing on top.

    `swings` has a row per setting: the results `low` and `high` at its lower and its higher value,
    and optionally those values as `low_label` and `high_label`.
    """
    ends = swings[["low", "high"]].assign(base=base)
    swings = swings.loc[(ends.max(axis=1) - ends.min(axis=1)).sort_values(kind="stable").index]
    figure = style.new_figure(height_in=1.3 + 0.42 * len(swings))
    axes = figure.subplots()
    for side, colour, shift in (("low", style.BLUE, 0.19), ("high", style.ORANGE, -0.19)):
        rows = [row + shift for row in range(len(swings))]
        bars = axes.barh(
            rows, swings[side] - base, 0.36, base, color=colour, label=f"{side.title()}er value"
        )
        for bar in bars:
            bar.sticky_edges.x.clear()
        if f"{side}_label" in swings:
            axes.bar_label(bars, swings[f"{side}_label"], padding=3, fontsize=8)
    axes.axvline(base, color=style.INK, linewidth=0.8)
    axes.set_yticks(range(len(swings)), swings.index)
    axes.set_xlabel(unit)
    axes.margins(x=0.25)
    axes.grid(axis="x")
    axes.tick_params(axis="y", length=0)
    figure.legend(loc="outside lower center", ncols=2)
    return figure


@style.applied()
def component_bars(eur_per_kg: pd.Series, title: str) -> Figure:
    """Plot one scenario's cost components, each labelled with its EUR/kg and its share."""
    parts, total = eur_per_kg[eur_per_kg != 0], eur_per_kg.sum()
    figure = style.new_figure(height_in=1.0 + 0.3 * len(parts))
    axes = figure.subplots()
    names = [f"{COMPONENTS[code]} ({code})" for code in parts.index]
    bars = axes.barh(
        names, parts, color=[COMPONENT_COLOURS.get(code, "grey") for code in parts.index]
    )
    axes.bar_label(bars, [f"{eur:.2f} ({eur / total:.0%})" for eur in parts], padding=3)
    axes.invert_yaxis()
    axes.margins(x=0.22)
    axes.tick_params(axis="y", length=0)
    axes.set(title=f"{title}: {total:.2f} EUR/kg", xlabel="Cost of hydrogen (EUR/kg)")
    return figure
