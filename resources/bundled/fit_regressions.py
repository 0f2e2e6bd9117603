"""Fit `weather.regressions` of the configuration: python fit_regressions.py DATA_DIR

Least squares on Svenska kraftnät's national hourly values, each year relative to its own mean,
against SMHI's daily temperature at Åtorp. Hydro also answers to the measured wind.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from h2supply.config.load import load_settings
from h2supply.inputs.weather import regressors
from h2supply.readers.timeseries.series import read_daily, read_hourly

YEARS = {"load": [2019, 2020, 2021], "hydro": [2017, 2018, 2019, 2020, 2021]}
YEARS["thermal"] = YEARS["load"]  # for heat-driven output, in config/realistic-2030.yaml
DAILY_HARMONICS, YEARLY_HARMONICS = 3, 3


def relative(files: list[Path], quantity: str) -> pd.Series:
    total = read_hourly(files, quantity).sum(axis=1)
    return total / total.groupby(total.index.year).transform("mean")


def fit(name: str, folder: Path) -> None:
    files = [folder / f"svk/timvarden-{year}-01-12.csv" for year in YEARS[name]]
    measured = relative(files, name)
    wind = relative(files, "wind") if name == "hydro" else 1.0
    station = folder / "weather/smhi_daily_temperature_94050_Atorp.csv"
    daily_c = read_daily([station], "temperature", years=YEARS[name])
    temperature_c = daily_c.reindex(measured.index.normalize()).set_axis(measured.index)
    heating_below_c = load_settings().weather.heating_below_c
    terms = regressors(
        temperature_c, wind, heating_below_c, DAILY_HARMONICS, YEARLY_HARMONICS
    ).dropna()
    measured = measured[terms.index]
    coefficients = np.linalg.lstsq(terms, measured)[0].round(4)
    explained = 1 - (measured - terms @ coefficients).var() / measured.var()
    pairs = coefficients[4:].reshape(-1, 2).tolist()
    levels = zip(
        ["constant", "heating_per_c", "weekend", "wind"], coefficients.tolist(), strict=False
    )
    block = dict(levels) | {"daily": pairs[:DAILY_HARMONICS], "yearly": pairs[DAILY_HARMONICS:]}
    print(f"# R² = {explained:.2f}")
    print(yaml.safe_dump({name: block}, default_flow_style=None, sort_keys=False))


if __name__ == "__main__":
    for name in YEARS:
        fit(name, Path(sys.argv[1]))
