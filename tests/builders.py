"""Small problems and markets for tests."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from h2supply import files
from h2supply.config.common import Solver
from h2supply.config.load import load_settings
from h2supply.supply.data.assembly import make_problem

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
EXACT = Solver(name="highs", gap=0)

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data folder is absent")


def hours(days, start="2030-01-01"):
    return pd.date_range(start, periods=24 * days, freq="h", name="time")


def places(prefix, count, rng, spread=1.0):
    return pd.DataFrame(
        {
            "lat": 59 + spread * rng.uniform(-1, 1, count),
            "lon": 15 + spread * rng.uniform(-2, 2, count),
            "zone": rng.choice(["A", "B"], count),
        },
        index=pd.Index([f"{prefix}{n}" for n in range(count)], name="name"),
    )


def random_tables(seed, sites=3, stations=4, days=2, equal=False, start="2030-01-01"):
    """Sites, stations, prices (some of them negative) and a profile."""
    rng = np.random.default_rng(seed)
    demand = np.full(stations, 2500.0) if equal else rng.uniform(300, 4000, stations).round()
    index = hours(days, start)
    levels = rng.uniform(10, 90, 2) * rng.uniform(0.3, 2, (days, 1)).repeat(24, axis=0)
    prices = levels + rng.normal(0, rng.uniform(5, 60), (len(index), 2))
    return (
        places("site", sites, rng),
        places("station", stations, rng).assign(demand_kg_per_day=demand),
        pd.DataFrame(prices.round(2), index, ["A", "B"]),
        pd.Series(rng.uniform(0.7, 1.3, days), index[::24]),
    )


def problem_of(tables, **supply):
    settings = load_settings(overrides={"supply": supply})
    return make_problem(*tables, settings.supply, settings.finance.wacc)


def write_tables(folder, tables):
    """Write the tables, and return the arguments that name them to `h2supply solve`."""
    sites, stations, prices, profile = tables
    files.write_csv(sites.reset_index(), folder / "sites.csv")
    files.write_csv(stations.reset_index(), folder / "stations.csv")
    files.write_series(prices, folder / "prices.csv", 1)
    files.write_csv(
        profile.rename("factor").rename_axis("date").reset_index(), folder / "profile.csv"
    )
    return table_arguments(folder)


def table_arguments(folder):
    roles = ("sites", "stations", "prices", "profile")
    return [word for role in roles for word in (f"--{role}", str(folder / f"{role}.csv"))]


def market_settings(folder, series, days=1, **market):
    """Zones N and S, with each series given as {zone: values}, repeated to fill the days."""
    sources = {}
    for name, columns in series.items():
        table = {zone: np.resize(values, 24 * days) for zone, values in columns.items()}
        files.write_series(pd.DataFrame(table, hours(days)), folder / f"{name}.csv", 1)
        sources[name] = {"files": str(folder / f"{name}.csv")}
    return load_settings(
        overrides={
            "replace": ["region", "market.load_twh", "market.generators", "market.links"],
            "region.zones": ["N", "S"],
            "weather.reference_zone": None,
            "horizon.days": days,
            "series": sources,
            "market": market,
        }
    )


def generator(cost, **capacity_mw):
    return {"marginal_cost_eur_per_mwh": cost, "capacity_mw": capacity_mw}


def planning_tables(seed, sites=3, stations=5, days=2):
    """With limits and connections at the sites, a station beside one, and six-hour price blocks."""
    rng = np.random.default_rng([seed, 1])
    sites, stations, prices, profile = random_tables(seed, sites, stations, days)
    sites["max_mw"] = rng.choice([9, 16, 30, np.nan], len(sites))
    sites.loc["site0", "max_mw"] = np.nan
    sites["connection_eur_per_year"] = rng.choice([np.nan, 5e4, 3e5], len(sites))
    stations.loc["station0", ["lat", "lon"]] = (
        sites.loc["site1", ["lat", "lon"]].astype(float) + 0.01
    )
    stepped = prices.iloc[::6].reindex(prices.index, method="ffill")
    return sites, stations, 2 * stepped, profile


def planning_problem(tables, distances=None, existing=None, availability=None, **supply):
    settings = load_settings(overrides={"use": "planning", "supply": {"design": "mixed"} | supply})
    given = {"distances": distances, "existing": existing, "availability": availability}
    return make_problem(*tables, settings.supply, settings.finance.wacc, **given)


def wind_for(tables, seed):
    """Shares that change every six hours, in the hours and zones of the tables' prices."""
    prices = tables[2]
    shares = np.random.default_rng([seed, 2]).uniform(
        0.08, 0.9, (len(prices) // 6, prices.shape[1])
    )
    return pd.DataFrame(shares.repeat(6, axis=0).round(3), prices.index, prices.columns)


def problem_under_rule(tables, wind, matching, contracts, exempt=(), gain="own_use", **supply):
    rule = {
        "gain": gain,
        "matching": matching,
        "contracts": contracts,
        "exempt_zones": list(exempt),
    }
    return planning_problem(tables, availability={"wind": wind}, renewable=rule, **supply)
