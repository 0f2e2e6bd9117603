"""Writing a plan's files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files, provenance
from h2supply.supply.results import formats, geojson
from h2supply.supply.results.archive import read_plan, write_inputs
from h2supply.supply.results.result import Result
from h2supply.supply.solution import emissions
from h2supply.supply.solution.investment import assets_table, blocks_table, investment_eur
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solution.sales import COLUMNS
from h2supply.supply.verification import ledger
from h2supply.supply.verification.whole import check_whole


def write_plan(
    plan: Plan,
    folder: files.PathLike,
    settings: Mapping[str, Any],
    inputs: Mapping[str, list[str]],
    feedback: Mapping[str, Any] | None = None,
    zones: Sequence[geojson.Feature] = (),
) -> None:
    """Write all of the files or none. `inputs` lists the files that were read, by their role.

    `zones` are outlines for the background of maps.
    """
    offset = settings["reading"]["utc_offset_hours"]
    problem, summary = plan.problem, _summary(plan, settings, inputs)
    stations = pd.concat([problem.stations, problem.idle_stations]).sort_index()
    plants, links, sales = plan.plants, plan.links, plan.sales
    if problem.supply.station.is_fitted:
        stations["capacity_kg_per_day"] = problem.capacity_kg_per_day
        stations = stations[sorted(stations, key=lambda name: name in ("reason", "why"))]
    if sales:
        summary["choice"] = sales.summary(plan.cost_eur, plan.target_gap)
    if problem.supply.is_planning:
        emitted = emissions.by_station(plan)
        summary["emissions"] = emissions.summary(plan, emitted)
        plants = plants.assign(gate_cost_eur_per_kg=plan.gate_eur_per_kg)
        links = links.assign(
            cost_eur_per_kg=plan.station_eur_per_kg, kg_co2e_per_kg=emitted.sum(axis=1)
        )
    with files.staged(folder, last="summary.json") as scratch:
        if problem.supply.renewable.matching != "none":
            plants = plants.join(_write_contracts(plan, scratch))
        files.write_csv(plants.reset_index(), scratch / "plants.csv")
        files.write_csv(blocks_table(plan), scratch / "blocks.csv")
        files.write_csv(assets_table(plan), scratch / "assets.csv")
        files.write_csv(links.reindex(stations.index).reset_index(), scratch / "links.csv")
        files.write_csv(stations.reset_index(names="name"), scratch / "served.csv")
        files.write_series(plan.production_kg, scratch / "production.csv", offset)
        files.write_series(plan.load_mw, scratch / "load.csv", offset)
        network = geojson.network(plan, plants, stations, links)
        files.write_json(network, scratch / "network.geojson", indent=None if problem.roads else 2)
        if background := [*zones, *geojson.roads_around(plan), *geojson.corridors(plan)]:
            collection = {"type": "FeatureCollection", "features": background}
            files.write_json(collection, scratch / "background.geojson", indent=None)
        if problem.supply.storage.enabled:
            # A level is that at the end of a day, which is the next day's first hour.
            at_midnight = plan.levels_kg.shift(1, freq="D")
            files.write_series(at_midnight, scratch / formats.STORAGE_FILE, offset)
        write_inputs(problem, scratch / formats.INPUTS_FILE, offset, sales)
        files.write_json(
            summary | ({"feedback": feedback} if feedback else {}), scratch / "summary.json"
        )
        if sales:
            files.write_csv(sales.points[COLUMNS].reset_index(), scratch / "sales.csv")
            written = Result(scratch)
            check_whole(read_plan(written), written.summary["choice"])
        outdated = [name for name in formats.OPTIONAL_FILES if not (scratch / name).exists()]
    for name in outdated:
        Path(folder, name).unlink(missing_ok=True)


def _write_contracts(plan: Plan, folder: Path) -> pd.DataFrame:
    """Returns each plant's totals."""
    contracts = ledger.contracts_table(plan)
    files.write_csv(contracts, folder / "contracts.csv")
    files.write_csv(ledger.matching_table(plan), folder / "matching.csv")
    totals = contracts.groupby("plant")[["capacity_mw", "yield_mwh_per_year"]].sum().astype(float)
    totals = totals.set_axis(["contracted_mw", "contracted_mwh_per_year"], axis="columns")
    return totals.reindex(plan.plants.index, fill_value=0.0)


def _summary(
    plan: Plan, settings: Mapping[str, Any], inputs: Mapping[str, list[str]]
) -> dict[str, Any]:
    kg = plan.problem.yearly_kg
    supply = plan.problem.supply
    if supply.technology_data:
        used = {"electrolyser": supply.electrolyser.model_dump()}
        settings = {**settings, "supply": settings["supply"] | used}
    has_bound = plan.gap < float("inf")
    return {
        "format_version": formats.FORMAT_VERSION,
        "cost_eur_per_kg": plan.cost_eur_per_kg,
        "components_eur_per_kg": {name: eur / kg for name, eur in plan.components_eur.items()},
        "gate_cost_eur_per_kg": plan.mean_gate_eur_per_kg,
        "gap": plan.gap if has_bound else None,
        "bound_eur_per_kg": min(plan.bound_eur, plan.cost_eur) / kg if has_bound else None,
        "status": plan.status,
        "cost_eur_per_year": plan.cost_eur,
        "years_eur_per_kg": {str(year): eur for year, eur in plan.yearly_eur_per_kg.items()},
        "investment_eur": investment_eur(plan),
        "demand_kg_per_year": kg,
        "surplus_kg_per_year": plan.surplus_kg_per_year,
        "standard_stations": int(plan.problem.standard_stations),
        "idle_stations_eur_per_year": float(plan.idle_stations_eur.sum()),
        "uncounted_gain_eur_per_year": plan.uncounted_gain_eur,
        **provenance.record(settings, inputs),
    }
