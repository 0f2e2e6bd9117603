"""What `solve` is asked: its tables as files, its settings, and the problem that they make."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from h2supply.config.base import as_list
from h2supply.config.common import Solver
from h2supply.config.settings import Settings
from h2supply.errors import InputError, listing
from h2supply.hooks import NamedHook, file_of
from h2supply.inputs.outlines import as_features, outlines_around
from h2supply.inputs.region import Atlas, zones_anywhere, zones_around
from h2supply.inputs.urban_nodes import urban_nodes
from h2supply.readers.geodata.area import at_home
from h2supply.readers.geodata.places import (
    read_demand,
    read_open_candidates,
    read_sites,
    read_stations,
)
from h2supply.readers.timeseries.series import read_observed, read_prices, read_profile
from h2supply.siting.required import read_corridors
from h2supply.supply.assemble import SupplyInputs, earlier_plan, with_earlier_stations
from h2supply.supply.choose import choose_stations
from h2supply.supply.data.choice import ChoiceProblem, Places, make_choice, with_customers
from h2supply.supply.data.industry import read_industry
from h2supply.supply.data.problem import InputNames, Problem
from h2supply.supply.results.geojson import Feature
from h2supply.supply.results.result import Result
from h2supply.supply.shadow_prices import with_shadow_prices
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solve import solve_supply

Inputs = Mapping[str, list[str]]  # files, by their role

_SECTIONS: dict[str, Any] = dict.fromkeys(["solver", "finance", "reading", "supply"], True)


def named_files(settings: Settings) -> dict[str, list[str]]:
    """Return the files that the settings name, by their role."""
    supply = settings.supply
    roles = ("distances", "technology_data", "existing", "works", "sources")
    named = {role: getattr(supply, role) for role in roles}
    named |= {"roads": supply.roads.file, "pipes": supply.pipes_file}
    named["extra_functionality"] = file_of(supply.extra_functionality or "")
    named |= {f"availability of {name}": c.file for name, c in supply.renewable.in_use.items()}
    named |= supply.project_files
    return {role: [path] for role, path in named.items() if path and Path(path).exists()}


def recorded(settings: Settings, plan: Plan, is_step: bool = False) -> dict[str, Any]:
    """Return the settings that a result records. A step of a build-out has its `demand.scale`."""
    demand: dict[str, Any] = {"stations": {"choice", "afir"}} if plan.sales else {}
    demand |= {"scale": True} if is_step else {}
    return settings.model_dump(
        mode="json", include=_SECTIONS | ({"demand": demand} if demand else {})
    )


def answered(asked: Problem | ChoiceProblem, solver: Solver) -> Plan:
    """Return the plan that is to be written, which has the shadow prices of any limits."""
    if isinstance(asked, ChoiceProblem):
        return with_shadow_prices(choose_stations(asked, solver), solver)
    return with_shadow_prices(solve_supply(asked, solver), solver)


@dataclass(frozen=True, eq=False)
class Question:
    """The files of one problem, which are read once, with the `settings` that say how."""

    inputs: Inputs
    settings: Settings
    hook: NamedHook | None = None

    def asked(
        self, step: Settings | None = None, before: Result | None = None
    ) -> Problem | ChoiceProblem:
        """Return the problem, or that of a `step` of a build-out which names the same files.

        A step has its demand scaled, and starts from the result `before` it if there is one.
        """
        settings, scale = step or self.settings, step.demand.scale if step else 1
        read = replace(
            self._read, supply=settings.supply, wacc=settings.finance.wacc, step_before=before
        )
        if self._points is None:
            return read.problem(_scaled(self._stations, scale))
        earlier = before or earlier_plan(settings.supply)
        candidates, path = with_earlier_stations(self._stations, earlier), self._paths
        places = Places(
            _scaled(self._points, scale),
            candidates,
            read.sites.index,
            *self._corridors_and_nodes,
            path["demand"],
            path.get("corridors", ""),
        )
        return make_choice(places, settings, read.problem)

    def zones(self, plan: Plan) -> list[Feature]:
        """Return the outlines of the zones around a plan, for the background of its maps."""
        places = pd.concat([plan.problem.offtakers, plan.plants])
        outlines = outlines_around(zones_around(self._shapes, places), places)
        return as_features(outlines, feature="zone")

    @cached_property
    def _shapes(self) -> gpd.GeoDataFrame | None:
        return zones_anywhere(self.settings)

    @cached_property
    def _paths(self) -> dict[str, str]:
        for role, paths in self.inputs.items():
            if len(paths) > 1 and role != "prices":
                raise InputError(f"{role}: must be one table, not {len(paths)}.")
        return {role: paths[0] for role, paths in self.inputs.items() if paths}

    @cached_property
    def _points(self) -> pd.DataFrame | None:
        path = self._paths.get("demand")
        return read_demand(path, self.settings.reading, self._shapes) if path else None

    @cached_property
    def _stations(self) -> pd.DataFrame:
        """The stations, or the candidates among which they are chosen."""
        path, reading = self._paths, self.settings.reading
        if "candidates" in path:
            candidates = read_open_candidates(path["candidates"], self._shapes, reading)
            assert self._points is not None
            return with_customers(candidates, self._points, path["demand"])
        if "stations" in path:
            return read_stations(path["stations"], self._shapes, reading)
        return pd.DataFrame(columns=["lat", "lon", "zone"])

    @cached_property
    def _corridors_and_nodes(self) -> tuple[gpd.GeoDataFrame | None, pd.DataFrame | None]:
        path, corridors, nodes = self._paths, None, None
        if "corridors" in path:
            corridors = read_corridors(path["corridors"], self.settings)
        if "nodes" in path:
            nodes = urban_nodes(path["nodes"], Atlas(self.settings), cut=False)
        return corridors, nodes

    @cached_property
    def _read(self) -> SupplyInputs:
        """All the other inputs that the supply problem of the stations needs."""
        settings, stations, shapes = self.settings, self._stations, self._shapes
        inputs = {
            **self.inputs,
            "stations": self.inputs.get("candidates") or self.inputs["stations"],
        }
        reading, supply = settings.reading, settings.supply
        industry, sites = (
            read_industry(supply, shapes, reading),
            stations[["lat", "lon", "zone"]][:0],
        )
        shapes = zones_around(shapes, pd.concat([stations, industry.works]))
        has_sites = bool(supply.pipes or (supply.design != "decentralised" and len(stations)))
        if has_sites:
            if inputs["sites"]:
                sites = read_sites(
                    inputs["sites"][0], shapes, reading, country=settings.region.country
                )
            elif industry.names.empty and not supply.pipes:
                raise InputError(f"sites: the {supply.design} design needs candidate sites.")
        zones = {*sites["zone"], *stations["zone"], *industry.works["zone"], *supply.price_factors}
        zones |= industry.zones if has_sites else set()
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
            supply,
            wacc,
            reading,
            names,
            sites,
            prices,
            profile,
            industry,
            outlines,
            known,
            hook=self.hook,
        )


class Questions:
    """The questions of a build-out's steps, of which those with the same files share one."""

    def __init__(self, given: Inputs, hook: NamedHook | None = None) -> None:
        self._given, self._hook, self._known = given, hook, dict[str, Question]()

    def of(self, step: Settings) -> Question:
        """Return a step's question. Its `supply.prices` take the place of the given prices."""
        inputs = {**self._given, **named_files(step)}
        if step.supply.prices:
            inputs["prices"] = as_list(step.supply.prices)
        supply = step.supply
        key = repr(
            [inputs, supply.design, sorted(supply.price_factors), supply.works, supply.sources]
        )
        return self._known.setdefault(key, Question(inputs, step, self._hook))


def _scaled(table: pd.DataFrame, scale: float) -> pd.DataFrame:
    if scale == 1 or table.empty:
        return table
    return table.assign(demand_kg_per_day=table["demand_kg_per_day"] * scale)
