"""Charts of the power market."""

import matplotlib.dates
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from h2supply.report import style
from h2supply.report.charts.costs import stacked_bars

CARRIER_COLOURS = {
    "wind": style.SKY,
    "solar": style.YELLOW,
    "hydro": style.BLUE,
    "nuclear": style.PURPLE,
    "biomass": style.GREEN,
    "oil": style.INK,
    "thermal": style.ORANGE,
}


@style.applied()
def price_duration(prices: dict[str, pd.DataFrame]) -> Figure:
    """Plot price duration curves, with a panel per zone and a curve per labelled price table."""
    zones = next(iter(prices.values())).columns
    columns = min(len(zones), 2 if len(zones) <= 4 else 3)
    rows, gap = -(-len(zones) // columns), "\n" if columns > 2 else " "
    figure = style.new_figure(height_in=1.0 + 1.7 * rows)
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for axes, zone in zip(panels, zones, strict=False):
        for (label, table), line in zip(prices.items(), style.LINE_STYLES, strict=False):
            share = 100 * (np.arange(len(table)) + 0.5) / len(table)
            axes.step(share, np.sort(table[zone])[::-1], line, where="mid", label=label)
        means = " → ".join(f"{table[zone].mean():.2f}" for table in prices.values())
        axes.set(title=f"{zone},{gap}mean {means}", xlim=(0, 100))
        axes.grid(axis="y")
    for axes in panels[len(zones) :]:
        axes.remove()
    figure.supxlabel("Share of hours (%)", fontsize="medium")
    figure.supylabel("Price (EUR/MWh)", fontsize="medium")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


@style.applied()
def week(load_mw: pd.Series, price_eur_per_mwh: pd.Series, title: str) -> Figure:
    """Plot price and load over the seven days in which the price varies most within each day."""
    swing = price_eur_per_mwh.resample("D").std()
    days = min(7, len(swing))
    last = swing.rolling(days).sum().idxmax()
    shown = slice(last - pd.Timedelta(days=days - 1), last + pd.Timedelta(hours=23))
    figure = style.new_figure()
    above, below = figure.subplots(2, sharex=True)
    price, load = price_eur_per_mwh[shown], load_mw[shown]
    above.step(price.index, price, where="post", color=style.RED)
    above.set(ylabel="Price (EUR/MWh)", title=title)
    above.set_ylim(min(0, 1.1 * price.min()), max(1, 1.1 * price.max()))
    below.fill_between(load.index, load, step="post", color=style.BLUE, linewidth=0)
    below.margins(y=0.1)
    below.set(ylabel="Electrolyser load (MW)", ylim=(0, None), xlabel="Day, in standard time")
    below.xaxis.set_major_locator(matplotlib.dates.DayLocator())
    below.xaxis.set_major_formatter(matplotlib.dates.DateFormatter("%d %b"))
    for axes in (above, below):
        axes.grid()
        axes.margins(x=0)
    figure.align_ylabels()
    return figure


@style.applied()
def mix(energy_twh: dict[str, pd.Series]) -> Figure:
    """Plot the shares of generation by carrier, with a panel for each title."""
    carriers = list(dict.fromkeys(name for energy in energy_twh.values() for name in energy.index))
    colours = style.colours(carriers, CARRIER_COLOURS)
    figure = style.new_figure(height_in=2.6)
    panels = figure.subplots(1, len(energy_twh), sharex=True, squeeze=False)[0]
    for axes, (title, energy) in zip(panels, energy_twh.items(), strict=True):
        shares = (100 * energy / energy.sum()).sort_values()
        bars = axes.barh(shares.index, shares, color=[colours[name] for name in shares.index])
        axes.bar_label(bars, fmt="%.1f%%", padding=3)
        axes.set(title=f"{title}: {energy.sum():.0f} TWh", xlabel="Share of generation (%)")
        axes.margins(x=0.2)
    return figure


def capacity(generation: pd.DataFrame) -> Figure:
    table = generation.pivot_table(
        "capacity_mw", "zone", "carrier", "sum", fill_value=0, sort=False
    )
    return stacked_bars(
        table.sort_index() / 1000, "Installed capacity (GW)", CARRIER_COLOURS, digits=1
    )


@style.applied()
def levels(amounts: pd.DataFrame, unit: str) -> Figure:
    """Plot how full some stores are through the horizon, with a line for each."""
    figure = style.new_figure(height_in=3)
    axes = figure.subplots()
    for number, (name, amount) in enumerate(amounts.items()):
        axes.plot(amount, style.LINE_STYLES[number % len(style.LINE_STYLES)], label=name)
    style.date_axis(axes)
    axes.set(ylabel=unit, ylim=(0, None))
    axes.grid(axis="y")
    figure.legend(loc="outside lower center", ncols=2)
    return figure
