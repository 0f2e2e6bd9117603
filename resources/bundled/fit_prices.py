"""Fit the preset `realistic-market` to observed prices: python fit_prices.py DATA_DIR

DATA_DIR has ENTSO-E's hourly values as europe/prices/day_ahead_2022_2025_all_zones.parquet and
europe/load_wind_solar_2022_2025.parquet, and Svenska kraftnät's under sweden/svk_later.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from h2supply import files
from h2supply.config.load import load_settings
from h2supply.config.region import Regression
from h2supply.inputs.weather import predict, regressors
from h2supply.market.shape import price_shape
from h2supply.readers.timeseries.series import read_hourly

FITTED_ON, JUDGED_ON = [2023, 2024], 2025
NEIGHBOURS = {
    "thermal-price": ["DE-LU", "DK1", "DK2", "PL"],
    "baltic-price": ["LT"],
    "finnish-price": ["FI"],
    "hydro-price": ["NO1"],
    "northern-price": ["NO3", "NO4"],
}
# A model of Sweden knows only its own weather, so the neighbours' prices must follow from that.
FOLLOWS = {"wind": ["SE2", "SE3", "SE4"], "load": ["SE3"], "solar": ["SE3"]}
DAILY_HARMONICS = 2
SHARES = [0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 0.9, 0.98, 1]
NORTH = ["SE1", "SE2"]  # whose prices hydro sets
HYDRO_STEPS = np.arange(0.2, 0.91, 0.1)  # shares of capacity


def standard(path: Path) -> pd.DataFrame:
    table = pd.read_parquet(path).astype(float)
    return table.set_axis(table.index.tz_localize(None) + pd.Timedelta(hours=1))


def drivers(folder: Path, year: int) -> dict[str, pd.DataFrame]:
    if year == 2023:  # which the European file lacks for Sweden
        path = folder / "sweden/svk_later/timvarden-2023-01-12.csv"
        return {name: read_hourly(path, name, zones=zones) for name, zones in FOLLOWS.items()}
    table = standard(folder / "europe/load_wind_solar_2022_2025.parquet").loc[str(year)]
    table = table.rename(columns=lambda name: name.removesuffix("_onshore")).ffill()
    return {n: pd.DataFrame({z: table[f"{z}.{n}"] for z in zs}) for n, zs in FOLLOWS.items()}


def fit(prices: list[pd.Series], weather: dict[int, dict[str, pd.DataFrame]]) -> Regression:
    """Each year of each zone counts relative to its mean. The regression is on its hours' ranks."""
    terms = []
    for price in prices:
        calendar = regressors(0 * price, 1.0, 0, DAILY_HARMONICS, 0).drop(
            columns=["heating", "wind"]
        )
        own = pd.concat(weather[price.index[0].year], axis=1)
        own = (own / own.mean() - 1).reindex(price.index).fillna(0)
        terms.append(np.hstack([calendar, own]))
    ranks = pd.concat(price.rank(pct=True) for price in prices)
    _, weekend, *rest = np.linalg.lstsq(np.vstack(terms), ranks)[0].round(3).tolist()
    daily, followed = rest[: 2 * DAILY_HARMONICS], iter(rest[2 * DAILY_HARMONICS :])
    relative = pd.concat(price / price.mean() for price in prices)
    levels = relative.quantile(np.clip(SHARES, 0.005, 0.998)).round(2)  # without the rarest spikes
    return Regression(
        constant=1,
        heating_per_c=0,
        weekend=weekend,
        daily=np.reshape(daily, (-1, 2)).tolist(),
        yearly=[],
        follows={name: {zone: next(followed) for zone in zones} for name, zones in FOLLOWS.items()},
        levels=dict(zip(SHARES, levels.tolist(), strict=True)),
    )


def judged(regression: Regression, seen: pd.Series, weather: dict[str, pd.DataFrame]) -> str:
    shape = predict(
        regression, 0 * seen, 1.0, 0, {n: t.loc[seen.index] for n, t in weather.items()}
    )
    both = pd.DataFrame({"ours": shape * seen.mean() / shape.mean(), "seen": seen})
    spread, cheap = price_shape(both)[["daily_spread", "cheap_share"]].to_numpy().T
    return (
        f"{seen.name}: r = {both.corr().iloc[0, 1]:.2f}, spread {spread[0]:.2f} ({spread[1]:.2f} "
        f"observed), cheap hours {cheap[0]:.0%} ({cheap[1]:.0%})"
    )


def hydro_bids(folder: Path, prices: pd.DataFrame) -> list[float]:
    """How much higher the price is at each step of output than at the lowest, within a week."""
    output = read_hourly(folder / "sweden/svk_later/timvarden-2023-01-12.csv", "hydro", zones=NORTH)
    capacity = load_settings().market.generators["hydro"].capacity_mw
    share = output.sum(axis=1) / sum(capacity[zone] for zone in NORTH)
    steps = pd.get_dummies(np.digitize(share, HYDRO_STEPS[1:-1]), dtype=float).set_axis(share.index)
    table = steps.assign(price=prices[NORTH[-1]]).dropna()
    table -= table.groupby(table.index.to_period("W")).transform("mean")
    bids = [0, *np.linalg.lstsq(table.iloc[:, 1:-1], table["price"])[0].round().tolist()]
    return [*bids, bids[-1]]  # The last tenth of capacity never ran.


def write_observed(prices: pd.DataFrame) -> None:
    """For reports to set a modelled market beside: three years of Sweden, and one of the rest."""
    shapes = pd.concat(
        {year: price_shape(prices.loc[str(year)]) for year in (2023, 2025, 2024)}, names=["year"]
    )
    shapes = shapes.reset_index().query("zone.str.startswith('SE') or year == 2024").round(2)
    files.write_csv(
        shapes[["zone", "year", "daily_spread", "cheap_share"]],
        Path(__file__).parent / "europe/price_shapes.csv",
    )


def main(folder: Path) -> None:
    prices = standard(folder / "europe/prices/day_ahead_2022_2025_all_zones.parquet")
    weather = {year: drivers(folder, year) for year in [*FITTED_ON, JUDGED_ON]}
    for name, zones in NEIGHBOURS.items():
        years = [prices.loc[str(year), zone].dropna() for year in FITTED_ON for zone in zones]
        regression = fit(years, weather)
        block = {name: regression.model_dump(mode="json", exclude_defaults=True)}
        print(yaml.safe_dump(block, default_flow_style=None, sort_keys=False).replace("'", ""))
        for zone in zones:
            seen = prices.loc[str(JUDGED_ON), zone].dropna()
            print(f"# {JUDGED_ON}, {judged(regression, seen, weather[JUDGED_ON])}")
    write_observed(prices)
    swedish = prices.filter(regex="^SE").loc[str(FITTED_ON[0]) : str(FITTED_ON[-1])].stack()
    print(f"# Wind bids the median of the prices below zero: {swedish[swedish < 0].median():.1f}")
    print(f"# Hydro bids {hydro_bids(folder, prices)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
