"""Charts of a business case and of its uncertainty."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from h2supply.appraisal.stored import StoredCase, StoredStudy
from h2supply.report import labels, style
from h2supply.report.charts.costs import tornado

_NPV = "NPV at the assumed selling price (M EUR)"


@style.applied()
def cash_flow(case: StoredCase) -> Figure:
    table = case.cash_flow
    years, millions = table.get("calendar_year", table.index), table.filter(like="_eur") / 1e6
    figure = style.new_figure(height_in=3.2)
    axes = figure.subplots()
    axes.bar(years, millions["net_eur"], color=style.SKY, label="Net, in the year")
    axes.plot(years, millions["cumulative_eur"], color=style.INK, label="So far")
    axes.plot(
        years,
        millions["discounted_eur"].cumsum(),
        "--",
        color=style.RED,
        label="So far, discounted",
    )
    axes.axhline(0, color=style.INK, linewidth=0.6)
    price = case.summary["settings"]["price_eur_per_kg"]
    sold_at = "the break-even price" if price is None else f"an assumed {price:.2f} EUR/kg"
    axes.set(xlabel="Year", ylabel=f"M EUR, at {sold_at}")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(axis="y")
    figure.legend(loc="outside lower center", ncols=3)
    return figure


@style.applied()
def spread(study: StoredStudy) -> Figure:
    """Plot histograms of the draws' costs, and of their NPV if they have one."""
    draws = study.draws
    shown = {"Cost of hydrogen (EUR/kg)": ("plan_eur_per_kg", 1), _NPV: ("npv_eur", 1e6)}
    shown = {label: each for label, each in shown.items() if each[0] in draws}
    figure = style.new_figure(height_in=2.6)
    panels = figure.subplots(1, len(shown), sharey=True, squeeze=False)[0]
    for axes, (label, (name, unit)) in zip(panels, shown.items(), strict=True):
        values = (draws[name].dropna() / unit).round(6)
        axes.hist(values, min(20, 1 + len(values) // 4), color=style.SKY, edgecolor="white")
        for key, value in study.summary[name].items():
            if value is not None:
                axes.axvline(value / unit, color=style.INK, linestyle=":", linewidth=1)
                at, look = (value / unit, 1.01), {"ha": "center", "fontsize": 8}
                axes.annotate(key.upper(), at, xycoords=axes.get_xaxis_transform(), **look)
        axes.set_xlabel(label)
    panels[0].set_ylabel("Draws")
    panels[0].yaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def drivers(study: StoredStudy, measure: str = "plan_eur_per_kg") -> Figure | None:
    """Plot a tornado chart of how far each uncertain input moves `measure`.

    Return None if nothing varies, or if the plan has no cost at the likeliest values.
    """
    table, base = study.drivers, study.summary["likeliest"].get(measure)
    if measure != "npv_eur":
        table = table[~table["key"].str.startswith("business.")]  # A price is no cost.
    if table.empty or base is None:
        return None
    unit, label = (1e6, _NPV) if measure == "npv_eur" else (1, "Cost of hydrogen (EUR/kg)")
    words = table["value"].map(_short) + table[measure].isna().map(
        {True: ": demand unmet", False: ""}
    )
    table = table.assign(result=table[measure].fillna(base) / unit, words=words)
    ends = table.pivot(index="key", columns="end", values=["result", "words"])
    swings = pd.concat([ends["result"].astype(float), ends["words"].add_suffix("_label")], axis=1)
    return tornado(swings.rename(labels.label), base / unit, label)


def _short(value: str) -> str:
    try:
        return f"{number:,.0f}" if abs(number := float(value)) >= 1000 else f"{number:.3g}"
    except ValueError:
        return value
