"""Charts of chosen stations, of the renewable rule, and of other years."""

from collections.abc import Mapping, Sequence

import matplotlib.dates
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from h2supply import files
from h2supply.model.matching import PowerUse
from h2supply.report import style
from h2supply.report.charts.costs import stacked_bars
from h2supply.report.charts.power import CARRIER_COLOURS, week
from h2supply.report.tabular import renewable
from h2supply.report.tabular.project import electrolysis_mw, own_label, projects_of
from h2supply.supply.results.result import Result

WORKS_CAPTION = "The largest works's electrolyser, over the week when its price varies most."


@style.applied()
def coverage(results: Sequence[Result]) -> Figure:
    """Plot the cost per kg sold against the share of demand served, by what hydrogen is worth."""
    figure = style.new_figure()
    axes, points = figure.subplots(), dict[tuple[float, float, int], list[str]]()
    for result in sorted(results, key=lambda result: result.summary["choice"]["served_share"]):
        worth = result.summary["settings"]["demand"]["stations"]["choice"]["unserved_eur_per_kg"]
        at = 100 * result.summary["choice"]["served_share"], round(result.cost_eur_per_kg, 4)
        points.setdefault((*at, len(result.stations)), []).append(f"{worth or np.inf:g}")
    axes.plot(*np.array(list(points))[:, :2].T, marker="o")
    for (share, cost, count), worths in points.items():
        label = f"Worth {' or '.join(worths)} EUR/kg\n{count} stations".replace("inf", "any")
        look: style.Look = {
            "xytext": (-6, 6),
            "textcoords": "offset points",
            "ha": "right",
            "fontsize": 8,
        }
        axes.annotate(label, (share, cost), **look)
    axes.set(xlabel="Demand served (%)", ylabel="Cost per kg sold (EUR)")
    axes.margins(0.25)
    axes.set_xlim(right=min(axes.get_xlim()[1], 100.3))
    axes.grid()
    return figure


def works(result: Result) -> Figure:
    own = result.parts[-1]
    name = own.plants["capacity_mw"].idxmax()
    price = files.read_series(own.input("prices.csv"))[zone := own.plants.at[name, "zone"]]
    return week(electrolysis_mw(own)[name], price, f"{name} in {zone}")


def rules(results: Sequence[Result]) -> Figure:
    return stacked_bars(
        renewable.capacity_mw(renewable.compared(results)), "Electrolysers (MW)", digits=0
    )


@style.applied()
def matching(results: Sequence[Result]) -> Figure:
    """Plot a plant's use of power against the yield of its PPAs, in its most varied week.

    It is the largest plant with PPAs in the result that has the strictest renewable rule. A
    project's own generators count like PPAs, and its battery is part of its use.
    """
    figure = style.new_figure()
    axes = figure.subplots()
    if not (ruled := [p for r in results for p in r.parts if _matched_plants(p)]):
        axes.text(0.5, 0.5, "No plant holds a contract: all stand in exempt zones.", ha="center")
        axes.set_axis_off()
        figure.set_figheight(1)
        return figure
    result = max(ruled, key=lambda result: renewable.STRICTNESS.index(result.matching))
    held = result.contracts[result.contracts["capacity_mw"] > 0]
    name = result.plants.loc[_matched_plants(result), "capacity_mw"].idxmax()
    zone, supply = result.plants.at[name, "zone"], result.summary["settings"]["supply"]
    sizes = held[held["plant"] == name].set_index("contract")["capacity_mw"]
    use, use_label = electrolysis_mw(result)[name], "Electrolyser's use"
    yields = pd.DataFrame(
        {c: mw * result.availability[str(c)][zone] for c, mw in sizes.items()}, use.index
    )
    labels = [f"Yield of {contract}, {mw:,.0f} MW" for contract, mw in sizes.items()]
    for project in (each for each in projects_of(result) if each.plant.name == name):
        flows, generators = project.flows, list(project.generators_mw)
        standby_share = supply["electrolyser"]["standby_share"]
        use = pd.Series(PowerUse.of(flows, generators, standby_share).to_match, use.index)
        use_label = "Use to match"
        for generator, mw in project.generators_mw.items():
            key = own_label(generator) if generator in yields else generator
            yields[key] = flows[f"{generator}_output_mw"]
            labels.append(f"{own_label(generator)}, {mw:,.0f} MW")
    is_cheap = (
        files.read_series(result.input("prices.csv"))[zone]
        <= supply["renewable"]["cheap_eur_per_mwh"]
    )

    days = min(7, len(use) // 24)
    swing = yields.sum(axis=1).clip(upper=1.5 * use.max()).rolling(24 * days).std()
    last = swing[swing.index.hour == 23].fillna(0).iloc[days - 1 :].idxmax()
    hours = pd.date_range(end=last, periods=24 * days, freq="h")
    colours = style.colours(list(yields), CARRIER_COLOURS)
    axes.stackplot(
        hours,
        yields.loc[hours].T,
        labels=labels,
        colors=list(colours.values()),
        step="post",
        lw=0,
        alpha=0.7,
    )
    axes.step(hours, use[hours], where="post", color=style.INK, label=use_label)
    if is_cheap[hours].any():
        across = axes.get_xaxis_transform()
        axes.fill_between(
            hours,
            0,
            is_cheap[hours] * 1.0,
            step="post",
            transform=across,
            color=style.YELLOW,
            alpha=0.35,
            lw=0,
            zorder=0,
            label="Cheap hour",
        )
    axes.set(
        title=f"{name} in {zone}, {result.name}: {result.matching} matching",
        ylabel="MW",
        ylim=(min(0, 1.1 * use[hours].min()), None),
    )
    axes.xaxis.set(
        major_locator=matplotlib.dates.DayLocator(),
        major_formatter=matplotlib.dates.DateFormatter("%d %b"),
    )
    axes.margins(x=0)
    axes.grid(axis="y")
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def _matched_plants(result: Result) -> list[str]:
    """Return the plants whose use is matched, by PPAs or by their own generators."""
    names = list(result.contracts.query("capacity_mw > 0")["plant"])
    if result.is_project and result.matching != "none":
        exempt = result.settings["supply"]["renewable"]["exempt_zones"]
        names += [
            str(project.plant.name)
            for project in projects_of(result)
            if project.generators_mw and project.plant["zone"] not in exempt
        ]
    return list(dict.fromkeys(names))


@style.applied()
def years(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """Plot each year's best cost with the plan's regret on top, in a panel for each plan."""
    columns = min(len(tables), 2)
    rows = -(-len(tables) // columns)
    figure = style.new_figure(height_in=1.1 + (2.4 if len(tables) == 1 else 1.7) * rows)
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for axes, (name, table) in zip(panels, tables.items(), strict=False):
        at, best, cost = np.arange(len(table)), table["best_eur_per_kg"], table["cost_eur_per_kg"]
        axes.bar(at, best, 0.7, color=style.BLUE, label="Best plan for that year alone")
        axes.bar(
            at,
            (cost - best).fillna(0),
            0.7,
            best.fillna(0),
            color=style.ORANGE,
            label="What this plan costs more",
        )
        for x, top, total in zip(at, np.fmax(best, cost).fillna(0), cost, strict=True):
            text = "demand\nnot met" if np.isnan(total) else f"{total:.2f}"
            axes.annotate(
                text, (x, top), (0, 2), textcoords="offset points", ha="center", fontsize=8
            )
        axes.set_xticks(at, table.index)
        axes.set(title=name, xlim=(-0.6 - (len(at) < 3), len(at) - 0.4 + (len(at) < 3)))
        axes.grid(axis="y")
    tops = [
        table[["best_eur_per_kg", "cost_eur_per_kg"]].max(axis=None) for table in tables.values()
    ]
    panels[0].set_ylim(top=1.2 * np.nanmax([*tops, 1e-9]))
    for axes in panels[len(tables) :]:
        axes.remove()
    figure.supylabel("Cost of hydrogen (EUR/kg)", fontsize="medium")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
