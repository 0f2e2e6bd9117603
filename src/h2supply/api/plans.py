"""Solving one supply chain, and the plan that comes back."""

from __future__ import annotations

import logging
import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd

from h2supply import files
from h2supply.api.arguments import (
    Configs,
    Table,
    placed,
    require_writable,
    scratch,
    settings_from,
    with_real_costs,
)
from h2supply.config.base import as_list
from h2supply.config.common import Solver
from h2supply.config.ignored import ignored_by_solve
from h2supply.config.settings import Settings
from h2supply.errors import InputError, listing
from h2supply.hooks import NamedHook, file_of, of_supply
from h2supply.inputs.outlines import as_features, outlines_around
from h2supply.inputs.region import Atlas, zones_anywhere, zones_around
from h2supply.inputs.urban_nodes import urban_nodes
from h2supply.process import in_turn
from h2supply.provenance import checksums
from h2supply.readers.geodata.area import at_home
from h2supply.readers.geodata.places import (
    read_demand,
    read_open_candidates,
    read_sites,
    read_stations,
)
from h2supply.readers.timeseries.series import read_observed, read_prices, read_profile
from h2supply.report.pages import cautions, words
from h2supply.siting.required import read_corridors
from h2supply.solving.export import require_model_file
from h2supply.supply.assemble import SupplyInputs, earlier_plan, with_earlier_stations
from h2supply.supply.choose import choose_stations
from h2supply.supply.constrained.shadow_prices import with_shadow_prices
from h2supply.supply.constrained.written import write_master
from h2supply.supply.cost.terms import COMPONENTS
from h2supply.supply.data.choice import Places, make_choice, with_customers
from h2supply.supply.data.industry import read_industry
from h2supply.supply.data.problem import InputNames
from h2supply.supply.results.archive import read_for_new_plans
from h2supply.supply.results.formats import PLAN_FILES
from h2supply.supply.results.output import remove_others, require_no_table_of_works, write_plan
from h2supply.supply.results.result import Result
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solve import solve_supply
from h2supply.supply.why_not import explained

if TYPE_CHECKING:
    import pypsa
    from matplotlib.figure import Figure

logger = logging.getLogger(__name__)

_SECTIONS: dict[str, Any] = dict.fromkeys(["solver", "finance", "reading", "supply"], True)


@dataclass(frozen=True, repr=False)
class SupplyPlan(Result):
    """A solved supply chain. Get one from `solve` or `load`.

    Attributes
    ----------
    cost_eur_per_kg
        The levelised cost of hydrogen (LCOH), in EUR per kg sold.
    plants
        A DataFrame of each plant's kind, position and `capacity_mw`.
    stations
        A DataFrame of each station's `demand_kg_per_day`, its plant and its `distance_km`.
    contracts
        A DataFrame of each plant's PPAs, with their `capacity_mw`.
    limits
        A DataFrame of each limit's `value`, whether it `binds`, and its `shadow_price`.
    summary
        summary.json, as a dict.
    """

    hook: NamedHook | None = field(default=None, compare=False)  # if it was solved in this process

    @property
    def gap(self) -> float:
        """The most that any other supply of its stations could save, as a share of its cost."""
        return float("inf") if self.summary["gap"] is None else float(self.summary["gap"])

    @property
    def costs(self) -> pd.Series:
        """The LCOH by component, in EUR per kg."""
        return self.components_eur_per_kg.rename(COMPONENTS).rename("eur_per_kg")

    @property
    def links(self) -> pd.DataFrame:
        """A table of the plant that supplies each station, and its distance in km."""
        return self.stations.drop(columns=self.served.columns).rename_axis("station")

    @property
    def production(self) -> pd.DataFrame:
        """The hydrogen that each plant makes in each hour, in kg."""
        return self.series("production")

    def save(self, folder: files.PathLike) -> SupplyPlan:
        """Write its files, all of them or none, and return the plan that they hold.

        Parameters
        ----------
        folder
            Where to write. It is refused if one of the files would take the place of an input.
        """
        target, names = Path(folder), (*PLAN_FILES, "prices.csv", "rounds.csv", "totals.json")
        if target.resolve() != self.folder.resolve():
            present = [name for name in names if (self.folder / name).is_file()]
            present = [n for n in present if len(self.works) or not n.startswith("works")]
            self._require_inputs_spared(target, present)
            with files.staged(target, last="summary.json") as staging:
                for name in present:
                    (staging / name).parent.mkdir(exist_ok=True)
                    shutil.copyfile(self.folder / name, staging / name)
            remove_others(target, present)
        return load(target)

    def _require_inputs_spared(self, target: Path, written: list[str]) -> None:
        """Refuse to save to `target` if that would overwrite one of the plan's inputs.

        An input that was edited since is recognised by its name, unless the folder holds a result.
        """
        inputs = []
        if not (target / "summary.json").is_file():
            recorded = self.summary["inputs"].values()
            inputs = [target / file["file"] for given in recorded for file in given]
        removed = [name for name in PLAN_FILES if name != "works.csv"]
        require_writable(target, [*written, *removed], inputs, "save", checksums(self.summary))
        if "works.csv" in written:
            require_no_table_of_works(target)

    def map(self) -> Figure:
        """Draw its plants, stations and routes."""
        from h2supply.report.mapping.maps import supply_map
        from h2supply.report.mapping.web_map import zones_of

        return supply_map({self.name: self}, zones_of([self]))

    def add_to(
        self,
        network: pypsa.Network,
        flexible: bool = False,
        buses: Mapping[str, str] | None = None,
        prefix: str = "h2supply ",
        naive_time: str | None = None,
    ) -> None:
        """Put its plants into a PyPSA network.

        Parameters
        ----------
        network
            The network, which is changed in place. The plan must cover its snapshots.
        flexible
            If true, the plants are links and stores that the network dispatches. Otherwise they are
            loads, at the planned MW.
        buses
            The bus for a plant or a zone, by its name. Any other plant joins the bus that its zone
            names, or else the nearest.
        prefix
            What stands before its plant's name in the name of each component.
        naive_time
            The clock of the snapshots, `utc` or `standard`. By default it is the one in which the
            plan's prices were read.
        """
        from h2supply.api.networks import add_plan

        with in_turn():
            add_plan(self, network, flexible, buses or {}, prefix, naive_time)

    def why_not(self, gap: float | None = None) -> pd.DataFrame:
        """Return what doing without each site would cost, or the least a plant there would add.

        Parameters
        ----------
        gap
            The share of the cost within which each answer is proven. By default it is the plan's
            own.
        """
        with in_turn():
            return explained(self, gap)

    def write_model(
        self, path: files.PathLike, extra_functionality: Callable[..., None] | str | None = None
    ) -> None:
        """Write its master problem, whose optimum is its cost in EUR a year, within its gap.

        Parameters
        ----------
        path
            A file that ends in `.lp` or `.mps`.
        extra_functionality
            The hook that it was planned with. Only a plan that was loaded from a folder needs it.
        """
        require_model_file(path)
        files.require_spared(Path(path).parent, [Path(path).name], [], checksums(self.summary))
        solver = Solver(name="highs", gap=self.settings["solver"]["gap"])
        with in_turn():
            write_master(plan_with_hook(self, extra_functionality), path, solver)

    def cost_chart(self) -> Figure:
        """Draw its LCOH by component. A project's revenues are credits."""
        from h2supply.report.charts.costs import component_bars
        from h2supply.report.charts.project import cost_waterfall

        if self.is_project:
            return cost_waterfall(self.components_eur_per_kg, self.name)
        return component_bars(self.components_eur_per_kg, self.name)

    def __repr__(self) -> str:
        return words.description(self)

    def _repr_html_(self) -> str:
        steps = "".join(
            f"<li>{escape(step)}</li>" for step in [*words.whole(self), *words.what_to_build(self)]
        )
        costs = self.costs[self.costs != 0].to_frame("EUR/kg").to_html(float_format="{:.2f}".format)
        return f"<p><b>{escape(words.verdict(self))}</b></p><ul>{steps}</ul>{costs}"


def plan_with_hook(result: Result, given: Callable[..., None] | str | None) -> Plan:
    """Return the result's plan, with the hook that it was made with. That is never run unasked."""
    hook = of_supply(given) or (result.hook if isinstance(result, SupplyPlan) else None)
    if (own := result.summary.get("extra_functionality")) and not hook:
        raise InputError(
            f"{result.folder}: was planned with the hook {own['name']}, which a stored result "
            "never runs. Give it again, as extra_functionality or --extra-functionality."
        )
    return read_for_new_plans(result, hook)


def load(folder: files.PathLike) -> SupplyPlan:
    """Open a stored plan, of any format version.

    Parameters
    ----------
    folder
        The folder that holds its summary.json.
    """
    plan = SupplyPlan(Path(folder).absolute())
    _ = plan.summary  # which says so if there is none
    return plan


@in_turn()
def solve(
    *,
    stations: Table = None,
    prices: Table,
    sites: Table = None,
    demand: Table = None,
    candidates: Table = None,
    corridors: Table = None,
    nodes: Table = None,
    profile: Table = None,
    design: str | None = None,
    carrier: str | None = None,
    gap: float | None = None,
    choice: Mapping[str, Any] | None = None,
    roads: Table = None,
    distances: Table = None,
    existing: Table = None,
    works: Table = None,
    sources: Table = None,
    extra_functionality: Callable[..., None] | str | None = None,
    config: Configs = None,
    out: files.PathLike | None = None,
    **settings: Any,
) -> SupplyPlan:
    """Find the cheapest supply chain for these stations, to within a proven gap.

    Each table is a path, a DataFrame or a GeoDataFrame. Give `stations`, or else `demand` and
    `candidates` to have the stations chosen. `works` and `sources` may stand beside either, and
    `works` alone are a whole problem, at real costs by default.

    Parameters
    ----------
    stations
        The refuelling stations: `name, lat, lon, demand_kg_per_day`, and perhaps `zone`.
    prices
        EUR/MWh by hour, with a column for each zone. It may also be a solved PyPSA network, or a
        list of tables.
    sites
        Where central plants may stand: `name, lat, lon`, and perhaps `zone` and `max_mw`.
    demand
        Points of demand with their `demand_kg_per_day`, for which stations are chosen.
    candidates
        The places among which those stations are chosen.
    corridors, nodes
        The roads and the urban nodes at which the chosen stations must meet AFIR.
    profile
        A `factor` on demand for each `date`. Without it, demand is flat.
    design
        `centralised`, `decentralised` or `mixed`.
    carrier
        How hydrogen leaves central plants: `gas`, `liquid`, `lohc` or `best`.
    gap
        The share of the cost within which the plan is proven optimal, such as 0.001.
    choice
        The settings under `demand.stations.choice`.
    roads
        A layer of lines on which trucks drive and pipelines are laid.
    distances
        A table of `site, station, distance_km`, in place of roads.
    existing
        Plants that stand already, with their `capacity_mw`, or an earlier plan. If both plans have
        a `supply.year`, that one's stations, vehicles, tanks and pipelines stand too.
    works
        Industrial offtakers, each of which takes its `demand_kg_per_day` evenly in every hour.
    sources
        Sellers of hydrogen, with their `price_eur_per_kg` and any `max_kg_per_day`.
    extra_functionality
        A function `f(model, plants)` that adds constraints to the master problem, or its name as
        `mine.py:f`.
    config
        One or more YAML files of settings, which are laid over the defaults in order.
    out
        A folder for the results. Without it, the plan lives as long as the object, unless it is
        saved.
    **settings
        Presets under `use`, and sections of a configuration, which win over the files.
    """
    if isinstance(demand, Mapping):  # the section of the settings, and no table
        demand, settings = None, settings | {"demand": demand}
    settings |= {} if choice is None else {"demand.stations.choice": dict(choice)}
    chosen = {"demand": demand, "candidates": candidates, "corridors": corridors, "nodes": nodes}
    has_stations = stations is not None or any(table is not None for table in chosen.values())
    with scratch() as tables:
        if isinstance(existing, Result):
            existing = existing.folder / "plants.csv"
        shorthands = {
            "supply.design": design,
            "supply.carrier": carrier,
            "supply.roads.file": tables.file("roads", roads),
            "supply.distances": tables.file("distances", distances),
            "supply.existing": tables.file("existing", existing),
            "supply.works": tables.file("works", works),
            "supply.sources": tables.file("sources", sources),
            "solver.gap": gap,
        }
        if isinstance(extra_functionality, str):
            shorthands["supply.extra_functionality"] = extra_functionality
            extra_functionality = None
        if works is not None and not has_stations:
            settings = with_real_costs(config, settings)
        used, stated = settings_from(config, settings, shorthands)
        if has_stations or not used.supply.works:
            require_one_question(stations, chosen)
        for message in ignored_by_solve(
            used, stated, [k for k, v in chosen.items() if v is not None]
        ):
            logger.warning("%s", message)
        given = {"sites": sites, "stations": stations, "prices": prices, "profile": profile}
        given |= {role: table for role, table in chosen.items() if table is not None}
        inputs = {role: tables.files(role, table) for role, table in given.items()} | _named(used)
        if out is not None:
            paths = [path for paths in inputs.values() for path in paths]
            require_writable(Path(out), PLAN_FILES, [*paths, *as_list(config or [])], "out")
            if used.supply.works:
                require_no_table_of_works(Path(out))
        if not has_stations:
            _warn_of_idle_tables(inputs)
        shapes = zones_anywhere(used)
        hook = None if extra_functionality is None else _hook(extra_functionality, used)
        plan = with_shadow_prices(_solved(inputs, used, shapes, hook), used.solver)
        result = placed(
            partial(SupplyPlan, label=None if out else "plan", hook=plan.problem.hook), out
        )
        places = pd.concat([plan.problem.offtakers, plan.plants])
        zones = as_features(outlines_around(zones_around(shapes, places), places), feature="zone")
        sections = _SECTIONS | ({"demand": {"stations": {"choice", "afir"}}} if plan.sales else {})
        recorded = used.model_dump(mode="json", include=sections)
        write_plan(plan, result.folder, recorded, inputs, zones=zones)
    warn_of_emissions(result)
    return result


def warn_of_emissions(result: Result) -> None:
    if warning := cautions.over_emission_limit(result):
        logger.warning("%s", warning)


def _hook(function: Callable[..., None], settings: Settings) -> NamedHook:
    if not settings.supply.is_planning:
        raise InputError('extra_functionality: needs real costs. Add `use="planning"`.')
    if named := settings.supply.extra_functionality:
        raise InputError(f"extra_functionality: the settings name {named} too. Give only one.")
    return NamedHook.of(function, "extra_functionality")


def require_one_question(stations: Table, chosen: Mapping[str, Table], flag: str = "") -> None:
    """Raise an `InputError` unless either stations or the tables to choose them are given.

    `flag` stands before each name in the message.
    """
    named = [flag + role for role, table in chosen.items() if table is not None]
    if stations is not None and named:
        raise InputError(
            f"Give either {flag}stations, which are built as they are, or {flag}demand and "
            f"{flag}candidates to choose them from; not {flag}stations with {listing(named)}."
        )
    if stations is None and (chosen["demand"] is None or chosen["candidates"] is None):
        raise InputError(
            f"Give {flag}stations, or else both {flag}demand and {flag}candidates to choose them, "
            f"or {flag}works alone."
        )


def _warn_of_idle_tables(inputs: Mapping[str, list[str]]) -> None:
    if idle := [role for role in ("sites", "sources", "roads", "distances") if inputs.get(role)]:
        logger.warning(f"{listing(idle)}: not used, since there are no stations to deliver to.")


def _named(settings: Settings) -> dict[str, list[str]]:
    supply = settings.supply
    roles = ("distances", "technology_data", "existing", "works", "sources")
    named = {role: getattr(supply, role) for role in roles}
    named["roads"] = supply.roads.file
    named["extra_functionality"] = file_of(supply.extra_functionality or "")
    named |= {f"availability of {name}": c.file for name, c in supply.renewable.in_use.items()}
    named |= supply.project_files
    return {role: [path] for role, path in named.items() if path and Path(path).exists()}


def _solved(
    inputs: dict[str, list[str]],
    settings: Settings,
    shapes: gpd.GeoDataFrame | None,
    hook: NamedHook | None,
) -> Plan:
    reading = settings.reading
    for role, paths in inputs.items():
        if len(paths) > 1 and role != "prices":
            raise InputError(f"{role}: must be one table, not {len(paths)}.")
    path = {role: paths[0] for role, paths in inputs.items() if paths}
    if "demand" not in path:
        stations = pd.DataFrame(columns=["lat", "lon", "zone"])
        if "stations" in path:
            stations = read_stations(path["stations"], shapes, reading)
        read = replace(_read_inputs(inputs, stations, settings, shapes), hook=hook)
        return solve_supply(read.problem(stations), settings.solver)
    candidates = read_open_candidates(path["candidates"], shapes, reading)
    points = read_demand(path["demand"], reading, shapes)
    candidates = with_customers(candidates, points, path["demand"])
    candidates = with_earlier_stations(candidates, earlier_plan(settings.supply))
    read = _read_inputs(inputs | {"stations": inputs["candidates"]}, candidates, settings, shapes)
    read, sites = replace(read, hook=hook), read.sites.index
    corridors = nodes = None
    if "corridors" in path:
        corridors = read_corridors(path["corridors"], settings)
    if "nodes" in path:
        nodes = urban_nodes(path["nodes"], Atlas(settings), cut=False)
    places = Places(
        points, candidates, sites, corridors, nodes, path["demand"], path.get("corridors", "")
    )
    return choose_stations(make_choice(places, settings, read.problem), settings.solver)


def _read_inputs(
    inputs: dict[str, list[str]],
    stations: pd.DataFrame,
    settings: Settings,
    shapes: gpd.GeoDataFrame | None,
) -> SupplyInputs:
    """Read all the other inputs that the supply problem of these stations needs."""
    reading, supply = settings.reading, settings.supply
    industry, sites = read_industry(supply, shapes, reading), stations[["lat", "lon", "zone"]][:0]
    shapes = zones_around(shapes, pd.concat([stations, industry.works]))
    if supply.design != "decentralised" and len(stations):
        if inputs["sites"]:
            sites = read_sites(inputs["sites"][0], shapes, reading, country=settings.region.country)
        elif industry.names.empty:
            raise InputError(f"sites: the {supply.design} design needs candidate sites.")
    zones = {*sites["zone"], *stations["zone"], *industry.works["zone"], *supply.price_factors}
    zones |= industry.zones if len(stations) and supply.design != "decentralised" else set()
    prices = read_prices(inputs["prices"], reading, zones=sorted(zones))
    known = {*zones, *settings.region.zones}
    if not known >= {zone for _, zone in supply.named_zones()}:
        known |= set(read_observed(inputs["prices"], "price", reading))
    profile = read_profile(inputs["profile"][0], reading) if inputs["profile"] else None
    roles = ("sites", "stations", "prices", "profile")
    names = InputNames(**{role: listing(inputs[role]) or role for role in roles})
    outlines = None if shapes is None else at_home(shapes)
    wacc = settings.finance.wacc
    return SupplyInputs(
        supply, wacc, reading, names, sites, prices, profile, industry, outlines, known
    )
