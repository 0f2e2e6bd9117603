"""Facility location on some of the links, as a MILP."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.config.common import Solver
from h2supply.errors import InfeasibleError
from h2supply.facility_location.instance import OUTSIDE, Instance
from h2supply.solving import solver

if TYPE_CHECKING:
    from linopy import LinearExpression, Model


@solver.by_label()
def best_assignment(
    instance: Instance, allowed: pd.DataFrame, settings: Solver, label: str = "Locating"
) -> tuple[np.ndarray, float, bool]:
    """With only these rows of `link, piece`: the assignment, a bound, and whether time ran out."""
    links, options = _tables(instance, allowed)
    customers = pd.RangeIndex(len(instance.demand), name="customer")
    has_outside = pd.Series(np.isfinite(instance.outside_eur), customers)
    if not (has_outside | customers.isin(links["customer"])).all():
        raise InfeasibleError(f"{label}: a customer has no link.")
    # The model counts in typical customers and their cost, which keeps its numbers near one.
    unit, eur = _power_of_ten(instance.demand), _power_of_ten(links["cost_eur"]) / 100

    model = solver.new_model()
    model.add_variables(coords=[options.index], name="open", binary=True)
    model.add_variables(coords=[links.index], name="serves", binary=True)
    model.add_variables(0, has_outside.astype(float), name="outside")
    model.add_variables(0, coords=[options.index], name="load")
    model.add_variables(coords=[options.index], name="facility_cost")
    # The fixed cost is in the objective, so that the solver's gap is a share of the whole cost.
    model.add_variables(1, 1, name="one")

    _each_customer_served_once(model, links, customers)
    _one_facility_per_site(model, options)
    _only_open_facilities_serve(model, links)
    _load_is_demand_served(model, links, unit)
    _load_within_piece(model, options, unit)
    _facilities_cover_demand(model, instance, options, unit)
    _facility_cost_above_piece(model, options, unit, eur)
    model.add_objective(_total_cost(model, instance, links, options, eur))

    outcome = solver.solve(model, settings, label)
    chosen = links[model["serves"].solution.to_pandas() > 0.5]
    assignment = np.full(len(customers), OUTSIDE)
    assignment[chosen["customer"]] = chosen["number"]
    return assignment, outcome.bound * eur, outcome.timed_out


def _tables(instance: Instance, allowed: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    allowed = allowed.drop_duplicates().sort_values(["link", "piece"])
    number = allowed["link"].to_numpy()
    pairs = np.column_stack([instance.links.facility[number], allowed["piece"]])
    pairs, option = np.unique(pairs, axis=0, return_inverse=True)
    customer = instance.links.customer[number].astype(int)
    links = {
        "number": number,
        "option": option,
        "customer": customer,
        "demand": instance.demand[customer],
        "cost_eur": instance.links.cost_eur[number],
    }
    options = {
        "site": instance.site[pairs[:, 0]],
        "opening_eur": instance.opening_eur[pairs[:, 0]],
        "piece": [instance.curves[instance.curve[c]].convex_pieces[piece] for c, piece in pairs],
    }
    return pd.DataFrame(links).rename_axis("link"), pd.DataFrame(options).rename_axis("option")


def _power_of_ten(values: np.ndarray | pd.Series) -> float:
    return float(10 ** np.round(np.log10(np.abs(values).mean() or 1)))


def _each_customer_served_once(model: Model, links: pd.DataFrame, customers: pd.Index) -> None:
    served = model["serves"].groupby(links["customer"]).sum().reindex(customer=customers).fillna(0)
    model.add_constraints(served + model["outside"] == 1, name="each_customer_served_once")


def _one_facility_per_site(model: Model, options: pd.DataFrame) -> None:
    facilities = model["open"].groupby(options["site"]).sum()
    model.add_constraints(facilities <= 1, name="one_facility_per_site")


def _only_open_facilities_serve(model: Model, links: pd.DataFrame) -> None:
    is_open = model["open"].sel(option=links["option"].to_xarray())
    model.add_constraints(model["serves"] <= is_open, name="only_open_facilities_serve")


def _load_is_demand_served(model: Model, links: pd.DataFrame, unit: float) -> None:
    served = (model["serves"] * (links["demand"] / unit)).groupby(links["option"]).sum()
    model.add_constraints(model["load"] == served, name="load_is_demand_served")


def _load_within_piece(model: Model, options: pd.DataFrame, unit: float) -> None:
    least, most = (options["piece"].map(lambda p, end=end: p.loads[end] / unit) for end in (0, -1))
    model.add_constraints(model["load"] >= model["open"] * least, name="load_reaches_piece")
    model.add_constraints(model["load"] <= model["open"] * most, name="load_within_piece")


def _facilities_cover_demand(
    model: Model, instance: Instance, options: pd.DataFrame, unit: float
) -> None:
    """The rest implies it, but from this row the solver sees how many facilities it takes."""
    most = options["piece"].map(lambda piece: piece.loads[-1] / unit)
    demand = pd.Series(instance.demand / unit).rename_axis("customer")
    made = (model["open"] * most).sum() + (model["outside"] * demand).sum()
    model.add_constraints(made >= demand.sum(), name="facilities_cover_demand")


def _facility_cost_above_piece(
    model: Model, options: pd.DataFrame, unit: float, eur: float
) -> None:
    """Multiplying each intercept by `open` is what keeps the relaxation tight."""
    rows = [
        (option, intercept / eur, slope * unit / eur)
        for option, piece in options["piece"].items()
        for intercept, slope in zip(piece.intercepts, piece.slopes, strict=True)
    ]
    lines = pd.DataFrame(rows, columns=["option", "intercept", "slope"]).rename_axis("line")
    is_open, load, cost = (
        model[name].sel(option=lines["option"].to_xarray())
        for name in ("open", "load", "facility_cost")
    )
    above = cost >= is_open * lines["intercept"] + load * lines["slope"]
    model.add_constraints(above, name="facility_cost_above_piece")


def _total_cost(
    model: Model, instance: Instance, links: pd.DataFrame, options: pd.DataFrame, eur: float
) -> LinearExpression:
    outside = pd.Series(np.nan_to_num(instance.outside_eur, posinf=0)).rename_axis("customer")
    return (
        model["facility_cost"].sum()
        + (model["open"] * (options["opening_eur"] / eur)).sum()
        + (model["serves"] * (links["cost_eur"] / eur)).sum()
        + (model["outside"] * (outside / eur)).sum()
        + model["one"] * (instance.fixed_eur / eur)
    )
