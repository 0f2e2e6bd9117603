"""Solving one supply chain on the caller's own tables."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from h2supply import files
from h2supply.api.arguments import Configs, Table, placed
from h2supply.api.foresight import BuildOut, with_foresight
from h2supply.api.plans import SupplyPlan, warn_of_emissions
from h2supply.api.plans import load as load_plan
from h2supply.api.questions import Question, answered, named_files, recorded
from h2supply.api.requests import requested
from h2supply.process import in_turn
from h2supply.supply.results.formats import PLAN_FILES
from h2supply.supply.results.output import write_plan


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
    pipes: Table = None,
    extra_functionality: Callable[..., None] | str | None = None,
    futures: Table = None,
    until: int | None = None,
    config: Configs = None,
    out: files.PathLike | None = None,
    **settings: Any,
) -> Any:
    """Find the cheapest supply chain for these stations, to within a proven gap.

    Each table is a path, a DataFrame or a GeoDataFrame. Give `stations`, or else `demand` and
    `candidates` to have the stations chosen. `works` and `sources` may stand beside either, and
    `works` alone are a whole problem, at real costs by default.

    It returns a `SupplyPlan`. With `until`, it plans a build-out with foresight and returns a
    `BuildOut`.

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
    pipes
        The pipes that works, sites and sources may share, as `from, to, km` and perhaps
        `cost_share`. `"auto"` offers one between each two near neighbours.
    extra_functionality
        A function `f(model, plants)` that adds constraints to the master problem, or its name as
        `mine.py:f`.
    futures
        A table of `future, probability, year`, and a column for each setting that differs, such as
        `demand.scale`. Without it, the years of the setting `pathway` are the one future.
    until
        The last year of a build-out with foresight.
    config
        One or more YAML files of settings, which are laid over the defaults in order.
    out
        A folder for the results. Without it, the plan lives as long as the object, unless it is
        saved.
    **settings
        Presets under `use`, and sections of a configuration, which win over the files.
    """
    tables = {
        **{"stations": stations, "prices": prices, "sites": sites, "profile": profile},
        **{"demand": demand, "candidates": candidates, "corridors": corridors, "nodes": nodes},
        **{"roads": roads, "distances": distances, "existing": existing},
        **{"works": works, "sources": sources, "pipes": pipes, "futures": futures},
    }
    terms = {"design": design, "carrier": carrier, "gap": gap, "choice": choice, "until": until}
    arguments = tables | terms | {"extra_functionality": extra_functionality}
    with requested(arguments | settings, config) as request:
        if request.settings.foresight:
            return with_foresight(request, out)
        request.require_writable(out, PLAN_FILES)
        used = request.settings
        question = Question(request.inputs | named_files(used), used, request.hook)
        plan = answered(question.asked(), used.solver)
        result = placed(
            partial(SupplyPlan, label=None if out else "plan", hook=plan.problem.hook), out
        )
        write_plan(
            plan, result.folder, recorded(used, plan), question.inputs, zones=question.zones(plan)
        )
    warn_of_emissions(result)
    return result


def load(folder: files.PathLike) -> Any:
    """Open a stored `SupplyPlan` of any format version, or a stored `BuildOut`.

    Parameters
    ----------
    folder
        The folder that holds its summary.json, or its foresight.json.
    """
    return BuildOut(Path(folder).absolute()) if BuildOut.is_in(folder) else load_plan(folder)
