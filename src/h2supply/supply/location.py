"""What is left once every plant runs at its best: facility location, as a small MILP."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply import solver
from h2supply.config.common import Solver
from h2supply.supply.curve import Curve

if TYPE_CHECKING:
    from linopy import LinearExpression, Model

ONSITE = -1
_EUR = 1e-3  # The model counts thousands of EUR and tonnes, which keeps its numbers near one.
_KG = 1e-3


@dataclass(frozen=True, eq=False)
class Location:
    """Sites and stations by position. An infinite cost marks an option that does not exist."""

    demand: np.ndarray
    delivery_eur: np.ndarray  # site × station
    onsite_eur: np.ndarray
    fixed_eur: float
    zones: np.ndarray  # of the sites
    curves: dict[str, Curve]
    levels: dict[str, pd.Series] | None = None  # the true cost at each attainable load


def choose_sources(
    location: Location, allowed: np.ndarray, settings: Solver
) -> tuple[np.ndarray, float, bool]:
    """With only the allowed links: each station's site or ONSITE, a bound, and if time ran out."""
    site, station = np.nonzero(allowed)
    links = pd.DataFrame({"site": site, "station": station}).rename_axis("link")
    sites = pd.Index(np.unique(site), name="site")
    stations = pd.RangeIndex(len(location.demand), name="station")
    has_onsite = pd.Series(np.isfinite(location.onsite_eur), stations)

    model = solver.new_model()
    model.add_variables(coords=[sites], name="open", binary=True)
    model.add_variables(coords=[links.index], name="serves", binary=True)
    model.add_variables(0, has_onsite.astype(float), name="onsite")
    model.add_variables(0, coords=[sites], name="load")
    model.add_variables(coords=[sites], name="plant_cost")
    # The fixed cost is in the objective, so that the solver's gap is a share of the whole cost.
    model.add_variables(1, 1, name="one")

    _one_source_per_station(model, links, stations)
    _only_open_sites_serve(model, links)
    _load_is_demand_served(model, links, location)
    _plant_cost_above_curve(model, sites, location)
    if location.levels:
        _plant_cost_at_level(model, sites, location, location.levels)
    model.add_objective(_total_cost(model, links, stations, location))

    outcome = solver.solve(model, settings, "Choosing sites")
    chosen = links[model["serves"].solution.to_pandas() > 0.5]
    sources = np.full(len(stations), ONSITE)
    sources[chosen["station"]] = chosen["site"]
    return sources, outcome.bound / _EUR, outcome.timed_out


def _one_source_per_station(model: Model, links: pd.DataFrame, stations: pd.Index) -> None:
    served = model["serves"].groupby(links["station"]).sum().reindex(station=stations).fillna(0)
    model.add_constraints(served + model["onsite"] == 1, name="one_source_per_station")


def _only_open_sites_serve(model: Model, links: pd.DataFrame) -> None:
    is_open = model["open"].sel(site=links["site"].to_xarray())
    model.add_constraints(model["serves"] <= is_open, name="only_open_sites_serve")


def _load_is_demand_served(model: Model, links: pd.DataFrame, location: Location) -> None:
    demand = pd.Series(location.demand[links["station"]] * _KG, links.index)
    served = (model["serves"] * demand).groupby(links["site"]).sum()
    model.add_constraints(model["load"] == served, name="load_is_demand_served")


def _plant_cost_above_curve(model: Model, sites: pd.Index, location: Location) -> None:
    """Multiplying each intercept by `open` is what keeps the relaxation tight."""
    for number, (zone, here) in enumerate(sites.groupby(location.zones[sites]).items()):
        curve = location.curves[str(zone)]
        is_open, load, cost = (model[v].sel(site=here) for v in ("open", "load", "plant_cost"))
        intercepts = pd.Series(curve.intercepts * _EUR).rename_axis("piece")
        slopes = pd.Series(curve.slopes * _EUR / _KG).rename_axis("piece")
        model.add_constraints(
            cost >= is_open * intercepts + load * slopes, name=f"plant_cost_above_curve_{number}"
        )
        model.add_constraints(
            load <= is_open * curve.loads[-1] * _KG, name=f"load_within_capacity_{number}"
        )


def _plant_cost_at_level(
    model: Model, sites: pd.Index, location: Location, levels: dict[str, pd.Series]
) -> None:
    """A cost that is not convex is exact once each open site picks one attainable load."""
    table = pd.DataFrame(levels)
    loads = pd.Series(table.index * _KG).rename_axis("level")
    costs = pd.DataFrame(table[location.zones[sites]].to_numpy().T * _EUR, sites, loads.index)
    picks = model.add_variables(coords=[sites, loads.index], name="picks", binary=True)
    model.add_constraints(picks.sum("level") == model["open"], name="one_level_per_plant")
    model.add_constraints((picks * loads).sum("level") == model["load"], name="load_at_level")
    model.add_constraints((picks * costs).sum("level") <= model["plant_cost"], name="cost_at_level")


def _total_cost(
    model: Model, links: pd.DataFrame, stations: pd.Index, location: Location
) -> LinearExpression:
    delivery = pd.Series(location.delivery_eur[links["site"], links["station"]], links.index)
    onsite = pd.Series(np.nan_to_num(location.onsite_eur, posinf=0), stations)
    return (
        model["plant_cost"].sum()
        + (model["serves"] * (delivery * _EUR)).sum()
        + (model["onsite"] * (onsite * _EUR)).sum()
        + model["one"] * (location.fixed_eur * _EUR)
    )
