"""The backcast's plots and page."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib.dates
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from h2supply.report import style
from h2supply.report.pages import page
from h2supply.studies.backcast.score import ByYear, shares_at_a_neighbours_price
from h2supply.studies.backcast.settings import (
    AT_YEARLY_MEANS,
    BASELINES,
    FITTED_ORDER,
    FURTHER_RUNS,
    MEDIAN,
)

MEAN_AIM, CORRELATION_AIM = 0.15, 0.8


def write_backcast(
    folder: Path,
    summary: pd.DataFrame,
    modelled: Mapping[str, ByYear],
    observed: ByYear,
    neighbours: dict[str, str],
    calibration_year: int,
    neighbour_prices: ByYear | None = None,
) -> None:
    # Of several baselines only the median is drawn, and of further runs the fitted ones.
    undrawn = set(BASELINES) - {MEDIAN} if MEDIAN in modelled else set()
    undrawn |= {
        model
        for model in modelled
        if model.endswith(AT_YEARLY_MEANS)
        and model.removesuffix(AT_YEARLY_MEANS) + FITTED_ORDER in modelled
    }
    drawn = {model: by_year for model, by_year in modelled.items() if model not in undrawn}
    given = shares_at_a_neighbours_price(observed, neighbour_prices) if neighbour_prices else None
    pictures = {}
    for year, truth in observed.items():
        prices = {"observed": truth} | {model: by_year[year] for model, by_year in drawn.items()}
        png = folder / "figures" / f"prices-{year}.png"
        style.save(against_observed(prices), png, png.with_suffix(".pdf"))
        pictures[year] = png
    page.render(
        "backcast.html",
        folder / "report.html",
        pictures=pictures,
        neighbours=neighbours,
        calibration_year=calibration_year,
        **headline(summary, calibration_year, given),
        **verdicts(summary),
    )


def headline(
    summary: pd.DataFrame, calibration_year: int, given: pd.DataFrame | None
) -> dict[str, Any]:
    """Return the page's leading figures, for the first year that was not used to calibrate.

    They are the mean absolute errors, and how often that year's prices were among the inputs.
    """
    year = next((y for y in summary["year"].unique() if y != calibration_year), calibration_year)
    errors = summary[summary["year"] == year].pivot_table("mae", "model", "zone", sort=False)
    second_runs = [name for name in errors.index if name.endswith(AT_YEARLY_MEANS)]
    names = [name.removesuffix(AT_YEARLY_MEANS) for name in second_runs]
    return {
        "lead_year": year,
        "errors": errors,
        "given": None if given is None else given[year],
        "run_twice": [name for name in names if name != MEDIAN and name in errors.index],
    }


def verdicts(summary: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the scores under the page's headings, and a tally of the zones that meet each aim."""
    table = summary.assign(bias=summary["mean_modelled"] / summary["mean_observed"] - 1)
    # A run is held to the best of the baselines that know as much of the neighbours as it does.
    alike = [table["year"], table["zone"], table["model"].str.endswith(tuple(FURTHER_RUNS))]
    baseline = table["mae"].where(table["model"].isin(BASELINES)).groupby(alike).transform("min")
    tallies = table[["year", "model"]].assign(
        **{
            f"Mean within {MEAN_AIM:.0%}": table["bias"].abs() <= MEAN_AIM,
            f"Correlation above {CORRELATION_AIM}": table["correlation"] > CORRELATION_AIM,
            "Smaller error than the baseline": table["mae"] < baseline,
        }
    )
    tally = tallies.groupby(["year", "model"], sort=False).agg(
        lambda met: f"{met.sum()} of {len(met)}"
    )
    names = {"mean_modelled": "Modelled", "mean_observed": "Observed", "mae": "Mean error"}
    return {
        "tally": tally.reset_index().rename(columns={"year": "Year", "model": "Model"}),
        "scores": table.rename(columns=lambda name: names.get(name, name.capitalize())),
    }


@style.applied()
def against_observed(prices: Mapping[str, pd.DataFrame]) -> Figure:
    """Plot modelled and observed prices, with a row per zone: weekly means and duration curves."""
    zones = prices["observed"].columns
    plain = dict.fromkeys(BASELINES, style.GREY)
    colours = style.colours(list(prices), {"observed": style.INK} | plain)
    figure = style.new_figure(height_in=0.9 + 1.6 * len(zones))
    panels = figure.subplots(
        len(zones), 2, sharex="col", sharey="row", squeeze=False, width_ratios=[2, 1]
    )
    for (left, right), zone in zip(panels, zones, strict=True):
        for number, (name, table) in enumerate(prices.items()):
            look = {
                "color": colours[name],
                "linestyle": style.LINE_STYLES[number % 4],
                "label": name,
            }
            left.plot(table[zone].resample("W").mean(), **look)
            right.plot(np.linspace(0, 100, len(table)), np.sort(table[zone])[::-1], **look)
        top = 1.15 * max(table[zone].quantile(0.99) for table in prices.values())
        left.set(title=zone, ylabel="EUR/MWh", ylim=(0, top))
        left.grid(axis="y")
        right.grid(axis="y")
    left.xaxis.set_major_formatter(matplotlib.dates.DateFormatter("%b"))
    left.set_xlabel(f"Weekly means, {prices['observed'].index[0].year}")
    right.set_xlabel("Share of hours (%)")
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
