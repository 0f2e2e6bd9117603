"""The facility location instances of Holmberg, Rönnqvist and Yuan."""

import numpy as np
import pandas as pd

from h2supply.config.load import load_settings
from h2supply.facility_location.curve import Curve
from h2supply.facility_location.instance import Instance, Links
from h2supply.supply.data.assembly import make_problem

GAP = 2e-5  # Costs are whole numbers under 50,000, so this proves the optimum.
FREE = {
    "use": "planning",
    "supply": {
        "design": "centralised",
        "carrier": "gas",
        "electrolyser": {
            "investment_eur_per_kw": 0,
            "kwh_per_kg": 24,  # so a MW makes a tonne a day
            "stack_eur_per_kw": 0,
            "water_eur_per_kg": 0,
        },
        "central": {"min_mw": 0, "max_mw": 1e6, "grid_eur_per_kw_year": 0, "grid_eur_per_mwh": 0},
        "station": {"reference_investment_eur": 0, "electricity_eur_per_kwh": 0},
        "transport": {
            "truck": {"investment_eur": 0},
            "fuel_eur_per_kg": 0,
            "wage_eur_per_h": 0,
            "toll_eur_per_km": 1,
        },
        "gas": {"trailer": {"investment_eur": 0}, "payload_kg": 730, "station_loss": 0},
        "compression": {"reference_investment_eur": 0, "loss": 0},
        "pipeline": {"enabled": False},
    },
}


def _read(path):
    numbers = np.array(path.read_text().split(), float)
    m, n = numbers[:2].astype(int)
    return m, n, *np.split(numbers[2:], np.cumsum([m, m, n]))


def instance(path):
    m, n, capacity, fixed, demand, costs = _read(path)
    links = Links(*np.indices((m, n)).reshape(2, -1), costs.reshape(n, m).T.ravel())
    curves = [Curve(np.array([0, most]), np.zeros(2)) for most in capacity]
    return Instance(demand, np.full(n, np.inf), links, np.arange(m), fixed, np.arange(m), curves)


def problem(path):
    """As a supply chain in which only connections and tolls cost anything.

    A site's fixed cost is its connection, and each link is as long as makes its tolls its cost.
    """
    m, n, capacity, fixed, demand, costs = _read(path)
    place = {"lat": 59.0, "lon": 15.0, "zone": "A"}
    sites = pd.DataFrame(
        place | {"max_mw": capacity / 1000, "connection_eur_per_year": fixed},
        [f"site{i}" for i in range(m)],
    )
    stations = pd.DataFrame(place | {"demand_kg_per_day": demand}, [f"c{j}" for j in range(n)])
    # A kg a day takes half a round trip a year, and so pays one toll for each km.
    distances = pd.MultiIndex.from_product([stations.index, sites.index], names=["station", "site"])
    distances = distances.to_frame().assign(distance_km=costs / demand.repeat(m), driving_h=0)
    prices = pd.DataFrame({"A": 0.0}, pd.date_range("2030-01-01", periods=24, freq="h"))
    settings = load_settings(overrides=FREE)
    wacc = settings.finance.wacc
    return make_problem(sites, stations, prices, None, settings.supply, wacc, distances=distances)
