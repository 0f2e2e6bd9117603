"""Each drawing that `workflow.exhibits` can name: read its files, and call a chart."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from h2supply import files
from h2supply.config.settings import Settings
from h2supply.inputs import grid as grid_inputs
from h2supply.inputs.buses import read_buses
from h2supply.inputs.outlines import read_outlines
from h2supply.report import style
from h2supply.report.charts import costs as cost_charts
from h2supply.report.charts import planning_charts, power
from h2supply.report.mapping import maps, network_maps, planning_maps, region_maps
from h2supply.report.tabular import project
from h2supply.report.tabular.effects import Effects
from h2supply.report.tabular.summary import read_summary
from h2supply.supply.results.result import Result


def costs(summary: str) -> Figure:
    return cost_charts.cost_breakdown(read_summary(summary))


def components(summary: str) -> Figure:
    result = Result.beside(summary)
    return cost_charts.component_bars(result.components_eur_per_kg, result.name)


def tornado(base: str, ends: Sequence[str], labels: dict[str, list[str]]) -> Figure:
    eur_per_kg = [Result.beside(path).cost_eur_per_kg for path in ends]
    swings = pd.DataFrame.from_dict(labels, orient="index", columns=["low_label", "high_label"])
    swings = swings.assign(low=eur_per_kg[::2], high=eur_per_kg[1::2])
    result = Result.beside(base)
    unit = f"Cost of hydrogen, {result.name} (EUR/kg)"
    return cost_charts.tornado(swings, result.cost_eur_per_kg, unit)


def price_duration(before: str, after: str, scenario: str) -> Figure:
    curves = {"Without hydrogen": before, f"With {scenario}": after}
    without, loaded = map(files.read_series, curves.values())
    moved = (loaded - without).mean().abs().nlargest(6).index  # of a network's many buses
    shown = without.columns[without.columns.isin(moved)]
    return power.price_duration(dict(zip(curves, (without[shown], loaded[shown]), strict=True)))


def network(prices: str, buses: str, branches: str, summary: str) -> Figure:
    """Draw the price maps of a user's network. `prices` is the file of the market's first run."""
    result, market = Result.beside(summary), Path(prices).parent
    before, effects = files.read_series(prices).mean(), Effects.of(result, market)
    assert effects
    ends = files.read_csv(branches, ("name", "bus0", "bus1")).set_index("name")
    places = read_buses(buses).assign(price=before, change=result.series("prices").mean() - before)
    if (places := places.dropna(subset="lat")).empty:  # They stand where their places do.
        placed = pd.concat([result.served, result.plants]).groupby("zone")[["lat", "lon"]].mean()
        places = placed.assign(price=before, change=result.series("prices").mean() - before)
    hours = ends.join(effects.congested_hours).fillna({"before": 0, "after": 0})
    return network_maps.price_maps(places, hours, result)


def week(summaries: Sequence[str], prices: Sequence[str]) -> Figure:
    def kg_per_mw(pair: tuple[Result, str]) -> float:
        return float(pair[0].summary["demand_kg_per_year"] / pair[0].plants["capacity_mw"].sum())

    result, planned_on = min(zip(map(Result.beside, summaries), prices, strict=True), key=kg_per_mw)
    load_mw = project.load_mw(result)
    zone = load_mw.sum().idxmax()
    factor = result.summary["settings"]["supply"]["price_factors"].get(zone, 1)
    has_own = result.has_input("prices.csv")
    price = files.read_series(result.input("prices.csv") if has_own else planned_on)[zone]
    price *= 1 if has_own else factor
    return power.week(load_mw[zone], price, f"{result.name} in {zone}")


def mix(generation: str, year: int, past_year: int, past_twh: dict[str, float]) -> Figure:
    energy_twh = files.read_csv(generation, ("carrier",)).groupby("carrier")["energy_twh"].sum()
    return power.mix(
        {f"{year}, modelled": energy_twh, f"{past_year}, measured": pd.Series(past_twh)}
    )


def capacity(generation: str) -> Figure:
    return power.capacity(files.read_csv(generation, ("carrier", "zone")))


@style.applied()
def consumption(profile: str, kg_per_100km: dict[str, float]) -> Figure:
    days = files.read_csv(profile)
    figure = style.new_figure(height_in=0.6 + 1.7 * len(kg_per_100km))
    panels = figure.subplots(len(kg_per_100km), sharex=True, squeeze=False)[:, 0]
    for number, (axes, (fleet, mean)) in enumerate(zip(panels, kg_per_100km.items(), strict=True)):
        axes.plot(pd.to_datetime(days["date"]), mean * days["factor"], label="By day")
        axes.axhline(mean, color=style.INK, linestyle="--", linewidth=0.8, label="Mean")
        axes.set(title=f"({chr(ord('a') + number)}) {fleet.capitalize()}", ylabel="kg per 100 km")
        axes.margins(x=0)
        axes.grid(axis="y")
    style.date_axis(panels[-1])
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    figure.align_ylabels()
    return figure


def zones(zones: str, sites: str) -> Figure:
    return region_maps.zones_map(read_outlines(zones), files.read_csv(sites, ("zone",)))


def stations(zones: str, stations: str) -> Figure:
    return region_maps.stations_map(read_outlines(zones), files.read_csv(stations))


def grid(zones: str, sources: Sequence[str], settings: str) -> Figure:
    job = Settings.of_job(settings)
    buses = grid_inputs.buses(job)
    return region_maps.grid_map(read_outlines(zones), buses, grid_inputs.lines(job, buses))


def chains(zones: str, summaries: Sequence[str], titles: list[str]) -> Figure:
    results = dict(zip(titles, map(Result.beside, summaries), strict=True))
    return maps.supply_map(results, read_outlines(zones))


def reservoirs(levels: str) -> Figure:
    return power.levels(files.read_series(levels), "Water stored (TWh)")


def tanks(summaries: Sequence[str]) -> Figure:
    results = map(Result.beside, summaries)
    stored_t = {result.name: result.series("storage").sum(axis=1) / 1000 for result in results}
    return power.levels(pd.DataFrame(stored_t), "Hydrogen stored (t)")


def afir(findings: str, zones: str) -> Figure:
    return planning_maps.afir_map(files.read_json(findings), read_outlines(zones))


def pathway(summaries: Sequence[str], zones: str) -> Figure:
    return planning_maps.pathway_map(list(map(Result.beside, summaries)), read_outlines(zones))


def rules(summaries: Sequence[str]) -> Figure:
    return planning_charts.rules(list(map(Result.beside, summaries)))


def coverage(summaries: Sequence[str]) -> Figure:
    return planning_charts.coverage(list(map(Result.beside, summaries)))


def works(summary: str) -> Figure:
    return planning_charts.works(Result.beside(summary))


def matching(summaries: Sequence[str]) -> Figure:
    return planning_charts.matching(list(map(Result.beside, summaries)))


def years(tables: Sequence[str], names: list[str]) -> Figure:
    read = (files.read_csv(path).set_index("year") for path in tables)
    return planning_charts.years(dict(zip(names, read, strict=True)))
