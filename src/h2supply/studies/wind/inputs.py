"""A case's files, and the workflow's own results, as a market."""

from __future__ import annotations

import logging
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply import files, geo
from h2supply.config.reading import DEFAULT_READING, Reading
from h2supply.errors import InputError, listing
from h2supply.finance import HOURS_PER_DAY
from h2supply.readers.geodata.places import read_places
from h2supply.readers.geodata.shapes import read_shapes
from h2supply.readers.tables.headings import Column
from h2supply.readers.timeseries.series import read_observed
from h2supply.studies.wind.distributions import Distribution, Empirical, Normal, Uniform
from h2supply.studies.wind.problem import Market
from h2supply.studies.wind.settings import Case
from h2supply.studies.wind.terms import Uncertain

if TYPE_CHECKING:
    import pypsa

log = logging.getLogger(__name__)

_POPULATION = Column("population", "number", ("pop", "inhabitants", "folkmängd"), minimum=0)
_DEMAND = Column(
    "demand_kg_per_day", "number", ("kg_per_day", "demand"), minimum=0, units=("kg/d",)
)


def read_market(
    case: Case,
    reading: Reading = DEFAULT_READING,
    stations: files.PathLike | None = None,
    market_hours: files.PathLike | None = None,
) -> Market:
    """Return a case's market: its cities, their distances, and its wind and power price.

    `stations` and `market_hours` are the workflow's files, for a case that takes them.
    """
    cities = _cities(case, reading, stations)
    wind = _series(case.wind_mw, "wind", "wind_mw", reading, market_hours)
    price = _series(case.price_eur_per_mwh, "price", "price_eur_per_mwh", reading, market_hours)
    if wind is not None and (negative := int((wind < 0).sum())):
        log.warning("wind_mw: %d hours are negative, and count as calm.", negative)
    if wind is not None and case.wind_mw.scale is None and 0 < wind.max() <= 1:
        log.warning("wind_mw: no hour exceeds 1 MW. For capacity factors, set scale to the MW.")
    wind_mw = distribution(case.wind_mw, wind)
    if wind_mw.top <= 0:
        source = listing(case.wind_mw.files or ["wind_mw"])
        raise InputError(f"{source}: the wind output is never above zero.")
    hours = None
    if wind is not None and price is not None:
        hours = pd.concat([wind, price], axis="columns", join="inner")
    return Market(
        cities,
        _distance_km(cities, case.km_per_degree),
        wind_mw,
        distribution(case.price_eur_per_mwh, price),
        hours if hours is not None and len(hours) else None,
    )


def distribution(settings: Uncertain, series: pd.Series | None = None) -> Distribution:
    if series is not None:
        return Empirical(series)
    if settings.kind == "normal":
        return Normal(**settings.model_dump(include={"mean", "sd"}))
    return Uniform(**settings.model_dump(include={"low", "high"}))


def hours_of_market(
    network: pypsa.Network, prices: pd.DataFrame, stations: pd.DataFrame
) -> pd.DataFrame:
    """Return the hourly wind output in MW, and the power price in EUR/MWh, of a market run.

    The output is what the wind fleet could give before curtailment. The price is the mean over the
    zones, weighted by their stations' demand for hydrogen.
    """
    fleet = network.generators.query("carrier == 'wind'")
    available = network.get_switchable_as_dense("Generator", "p_max_pu")[fleet.index]
    demand = stations.groupby("zone")["demand_kg_per_day"].sum()
    return pd.DataFrame(
        {
            "wind_mw": available @ fleet["p_nom"],
            "price_eur_per_mwh": prices[demand.index] @ (demand / demand.sum()),
        }
    )


def _cities(case: Case, reading: Reading, stations: files.PathLike | None) -> pd.DataFrame:
    source = case.cities or stations
    if source is None:
        raise InputError("cities: a file is needed when the workflow's stations are not given.")
    column = _POPULATION if case.total_demand_kg_per_h else _DEMAND
    if case.cities:
        area = read_shapes(case.outline, reading) if case.outline else None
        try:
            table = read_places(source, [column], area, reading)
        except InputError as error:
            if f"no column '{column.name}'" not in str(error):
                raise
            hint = "A table of population needs total_demand_kg_per_h; one of demand has it null."
            raise InputError(f"{error} {hint}") from None
    else:
        table = files.read_csv(source, ("name",)).set_index("name")
    amount = table[column.name]
    if not amount.any():
        raise InputError(f"{source}: {column.name} is zero everywhere.")
    if not amount.all():
        log.warning("%s: left out, with no demand: %s.", source, listing(table.index[amount == 0]))
    total = case.total_demand_kg_per_h
    demand = amount / amount.sum() * total if total else amount / HOURS_PER_DAY
    return table[["lat", "lon"]].assign(demand_kg_per_h=demand)[amount > 0]


def _series(
    settings: Uncertain,
    quantity: str,
    key: str,
    reading: Reading,
    market_hours: files.PathLike | None,
) -> pd.Series | None:
    if settings.files:
        wanted = [settings.column] if settings.column else None
        table = read_observed(settings.files, quantity, reading, wanted)
        if table.shape[1] > 1:
            raise InputError(
                f"{listing(settings.files)}: which of the columns {listing(table)} is meant? "
                f"Set {key}.column."
            )
        span = pd.date_range(table.index[0], table.index[-1], freq="h")
        if absent := len(span) - len(table.dropna()):
            log.warning(
                "%s: %d hours have no value, and are skipped.", listing(settings.files), absent
            )
    elif settings.kind != "market":
        return None
    elif market_hours is None:
        raise InputError(f"{key}: kind 'market' needs the workflow's market run.")
    else:
        table = files.read_series(market_hours)[[key]]
    return table.iloc[:, 0].dropna().rename(key) * (settings.scale or 1)


def _distance_km(cities: pd.DataFrame, km_per_degree: float | None) -> pd.DataFrame:
    if km_per_degree is None:
        return geo.distances_km(cities, cities)
    return plane_distances(cities[["lat", "lon"]]) * km_per_degree


def plane_distances(points: pd.DataFrame) -> pd.DataFrame:
    """Return the straight distances between all rows of two coordinates, in their own unit."""
    xy = points.to_numpy()
    return pd.DataFrame(np.linalg.norm(xy[:, None] - xy, axis=2), points.index, points.index)
