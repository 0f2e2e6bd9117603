"""The supply chains that the benchmarks solve."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from h2supply import files
from h2supply.config.load import load_config
from h2supply.demand.stage import build_demand
from h2supply.inputs.named_series import hourly
from h2supply.inputs.sites import candidate_sites
from h2supply.readers.geodata.places import read_sites, read_stations
from h2supply.readers.timeseries.series import read_prices, read_profile


@dataclass(frozen=True, eq=False)
class Case:
    sites: pd.DataFrame
    stations: pd.DataFrame
    prices: pd.DataFrame
    profile: pd.Series

    @classmethod
    def read(cls, folder: Path) -> "Case":
        return cls(
            read_sites(folder / "sites.csv"),
            read_stations(folder / "stations.csv"),
            read_prices([folder / "prices.csv"]),
            read_profile(folder / "profile.csv"),
        )

    @classmethod
    def bundled(cls) -> "Case":
        """With invented prices, which rise with load and toward the south, and fall with wind."""
        settings = load_config().scenarios["mixed-seasonal"]
        demand, zones = build_demand(settings, 1000), settings.region.zones
        shape = hourly("load", zones, settings) ** 3 * (1.35 - hourly("wind", zones, settings))
        return cls(
            candidate_sites(settings), demand.stations, shape * [40, 40, 65, 80], demand.factors
        )

    def unequal(self) -> "Case":
        demand = np.random.default_rng(0).uniform(200, 2500, len(self.stations)).round()
        return replace(self, stations=self.stations.assign(demand_kg_per_day=demand))

    def resized(self, sites: int, stations: int, days: int | None = None) -> "Case":
        """Further places are scattered around the given ones. Fewer are the southernmost."""
        return Case(
            resized(self.sites, sites),
            resized(self.stations, stations),
            self.prices if days is None else self.prices[: 24 * days],
            self.profile[:days],
        )

    def write(self, folder: Path) -> list[str]:
        """Write the tables, and return the arguments that name them to `h2supply solve`."""
        files.write_csv(self.sites.reset_index(), folder / "sites.csv")
        files.write_csv(self.stations.reset_index(), folder / "stations.csv")
        files.write_series(self.prices, folder / "prices.csv", 1)
        files.write_csv(self.profile.reset_index(), folder / "profile.csv")
        return [f"--{role}={role}.csv" for role in ("sites", "stations", "prices", "profile")]


def given_tables(folder: Path) -> list[str]:
    """The arguments that name a folder's own tables to `h2supply solve`."""
    paths = {role: folder / f"{role}.csv" for role in ("sites", "stations", "prices", "profile")}
    return [f"--{role}={path.resolve()}" for role, path in paths.items() if path.exists()]


def resized(places: pd.DataFrame, count: int) -> pd.DataFrame:
    if count <= len(places):
        return places.nsmallest(count, "lat")
    rng = np.random.default_rng(count)
    drawn = places.iloc[rng.integers(len(places), size=count)]
    drawn = drawn.assign(
        lat=drawn["lat"] + rng.normal(0, 0.15, count), lon=drawn["lon"] + rng.normal(0, 0.3, count)
    )
    return drawn.set_axis(pd.Index([f"place-{n}" for n in range(count)], name="name"))
