"""Charts of a build-out with foresight, with a line for each future."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from h2supply.appraisal.futures import StoredFuturesCase
from h2supply.report import style
from h2supply.supply.results.foresight import StoredBuildOut

_PANELS = {
    "capacity_mw": "Electrolysers (MW)",
    "stations": "Stations",
    "cost_eur_per_kg": "LCOH (EUR/kg)",
}


@style.applied()
def futures(build_out: StoredBuildOut) -> Figure:
    """Plot what stands and what hydrogen costs over the years."""
    steps, end = build_out.steps, build_out.summary["until"] + 1
    shown = {column: label for column, label in _PANELS.items() if steps[column].any()}
    figure = style.new_figure(height_in=2.7)
    panels = figure.subplots(1, len(shown), squeeze=False)[0]
    for axes, (column, label) in zip(panels, shown.items(), strict=True):
        for future, look in _looks(build_out.probabilities):
            own = steps.loc[future, column]
            axes.plot([*own.index, end], [*own, own.iloc[-1]], drawstyle="steps-post", **look)
        axes.set(title=label, ylim=(0, 1.08 * steps[column].max()))
        _finish(axes)
    _legend(figure, panels[0])
    return figure


@style.applied()
def cash_flows(case: StoredFuturesCase) -> Figure:
    """Plot each future's discounted cash flow so far, which ends at its NPV."""
    summary, figure = case.summary, style.new_figure(height_in=3)
    axes = figure.subplots()
    probabilities = pd.Series(
        {name: summary["futures"][name]["probability"] for name in case.cases}
    )
    for future, look in _looks(probabilities):
        axes.plot(case.cash_flow.loc[future, "discounted_eur"].cumsum() / 1e6, **look)
    axes.axhline(0, color=style.INK, linewidth=0.6)
    axes.set_ylabel(f"M EUR, at an assumed {summary['settings']['price_eur_per_kg']:.2f} EUR/kg")
    _finish(axes)
    _legend(figure, axes)
    return figure


def _looks(probabilities: pd.Series) -> Iterator[tuple[str, style.Look]]:
    for number, (future, probability) in enumerate(probabilities.items()):
        look = {
            "color": style.PALETTE[number % len(style.PALETTE)],
            "linestyle": style.LINE_STYLES[number % len(style.LINE_STYLES)],
        }
        yield future, look | {"label": f"{future} ({probability:.0%})"}


def _finish(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.grid(axis="y")


def _legend(figure: Figure, axes: Axes) -> None:
    lines = [line for line in axes.lines if str(line.get_label()).endswith("%)")]
    labels = [str(line.get_label()) for line in lines]
    figure.legend(lines, labels, loc="outside lower center", ncols=min(len(lines), 4))
