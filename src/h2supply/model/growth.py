"""What the master problem adds in a build-out with foresight.

The master's plants, stations and links are then those of every step of every future, side by side,
and cost only their running. A holding is a plant or a station as one decision leaves it, and all
steps that follow that decision share it.

    least × r ≤ A ≤ most × r            for each range
    size = size before + Σ A            for each plant, whose ranges price what is added
    stands − stood ≤ Σ r ≤ stands
    size = Σ A ≥ size before            for each station, whose ranges price its whole size
    Σ r = stands
    stands ≥ stood                      for each holding
    least × stands ≤ size ≤ most × stands
    required ≤ Σ stands ≤ 1             for each place, over its carriers
    Σ r ≥ 1                             for each cover
    y ≤ stands,  K ≤ size               for each of a step's plants
    Σ x ≤ stands,  peak × Σ flow ≤ size for each of a step's stations
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from h2supply.model.master_data import Growth, MasterProblem
from h2supply.model.sums import at, summed

if TYPE_CHECKING:
    from linopy import LinearExpression, Model, Variable


def add_growth(model: Model, problem: MasterProblem, growth: Growth) -> LinearExpression:
    """Add the variables and rows, and return the cost of all that is built."""
    holdings, ranges = growth.holdings, growth.ranges
    model.add_variables(coords=[holdings.index], name="stands", binary=True)
    model.add_variables(0, coords=[holdings.index], name="size")
    model.add_variables(coords=[ranges.index], name="on_range", binary=True)  # r
    model.add_variables(0, coords=[ranges.index], name="range_size")  # A

    _within_limits(model, ranges, "range_size", "on_range")
    _within_limits(model, holdings, "size", "stands")
    _size_is_what_was_built(model, growth)
    _nothing_shrinks(model, growth)
    _one_carrier_at_each_place(model, growth)
    _on_site_plants_have_a_station(model, growth)
    _covers_are_met(model, growth)
    _steps_use_the_plants_that_stand(model, problem)
    _steps_use_the_stations_that_stand(model, problem)
    if problem.choice:
        _what_stands_sells_something(model, problem.choice.sales, growth)
    return (
        (model["stands"] * holdings["fixed_eur"]).sum()
        + (model["size"] * holdings["eur_per_capacity"]).sum()
        + (model["on_range"] * ranges["fixed_eur"]).sum()
        + (model["range_size"] * ranges["eur_per_capacity"]).sum()
    )


def _within_limits(model: Model, table: pd.DataFrame, amount: str, binary: str) -> None:
    least, most = (model[binary] * table[end] for end in ("least_capacity", "most_capacity"))
    model.add_constraints(model[amount] >= least, name=f"least_{amount}")
    model.add_constraints(model[amount] <= most, name=f"most_{amount}")


def _of(other: pd.Series, variable: Variable) -> LinearExpression:
    """Return a variable at each holding's `other` one, which is zero where it has none."""
    pairs = other.dropna().astype(int).rename("other").reset_index().rename_axis("pair")
    if pairs.empty:
        return 0 * variable
    return summed(at(pairs["other"], variable), pairs["holding"], other.index)


def _size_is_what_was_built(model: Model, growth: Growth) -> None:
    holdings, of_range = growth.holdings, growth.ranges["holding"]
    is_plant = holdings["is_plant"].astype(float)
    built, chosen = (summed(model[v], of_range, holdings.index) for v in ("range_size", "on_range"))
    kept = _of(holdings["before"], model["size"]) * is_plant
    model.add_constraints(
        model["size"] - kept - built == holdings["existing_capacity"], name="size_is_what_was_built"
    )
    stood = _of(holdings["before"], model["stands"]) * is_plant
    exists = (holdings["existing_capacity"] > 0).astype(float)
    model.add_constraints(model["stands"] - stood - chosen <= exists, name="opening_takes_a_range")
    model.add_constraints(chosen <= model["stands"], name="one_range")


def _nothing_shrinks(model: Model, growth: Growth) -> None:
    for name in ("stands", "size"):
        before = _of(growth.holdings["before"], model[name])
        model.add_constraints(model[name] >= before, name=f"{name}_as_before")


def _one_carrier_at_each_place(model: Model, growth: Growth) -> None:
    holdings = growth.holdings
    standing = model["stands"].groupby(holdings["place"]).sum()
    is_required = holdings.groupby("place")["is_required"].any().astype(float)
    model.add_constraints(standing <= 1, name="one_carrier_at_each_place")
    model.add_constraints(standing >= is_required, name="required_places_are_built")


def _on_site_plants_have_a_station(model: Model, growth: Growth) -> None:
    host, stands = growth.holdings["host"], model["stands"]
    is_hosted = host.notna().astype(float)
    model.add_constraints(stands * is_hosted <= _of(host, stands), name="plants_have_a_host")


def _covers_are_met(model: Model, growth: Growth) -> None:
    if len(covers := growth.covers):
        built = at(covers["range"], model["on_range"]).groupby(covers["cover"]).sum()
        model.add_constraints(built >= 1, name="stations_cover")


def _steps_use_the_plants_that_stand(model: Model, problem: MasterProblem) -> None:
    chords = problem.chords
    stands, size = (at(chords["holding"], model[name]) for name in ("stands", "size"))
    model.add_constraints(model["on_chord"] <= stands, name="only_standing_plants_run")
    model.add_constraints(
        model["chord_capacity"] <= size * chords["capacity_per_size"], name="capacity_within_size"
    )


def _steps_use_the_stations_that_stand(model: Model, problem: MasterProblem) -> None:
    links = problem.links
    uses = links.dropna(subset="holding").groupby(["station", "holding"])
    if not uses.ngroups:  # as for works, which have no station
        return
    of_link = uses.ngroup().reindex(links.index, fill_value=-1)
    table = uses["peak"].first().reset_index().astype({"holding": int}).rename_axis("use")
    stands, size = (at(table["holding"], model[name]) for name in ("stands", "size"))
    served = summed(model["serves"], of_link, table.index)
    model.add_constraints(served <= stands, name="only_standing_stations_sell")
    if problem.choice:
        peak = summed(model["flow"], of_link, table.index) * table["peak"]
        model.add_constraints(peak <= size, name="sales_within_size")


def _what_stands_sells_something(model: Model, sales: pd.DataFrame, growth: Growth) -> None:
    """Require a sale in each step in which anything stands, since a result has a cost per kg."""
    steps, holdings = growth.steps, growth.holdings
    counts = steps["decision"].map(holdings["decision"].value_counts())
    standing = at(steps["decision"], model["stands"].groupby(holdings["decision"]).sum())
    sold = summed(model["buys"], sales["step"], steps.index)
    model.add_constraints(sold * counts >= standing, name="what_stands_sells_something")
    model.add_constraints(sold >= 1 - steps["may_wait"].astype(float), name="something_is_sold")
