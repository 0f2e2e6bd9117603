"""A past year's measurements, as the plain hourly tables that any market run takes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from h2supply.config.reading import Reading
from h2supply.config.region import Regression
from h2supply.errors import InputError
from h2supply.inputs import weather
from h2supply.inputs.calendar import year_hours
from h2supply.readers.timeseries.series import read_hourly
from h2supply.readers.timeseries.weekly import read_reservoirs
from h2supply.studies.backcast.settings import Observations

MWH_PER_GWH = 1e3


def market_series(
    settings: Observations,
    year: int,
    zones: list[str],
    reading: Reading,
    shapes: Mapping[str, Regression] | None = None,
) -> dict[str, pd.DataFrame]:
    """Return a past year's hourly inputs to the market, as tables by name.

    None of them is derived from a price of the region's own zones. `shapes` holds the regression of
    each neighbour that has one.
    """
    files = settings.files.of_year(year)

    def hourly(path: str, quantity: str, columns: list[str] | None = None) -> pd.DataFrame:
        return _whole_year(read_hourly(path, quantity, reading, columns), year, path)

    carriers = ("load", "wind", "solar", "hydro", "nuclear", "thermal", "other")
    series = {name: hourly(files.production, name) for name in carriers}
    series["thermal"] = series["thermal"].add(series.pop("other"), fill_value=0)
    series["limits"] = hourly(files.limits, "transfer_capacity")
    series["neighbour_prices"] = hourly(files.neighbour_prices, "price", settings.neighbours)
    series["neighbour_means"] = at_means(series["neighbour_prices"])
    series |= fitted(series, shapes or {})

    flows = hourly(files.exchange, "exchange", list(settings.unpriced))
    series["unpriced_exports"] = flows.T.groupby(settings.unpriced).sum().T

    content_gwh = read_reservoirs(files.reservoirs, reading)
    if settings.reservoir_column not in content_gwh:
        raise InputError(f"{files.reservoirs}: there is no column {settings.reservoir_column}.")
    hydro_mw = series["hydro"]
    inflow_mw, content_mwh = water_balance(
        content_gwh[settings.reservoir_column], hydro_mw.sum(axis=1)
    )
    shares = hydro_mw.sum() / hydro_mw.sum().sum()
    series["inflow"] = pd.DataFrame({zone: share * inflow_mw for zone, share in shares.items()})
    level = content_mwh / (settings.reservoir_twh * 1e6)
    series["level"] = pd.DataFrame(dict.fromkeys(zones, level))
    return series


def at_means(prices: pd.DataFrame) -> pd.DataFrame:
    """Return the prices with every hour set to its column's mean."""
    return pd.DataFrame(prices.mean().to_dict(), prices.index)


def fitted(
    series: Mapping[str, pd.DataFrame], shapes: Mapping[str, Regression]
) -> dict[str, pd.DataFrame]:
    """Return the neighbours' prices with the hourly pattern that their regressions predict.

    `neighbour_shapes` scales each prediction to the neighbour's mean price. `neighbour_order` puts
    the neighbour's own prices in the predicted order. A neighbour without a regression stays at its
    mean.
    """
    prices = series["neighbour_prices"]
    shaped, ordered = at_means(prices), at_means(prices)
    for name, regression in shapes.items():
        if regression.heating_per_c or not regression.follows.keys() <= series.keys():
            raise InputError(
                f"backcast.shapes: that of {name} follows a series that is not measured."
            )
        wind = series["wind"].sum(axis=1)
        others = {key: series[key][list(zones)] for key, zones in regression.follows.items()}
        shape = weather.predict(regression, 0 * wind, wind / wind.mean(), 0, others)
        shaped[name] *= shape / shape.mean()
        ordered[name] = np.sort(prices[name])[shape.rank(method="first").astype(int) - 1]
    return {"neighbour_shapes": shaped, "neighbour_order": ordered}


def observed_prices(
    settings: Observations, year: int, zones: list[str], reading: Reading
) -> pd.DataFrame:
    paths = settings.files.of_year(year).observed_prices
    return _whole_year(read_hourly(paths, "price", reading, zones), year, paths[0])


def water_balance(weekly_gwh: pd.Series, output_mw: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Return the reservoirs' hourly inflow in MW, and their hourly content in MWh.

    What came in over a week was either used or stored. A week's content is that of its Monday
    morning. Spilled water is not seen, and not needed.
    """
    hours = output_mw.index
    mondays = [pd.Timestamp.fromisocalendar(year, week, 1) for year, week in weekly_gwh.index]
    content_mwh = (weekly_gwh * MWH_PER_GWH).set_axis(mondays).reindex(hours).dropna()
    if len(content_mwh) < 2:
        raise InputError(f"backcast.files.reservoirs: it has no two weeks of {hours[0].year}.")
    used_mwh = output_mw.cumsum() - output_mw
    arrived_mwh = (content_mwh + used_mwh).interpolate(limit_area="inside")
    inflow_mw = arrived_mwh.diff().shift(-1).bfill().ffill().clip(lower=0)
    # Straight between Mondays, so that the content tells nothing of the hours that hydro chose.
    slope_mw = content_mwh.reindex(hours).interpolate(limit_area="inside").diff().bfill().ffill()
    drift_mwh, first = slope_mw.cumsum(), content_mwh.index[0]
    return inflow_mw, content_mwh[first] + drift_mwh - drift_mwh[first]


def _whole_year(table: pd.DataFrame, year: int, path: str) -> pd.DataFrame:
    table = table.reindex(year_hours(year))
    if len(missing := table.index[table.isna().any(axis=1)]):
        raise InputError(f"{path}: it does not cover {year}; it has nothing for {missing[0]}.")
    return table
