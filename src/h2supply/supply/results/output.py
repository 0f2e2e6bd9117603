"""Writing a plan's files."""

import shutil
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta, timezone
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files, provenance
from h2supply.config.merge import lookup
from h2supply.errors import InputError
from h2supply.finance import DAYS_PER_YEAR
from h2supply.supply.data.offtakers import WORKS
from h2supply.supply.data.projects import project_sizes
from h2supply.supply.results import formats, geojson, network
from h2supply.supply.results.archive import read_plan, write_inputs
from h2supply.supply.results.result import Result
from h2supply.supply.solution import emissions, limits
from h2supply.supply.solution.binding import LARGEST_STATION, binding_settings
from h2supply.supply.solution.investment import (
    assets_table,
    blocks_table,
    invested_so_far_eur,
    investment_eur,
)
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solution.sales import COLUMNS
from h2supply.supply.verification import ledger
from h2supply.supply.verification.check import check_plan
from h2supply.supply.verification.limits import check_limits
from h2supply.supply.verification.whole import check_whole

_OF_EVERY_PROJECT = ("battery_mw", "battery_mwh", "connection_mw")
_OF_WORKS = ("cost_eur_per_kg", "cost_eur_per_year", "demand_kg_per_year", "gap", "status")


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
    files.require_spared(folder, formats.PLAN_FILES, chain.from_iterable(inputs.values()))
    if plan.problem.works:
        require_no_own_table(Path(folder), "works.csv")
    if plan.parts[-1].pipes:
        require_no_own_table(Path(folder), formats.PIPES_FILE)
    with files.staged(folder, last="summary.json") as scratch:
        _write(plan, scratch, settings, inputs, feedback, zones)
        written = [name for name in formats.PLAN_FILES if (scratch / name).exists()]
    remove_others(Path(folder), written)


def remove_others(folder: Path, kept: Collection[str]) -> None:
    """Remove the files that an earlier plan left in the folder, except those that are `kept`.

    A user's own table of works or of pipes stays.
    """
    had_works = (folder / formats.WORKS_FOLDER / "summary.json").is_file()
    for name in formats.PLAN_FILES if had_works else formats.OWN_FILES:
        is_old = name not in kept and (path := folder / name).is_file()
        if is_old and not _is_own_table(path):
            path.unlink()
    with suppress(OSError):
        if had_works:
            (folder / formats.WORKS_FOLDER).rmdir()


def require_no_own_table(folder: Path, name: str) -> None:
    """Raise an `InputError` if the results would overwrite a user's own table of works or pipes.

    Users tend to call those works.csv and pipes.csv, which are also the names of results.
    """
    if _is_own_table(path := folder / name):
        raise InputError(
            f"The results would overwrite {path}, which is no result. Choose another folder."
        )


def _is_own_table(path: Path) -> bool:
    columns = {
        "works.csv": ["name", *formats.WORKS_COLUMNS],
        formats.PIPES_FILE: formats.PIPE_COLUMNS,
    }
    if path.name not in columns or not path.is_file():
        return False
    return not path.read_bytes().startswith(",".join(columns[path.name]).encode())


def _write(
    plan: Plan,
    folder: Path,
    settings: Mapping[str, Any],
    inputs: Mapping[str, list[str]],
    feedback: Mapping[str, Any] | None,
    zones: Sequence[geojson.Feature],
) -> None:
    offset = settings["reading"]["utc_offset_hours"]
    problem, summary = plan.problem, _summary(plan, settings, inputs)
    stations = pd.concat([problem.offtakers, problem.idle_stations]).sort_index()
    plants, links, sales = plan.plants, plan.links, plan.sales
    if problem.has_fitted_stations:
        stations["capacity_kg_per_day"] = problem.capacity_kg_per_day
        stations = stations[sorted(stations, key=lambda name: name in ("reason", "why"))]
    if sales:
        summary["choice"] = sales.summary(plan.cost_eur, plan.target_gap)
    if problem.supply.is_planning:
        emitted = emissions.by_station(plan)
        summary["emissions"] = emissions.summary(plan, emitted)
        plants = plants.assign(gate_cost_eur_per_kg=plan.gate_eur_per_kg)
        kg_co2e = emitted.sum(axis=1, skipna=False)
        links = links.assign(cost_eur_per_kg=plan.station_eur_per_kg, kg_co2e_per_kg=kg_co2e)
    if problem.supply.renewable.matching != "none":
        plants = plants.join(_write_contracts(plan, folder))
    if problem.limits:
        files.write_csv(limits.table(plan), folder / formats.LIMITS_FILE)
    if problem.offtake is WORKS:
        files.write_csv(_works_table(plan, links), folder / "works.csv")
    if of_pipes := next((part for part in plan.parts if part.pipes), None):
        files.write_csv(network.pipes_table(of_pipes), folder / formats.PIPES_FILE)
        summary["network"] = network.summary(of_pipes)
    if plan.works:
        _write(plan.works, own := folder / formats.WORKS_FOLDER, settings, inputs, None, zones)
        shutil.copyfile(own / "works.csv", folder / "works.csv")
        if plan.works.flows:
            shutil.copyfile(own / formats.DISPATCH_FILE, folder / formats.DISPATCH_FILE)
        theirs = Result(own).summary
        summary["works"] = {key: theirs[key] for key in _OF_WORKS}
    files.write_csv(plants.reset_index(), folder / "plants.csv")
    files.write_csv(blocks_table(plan), folder / "blocks.csv")
    files.write_csv(assets_table(plan), folder / "assets.csv")
    files.write_csv(links.reindex(stations.index).reset_index(), folder / "links.csv")
    files.write_csv(stations.reset_index(names="name"), folder / "served.csv")
    _write_series(plan, folder, offset)
    features = geojson.network(plan, plants, stations, links)
    files.write_json(features, folder / "network.geojson", indent=None if problem.roads else 2)
    if background := [*zones, *geojson.roads_around(plan), *geojson.corridors(plan)]:
        collection = {"type": "FeatureCollection", "features": background}
        files.write_json(collection, folder / "background.geojson", indent=None)
    write_inputs(problem, folder / formats.INPUTS_FILE, offset, sales)
    files.write_json(
        summary | ({"feedback": feedback} if feedback else {}), folder / "summary.json"
    )
    if sales:
        files.write_csv(sales.points[COLUMNS].reset_index(), folder / "sales.csv")
        written = Result(folder)
        check_whole(read_plan(written), written.summary["choice"])
    if plan.pipes:
        check_plan(read_plan(Result(folder)))
    if problem.limits:
        check_written_limits(Result(folder))


def check_written_limits(written: Result) -> None:
    """Raise a `SolveError` unless the plan in these files keeps its limits, as limits.csv says."""
    stored = read_plan(written)
    check_limits(stored, written.limits["value"].to_dict(), limits.renewed_eur(stored))


def _write_series(plan: Plan, folder: Path, offset: float) -> None:
    files.write_series(plan.production_kg, folder / "production.csv", offset)
    files.write_series(plan.load_mw, folder / "load.csv", offset)
    if not (added_mw := plan.new_generation_mw).empty:
        files.write_series(added_mw, folder / formats.NEW_GENERATION_FILE, offset)
    if plan.flows:
        _write_dispatch(plan, folder / formats.DISPATCH_FILE, offset)
    if plan.problem.has_tanks:
        # A level is that at the end of a period, which is the next one's first hour.
        at_ends = plan.levels_kg.shift(plan.problem.offtake.balance_h, freq="h")
        files.write_series(at_ends, folder / formats.STORAGE_FILE, offset)


def _write_dispatch(plan: Plan, path: Path, offset: float) -> None:
    """Write each project's hourly flows, one project after the other."""
    table = pd.concat(plan.flows, names=["name", "time"]).fillna(0).reset_index()
    zone = timezone(timedelta(hours=offset))
    stamps = [
        stamp.replace(tzinfo=zone).isoformat(timespec="minutes") for stamp in table.pop("time")
    ]
    table.insert(0, "time", stamps)
    files.write_csv(table, path)


def _works_table(plan: Plan, links: pd.DataFrame) -> pd.DataFrame:
    sizes = plan.plants.filter(["capacity_mw", "storage_kg", *project_sizes(plan.problem.supply)])
    own = sizes.rename(lambda plant: plan.places[plant][1]).reindex(links.index, fill_value=0.0)
    table = links.join(own).rename(columns={"storage_kg": "tank_kg"})
    table["power_only_eur_per_year"] = (
        links["plant"].map(plan.power_only_eur).astype(float).fillna(0)
    )
    hydrogen_eur = table["cost_eur_per_kg"] * DAYS_PER_YEAR * plan.problem.demand_kg_per_day
    table["cost_eur_per_year"] = hydrogen_eur + table["power_only_eur_per_year"]
    columns = [*formats.WORKS_COLUMNS, "power_only_eur_per_year"]
    if plan.pipes:
        table = table.join(further := network.of_each_works(plan))
        columns += list(further)
    if plan.problem.is_project:
        columns += [*dict.fromkeys([*project_sizes(plan.problem.supply), *_OF_EVERY_PROJECT])]
        # Without its own power, its connection is as large as its electrolyser.
        table["connection_mw"] = table.get("connection_mw", table["capacity_mw"])
    return (
        table.reindex(columns=columns)
        .fillna(dict.fromkeys(_OF_EVERY_PROJECT, 0))
        .reset_index(names="name")
    )


def _write_contracts(plan: Plan, folder: Path) -> pd.DataFrame:
    """Write contracts.csv and matching.csv, and return each plant's PPAs in MW and MWh a year."""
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
        "cost_eur_per_year": plan.net_cost_eur,
        "years_eur_per_kg": {str(year): eur for year, eur in plan.yearly_eur_per_kg.items()},
        "investment_eur": investment_eur(plan),
        "demand_kg_per_year": kg,
        "surplus_kg_per_year": plan.surplus_kg_per_year,
        "standard_stations": int(plan.problem.standard_stations),
        "idle_stations_eur_per_year": float(plan.idle_stations_eur.sum()),
        "counted_gain_eur_per_year": float(plan.counted_gain_eur().sum()),
        "uncounted_gain_eur_per_year": plan.uncounted_gain_eur,
        "take_or_pay_eur_per_year": ledger.take_or_pay_eur(plan),
        "binding_settings": binding_settings(plan, lookup(dict(settings), LARGEST_STATION)),
        **_of_constraints(plan),
        **({"power_only_eur_per_year": sum(plan.power_only_eur.values())} if plan.flows else {}),
        **provenance.record(settings, inputs),
    }


def _of_constraints(plan: Plan) -> dict[str, Any]:
    """Return the keys of the summary that only plans with a year, limits or a hook have."""
    problem, found = plan.problem, dict[str, Any]()
    if problem.supply.is_planning and problem.supply.year:
        found["invested_so_far_eur"] = invested_so_far_eur(plan).to_dict()
    if problem.has_foresight:
        found["has_foresight"] = True
    if not problem.is_constrained:
        return found | ({"is_beside_stations": True} if problem.supply.limits else {})
    if added := limits.summary(plan):
        found["limits"] = added
    if hook := problem.hook:
        found["extra_functionality"] = {"name": hook.name, "sha256": hook.sha256}
    return found
