"""The limits in the settings that shape a plan. What is proven holds only within them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from h2supply.config import costing
from h2supply.config.demand import ChoiceTerms
from h2supply.config.merge import lookup
from h2supply.config.renewable import Contract
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.supply.cost import coefficients
from h2supply.supply.cost.terms import total_eur
from h2supply.supply.solution.plan import Plan

LARGEST_STATION = "demand.stations.choice.max_kg_per_day"
_FULL = 0.95  # Buyers are not divided, so a plant or a station seldom fills its limit exactly.

Binding = tuple[str, str, pd.Index]  # a setting's key, its effect, and the places that it affects


def binding_settings(plan: Plan, largest_station_kg: float | None = None) -> list[dict[str, Any]]:
    """Return the settings that bind in a plan, for summary.json.

    Each has its `key`, `value`, `is_default`, `effect` and `places`. The effect is `reached` where
    a size lies at the limit, and `excludes` where the limit rules out another way to supply a
    station. `largest_station_kg` is the setting of `LARGEST_STATION`.
    """
    settings = {"supply": plan.problem.supply.model_dump()}
    found = [*_of_plants(plan), *_of_reach(plan), *_of_contracts(plan)]
    found += _of_stations(plan, largest_station_kg)
    rows = []
    for key, effect, places in found:
        if len(places):
            value = largest_station_kg if key == LARGEST_STATION else lookup(settings, key)
            row = {"key": key, "value": value, "is_default": value in _defaults(key)}
            rows.append(row | {"effect": effect, "places": list(places)})
    return rows


def _defaults(key: str) -> list[float]:
    """Return a setting's default, and its values in the presets of real costs."""
    if key == LARGEST_STATION:
        return [ChoiceTerms.model_fields["max_kg_per_day"].default]
    if key.endswith(".max_mw_per_mw"):
        return [Contract.model_fields["max_mw_per_mw"].default]
    own = key.removeprefix("supply.")
    return [costing.default(own), costing.preset(own), costing.preset(own, "fitted-stations")]


def _of_plants(plan: Plan) -> Iterator[Binding]:
    problem, supply, plants = plan.problem, plan.problem.supply, plan.plants
    built = plants[plants.get("added_mw", plants["capacity_mw"]) > 0]
    decided_mw = pd.Series(problem.decided_mw, dtype=float).reindex(built.index)
    mw = built["capacity_mw"][~np.isclose(built["capacity_mw"], decided_mw)]
    kind = built["kind"][mw.index]
    is_largest = kind.isin(["central", "extension"]) & (mw >= _FULL * supply.central.max_mw)
    if not plan.pipes:
        yield "supply.central.max_mw", "reached", mw.index[is_largest]
    is_smallest = (kind == "central") & np.isclose(mw, supply.central.min_mw)
    yield "supply.central.min_mw", "reached", mw.index[is_smallest]
    if problem.stations.empty or not problem.allows_onsite:
        return
    most_mw = supply.onsite.max_mw * problem.units
    is_onsite = plan.modes == "onsite"
    is_full = is_onsite & np.isclose(plan.links["plant"].map(mw), most_mw[plan.links.index])
    yield "supply.onsite.max_mw", "reached", plan.links.index[is_full]
    busiest = problem.factors.mean() if problem.has_tanks else problem.factors.max()
    made_kg = problem.demand_kg_per_day * busiest * problem.modes["onsite"].plant.made_per_kg_sold
    is_too_large = made_kg / HOURS_PER_DAY * problem.mw_per_kg_per_h > most_mw
    yield "supply.onsite.max_mw", "excludes", most_mw.index[is_too_large & ~is_onsite]


def _of_reach(plan: Plan) -> Iterator[Binding]:
    """Yield the limit on driving time, with the stations that it keeps from a cheaper supplier.

    A plant of the plan would supply those for less, if its trucks could reach them.
    """
    problem = plan.problem
    if problem.stations.empty:
        return
    sold_kg = DAYS_PER_YEAR * problem.demand_kg_per_day
    gate_eur_per_kg = plan.gate_eur_per_kg.dropna()
    paid_eur = plan.deliveries_eur.sum(axis=1) + sold_kg * plan.links["plant"].map(gate_eur_per_kg)
    delivering = [name for name in gate_eur_per_kg.index if plan.places[name][0] == "central"]
    kept_away: set[str] = set()
    for site, pairs in problem.pairs_from(delivering).groupby("site"):
        name = problem.sites.index[site]
        mode = problem.modes[plan.technologies[name].carrier]
        far = pairs[pairs["driving_h"] > mode.max_driving_h]
        stations = problem.stations.index[far["station"]]
        way = (far[column].to_numpy() for column in ("distance_km", "driving_h", "ferry_km"))
        delivery = coefficients.delivery(problem, mode, far["station"].to_numpy(), *way)
        eur = total_eur(problem, delivery) + sold_kg[stations] * gate_eur_per_kg[name]
        kept_away.update(stations[eur < paid_eur[stations]])
    yield "supply.transport.max_driving_h", "excludes", pd.Index(sorted(kept_away))


def _of_contracts(plan: Plan) -> Iterator[Binding]:
    for name, is_at_limit in plan.contracts_at_limit.items():
        key = f"supply.renewable.contracts.{name}.max_mw_per_mw"
        yield key, "reached", is_at_limit.index[is_at_limit]


def _of_stations(plan: Plan, largest_station_kg: float | None) -> Iterator[Binding]:
    problem = plan.problem
    if not problem.has_fitted_stations:
        return
    stations = problem.stations[problem.dispenses]
    size_kg = problem.capacity_kg_per_day[stations.index]
    is_idle_in_part = size_kg > problem.peak * stations["demand_kg_per_day"] * (1 + 1e-9)
    is_smallest = is_idle_in_part & (size_kg == problem.supply.station.min_kg_per_day)
    yield "supply.station.min_kg_per_day", "reached", stations.index[is_smallest]
    if largest_station_kg and "max_kg_per_day" in stations:
        is_limited = stations["max_kg_per_day"] == largest_station_kg
        is_full = size_kg >= _FULL * largest_station_kg
        yield LARGEST_STATION, "reached", stations.index[is_limited & is_full]
