"""Remake the series of the example under starter-project/: python make_project.py

All three are invented. They are four weeks of spring in which wind and sun lower the price.
"""

from pathlib import Path

import numpy as np
import pandas as pd

FOLDER = Path(__file__).parent / "starter-project"
DAYS, SEED, ZONE = 28, 3, "SE3"


def slow_noise(rng: np.random.Generator, hours: int, memory_h: float) -> np.ndarray:
    """Return noise of mean 0 and deviation 1 that changes over about this many hours."""
    kernel = np.hanning(2 * memory_h)
    noise = np.convolve(rng.normal(size=hours + len(kernel) - 1), kernel, "valid")
    return (noise - noise.mean()) / noise.std()


def invented_series() -> dict[str, pd.Series]:
    """Return the prices in EUR/MWh, and the wind and the sun as shares of capacity."""
    rng = np.random.default_rng(SEED)
    time = pd.date_range("2030-04-01", periods=24 * DAYS, freq="h", name="time")
    hour = time.hour.to_numpy() + 0.5
    gusts = 1.2 * slow_noise(rng, len(time), 48) + 0.5 * slow_noise(rng, len(time), 5)
    wind = 0.95 / (1 + np.exp(0.65 - gusts))
    clearness = np.repeat(rng.uniform(0.25, 0.8, DAYS), 24)
    solar = clearness * np.clip(np.cos(np.pi * (hour - 12) / 13), 0, None) ** 1.5
    peaks = np.exp(-(((hour - 8) / 2) ** 2)) + np.exp(-(((hour - 19) / 2) ** 2))
    price = 100 + 55 * peaks - 95 * wind - 50 * solar + 6 * slow_noise(rng, len(time), 3)
    columns = {"prices": price.round(1), "wind": wind.round(3), "solar": solar.round(3)}
    return {name: pd.Series(values, time, name=ZONE) for name, values in columns.items()}


if __name__ == "__main__":
    for name, series in invented_series().items():
        series.to_csv(FOLDER / f"invented-{name}.csv", date_format="%Y-%m-%dT%H:%M+01:00")
