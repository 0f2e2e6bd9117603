"""Facility location on some of the links, as a MILP."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError
from h2supply.facility_location.instance import ONSITE, Choices
from h2supply.solving import solver

if TYPE_CHECKING:
    from linopy import LinearExpression, Model


def best_sources(
    choices: Choices, allowed: pd.DataFrame, settings: Solver
) -> tuple[np.ndarray, float, bool]:
    """With only these rows of `link, piece`: the sources, a bound, and whether time ran out."""
    links, options = _tables(choices, allowed)
    stations = pd.RangeIndex(len(choices.demand), name="station")
    has_onsite = pd.Series(np.isfinite(choices.onsite_eur), stations)
    if not (has_onsite | stations.isin(links["station"])).all():
        raise InfeasibleError("Choosing sites: a station has no link.")
    # The model counts in typical stations and their cost, which keeps its numbers near one.
    kg, eur = _power_of_ten(choices.demand), _power_of_ten(links["cost_eur"]) / 100

    model = solver.new_model()
    model.add_variables(coords=[options.index], name="open", binary=True)
    model.add_variables(coords=[links.index], name="serves", binary=True)
    model.add_variables(0, has_onsite.astype(float), name="onsite")
    model.add_variables(0, coords=[options.index], name="load")
    model.add_variables(coords=[options.index], name="plant_cost")
    # The fixed cost is in the objective, so that the solver's gap is a share of the whole cost.
    model.add_variables(1, 1, name="one")

    _one_source_per_station(model, links, stations)
    _one_plant_per_site(model, options)
    _only_open_plants_serve(model, links)
    _load_is_demand_served(model, links, kg)
    _load_within_piece(model, options, kg)
    _plants_cover_demand(model, choices, options, kg)
    _plant_cost_above_piece(model, options, kg, eur)
    model.add_objective(_total_cost(model, choices, links, options, eur))

    outcome = solver.solve(model, settings, "Choosing sites")
    chosen = links[model["serves"].solution.to_pandas() > 0.5]
    sources = np.full(len(stations), ONSITE)
    sources[chosen["station"]] = chosen["number"]
    return sources, outcome.bound * eur, outcome.timed_out


def _tables(choices: Choices, allowed: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    allowed = allowed.drop_duplicates().sort_values(["link", "piece"])
    number = allowed["link"].to_numpy()
    pairs = np.column_stack([choices.links.candidate[number], allowed["piece"]])
    pairs, option = np.unique(pairs, axis=0, return_inverse=True)
    station = choices.links.station[number].astype(int)
    links = {
        "number": number,
        "option": option,
        "station": station,
        "demand": choices.demand[station],
        "cost_eur": choices.links.cost_eur[number],
    }
    options = {
        "site": choices.site[pairs[:, 0]],
        "opening_eur": choices.opening_eur[pairs[:, 0]],
        "piece": [choices.curves[choices.curve[c]].convex_pieces[piece] for c, piece in pairs],
    }
    return pd.DataFrame(links).rename_axis("link"), pd.DataFrame(options).rename_axis("option")


def _power_of_ten(values: np.ndarray | pd.Series) -> float:
    return float(10 ** np.round(np.log10(np.abs(values).mean() or 1)))


def _one_source_per_station(model: Model, links: pd.DataFrame, stations: pd.Index) -> None:
    served = model["serves"].groupby(links["station"]).sum().reindex(station=stations).fillna(0)
    model.add_constraints(served + model["onsite"] == 1, name="one_source_per_station")


def _one_plant_per_site(model: Model, options: pd.DataFrame) -> None:
    plants = model["open"].groupby(options["site"]).sum()
    model.add_constraints(plants <= 1, name="one_plant_per_site")


def _only_open_plants_serve(model: Model, links: pd.DataFrame) -> None:
    is_open = model["open"].sel(option=links["option"].to_xarray())
    model.add_constraints(model["serves"] <= is_open, name="only_open_plants_serve")


def _load_is_demand_served(model: Model, links: pd.DataFrame, kg: float) -> None:
    served = (model["serves"] * (links["demand"] / kg)).groupby(links["option"]).sum()
    model.add_constraints(model["load"] == served, name="load_is_demand_served")


def _load_within_piece(model: Model, options: pd.DataFrame, kg: float) -> None:
    least, most = (options["piece"].map(lambda p, end=end: p.loads[end] / kg) for end in (0, -1))
    model.add_constraints(model["load"] >= model["open"] * least, name="load_reaches_piece")
    model.add_constraints(model["load"] <= model["open"] * most, name="load_within_piece")


def _plants_cover_demand(model: Model, choices: Choices, options: pd.DataFrame, kg: float) -> None:
    """The rest implies it, but from this row the solver sees how many plants it takes."""
    most = options["piece"].map(lambda piece: piece.loads[-1] / kg)
    demand = pd.Series(choices.demand / kg).rename_axis("station")
    made = (model["open"] * most).sum() + (model["onsite"] * demand).sum()
    model.add_constraints(made >= demand.sum(), name="plants_cover_demand")


def _plant_cost_above_piece(model: Model, options: pd.DataFrame, kg: float, eur: float) -> None:
    """Multiplying each intercept by `open` is what keeps the relaxation tight."""
    rows = [
        (option, intercept / eur, slope * kg / eur)
        for option, piece in options["piece"].items()
        for intercept, slope in zip(piece.intercepts, piece.slopes, strict=True)
    ]
    lines = pd.DataFrame(rows, columns=["option", "intercept", "slope"]).rename_axis("line")
    is_open, load, cost = (
        model[name].sel(option=lines["option"].to_xarray())
        for name in ("open", "load", "plant_cost")
    )
    above = cost >= is_open * lines["intercept"] + load * lines["slope"]
    model.add_constraints(above, name="plant_cost_above_piece")


def _total_cost(
    model: Model, choices: Choices, links: pd.DataFrame, options: pd.DataFrame, eur: float
) -> LinearExpression:
    onsite = pd.Series(np.nan_to_num(choices.onsite_eur, posinf=0)).rename_axis("station")
    return (
        model["plant_cost"].sum()
        + (model["open"] * (options["opening_eur"] / eur)).sum()
        + (model["serves"] * (links["cost_eur"] / eur)).sum()
        + (model["onsite"] * (onsite / eur)).sum()
        + model["one"] * (choices.fixed_eur / eur)
    )
