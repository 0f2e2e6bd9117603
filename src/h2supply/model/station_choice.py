"""What the master problem adds where it chooses the stations too.

    Σ buys + unserved = 1           for each point of demand
    Σ w ≤ 1                         for each station, over its forms
    buys ≤ Σ w                      for each point and station
    Σ S = Σ demand × buys           for each station
    least × w ≤ S ≤ most × w        for each form
    Σ x = Σ w,  Σ flow = Σ S        for each station and mode
    flow ≤ most × x                 for each link
    L = Σ flow                      for each chord
    Σ w ≥ 1                         for each cover

A station's cost is concave in its sales S, so like a plant it is built (w) on one of several
chords, its forms. These rows take the place of the master's own for stations of a given demand.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.model.master_data import MasterProblem, StationChoice
from h2supply.model.sums import at, summed

if TYPE_CHECKING:
    from linopy import LinearExpression, Model


def add_choice(model: Model, problem: MasterProblem, choice: StationChoice) -> LinearExpression:
    """Add the variables and rows, and return the cost of stations, flows and customers."""
    may_go_unserved = np.isfinite(choice.points["cost_eur"])
    model.add_variables(coords=[choice.forms.index], name="on_form", binary=True)  # w
    model.add_variables(0, coords=[choice.forms.index], name="form_sales")  # S
    model.add_variables(coords=[choice.sales.index], name="buys", binary=True)
    model.add_variables(0, may_go_unserved.astype(float), name="unserved")
    model.add_variables(0, coords=[problem.links.index], name="flow")

    _add_stations(model, problem, choice)
    _each_point_buys_once(model, choice)
    _sales_are_what_points_buy(model, problem, choice)
    _sales_within_form(model, choice)
    _one_supplier_of_its_mode(model, problem, choice)
    _throughput_is_flow(model, problem)
    _covers_are_met(model, choice)
    if not problem.growth:  # which may wait
        model.add_constraints(model["buys"].sum() >= 1, name="something_is_sold")
    return (
        (model["on_form"] * choice.forms["fixed_eur"]).sum()
        + (model["form_sales"] * choice.forms["eur_per_throughput"]).sum()
        + (model["flow"] * problem.links["eur_per_throughput"]).sum()
        + (model["buys"] * choice.sales["cost_eur"]).sum()
        + (model["unserved"] * choice.points["cost_eur"].where(may_go_unserved, 0)).sum()
    )


def _add_stations(model: Model, problem: MasterProblem, choice: StationChoice) -> None:
    stations, of_form = problem.demand.index, choice.forms["station"]
    is_open = model.add_variables(0, 1, coords=[stations], name="is_open")
    sold = model.add_variables(0, coords=[stations], name="station_kg_per_day")
    in_forms = summed(model["form_sales"], of_form, stations) * problem.unit_kg_per_day
    model.add_constraints(is_open == summed(model["on_form"], of_form, stations), name="one_form")
    model.add_constraints(sold == in_forms, name="total_station_kg_per_day")


def _each_point_buys_once(model: Model, choice: StationChoice) -> None:
    bought = summed(model["buys"], choice.sales["point"], choice.points.index)
    model.add_constraints(bought + model["unserved"] == 1, name="each_point_buys_once")
    is_open = at(choice.sales["station"], model["is_open"])
    model.add_constraints(model["buys"] <= is_open, name="only_open_stations_sell")


def _sales_are_what_points_buy(model: Model, problem: MasterProblem, choice: StationChoice) -> None:
    stations, demand = problem.demand.index, choice.sales["point"].map(choice.points["demand"])
    bought = summed(model["buys"] * demand, choice.sales["station"], stations)
    sold = summed(model["form_sales"], choice.forms["station"], stations)
    model.add_constraints(sold == bought, name="sales_are_what_points_buy")


def _sales_within_form(model: Model, choice: StationChoice) -> None:
    sales, on_form, forms = model["form_sales"], model["on_form"], choice.forms
    model.add_constraints(sales >= on_form * forms["least_throughput"], name="least_sales")
    model.add_constraints(sales <= on_form * forms["most_throughput"], name="most_sales")


def _one_supplier_of_its_mode(model: Model, problem: MasterProblem, choice: StationChoice) -> None:
    of_link, of_form = (
        (table["mode"] + " to " + table["station"]).rename("delivery")
        for table in (problem.links, choice.forms)
    )
    deliveries = pd.Index(pd.concat([of_link, of_form]).dropna().unique(), name="delivery")
    for linked, built in (("serves", "on_form"), ("flow", "form_sales")):
        supplied = summed(model[linked], of_link, deliveries)
        needed = summed(model[built], of_form.fillna(""), deliveries)
        model.add_constraints(supplied == needed, name=f"{linked}_as_the_form_needs")
    most = problem.links["station"].map(problem.demand)
    model.add_constraints(model["flow"] <= model["serves"] * most, name="flow_only_on_its_link")


def _throughput_is_flow(model: Model, problem: MasterProblem) -> None:
    flow = summed(model["flow"], problem.links["chord"], problem.chords.index)
    model.add_constraints(model["chord_throughput"] == flow, name="throughput_is_flow")


def _covers_are_met(model: Model, choice: StationChoice) -> None:
    if len(covers := choice.covers):
        built = at(covers["form"], model["on_form"]).groupby(covers["cover"]).sum()
        model.add_constraints(built >= 1, name="covers_are_met")
