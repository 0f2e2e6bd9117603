"""Every figure of the biomass study, from its result files."""

from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

from h2supply import files
from h2supply.config.reading import Reading
from h2supply.report import style
from h2supply.studies.biomass.config.settings import Biomass
from h2supply.studies.biomass.jobs import read_result
from h2supply.studies.biomass.preparation.inputs import read_ground
from h2supply.studies.biomass.preparation.region import Region
from h2supply.studies.biomass.report import charts, maps


def write_figures(results: Path, settings: Biomass, reading: Reading, folder: Path) -> None:
    stand_ins = settings.geography.stand_ins
    note = f"Stand-in data: {', '.join(stand_ins)}" if stand_ins else ""
    ground = maps.Ground(*read_ground(settings.geography, reading), note)
    with files.staged(folder) as scratch:
        for name, figure in _charts(results, settings):
            figure.suptitle(note, x=0.99, ha="right", fontsize=7, color="#555555")
            style.save(figure, scratch / f"{name}.png", scratch / f"{name}.pdf")
        for name, figure in _maps(results, settings, ground):
            style.save(figure, scratch / f"{name}.png", scratch / f"{name}.pdf")


def _charts(results: Path, settings: Biomass) -> Iterator[tuple[str, Figure]]:
    summary = read_result(results / "summary.csv")
    yield "costs", charts.cost_breakdown(summary)
    yield "supply-curves", charts.supply_curves(read_result(results / "supply_curves.csv"), summary)
    if settings.is_thesis_case:
        yield "comparison", charts.comparison(read_result(results / "comparison.csv"))
    for name in settings.swung:
        table = read_result(results / name / "sensitivity.csv")
        yield f"tornado-{name}", charts.swings(table, summary.set_index("scenario").loc[name])


def _maps(results: Path, settings: Biomass, ground: maps.Ground) -> Iterator[tuple[str, Figure]]:
    regions = {pct: Region.read(results / f"regions/demand{pct}") for pct in settings.demand_pct}
    for pct, region in regions.items():
        yield f"region-demand{pct}", maps.region_map(region, ground, f"Candidates at {pct}% demand")
    for name, scenario in settings.scenarios.items():
        folder = results / name / "least_cost"
        plants, sales, flows = (
            read_result(folder / f"{t}.csv") for t in ("plants", "sales", "flows")
        )
        plan = files.read_json(folder / "summary.json")["result"]
        title = f"{scenario.label}: {plan['cost_usd_per_kg']:.2f} USD/kg\n{plan['site']}"
        region = regions[scenario.demand_pct]
        yield f"map-{name}", maps.plan_map(region, plants, sales, flows, ground, title)
