import numpy as np
import pandas as pd
import pytest

from h2supply.config.load import load_config
from h2supply.studies.biomass.config.settings import Biomass
from h2supply.studies.biomass.optimisation.problem import Problem
from h2supply.studies.biomass.preparation.region import Region


@pytest.fixture(scope="session")
def configured():
    """The study's settings, with dotted keys under `biomass` changed."""

    def load(changes=None):
        overrides = {f"biomass.{key}": value for key, value in (changes or {}).items()}
        return load_config(overrides=overrides).study("biomass", Biomass)

    return load


@pytest.fixture(scope="session")
def defaults(configured):
    return configured()


@pytest.fixture(scope="session")
def small(defaults):
    """Two fields, two sites and two cities along one road, at the given kilometres."""

    def places(names, km, **columns):
        position = {"lat": 38.0 + np.array(km) / 111, "lon": -121.0}
        return pd.DataFrame(position | columns, pd.Index(names, name="name"), dtype=float)

    def build(
        fields_at=(0, 60),
        sites_at=(10, 90),
        cities_at=(100, 130),
        tonnes=(300_000, 200_000),
        demand=(90_000, 40_000),
        radius_km=(10, 6),
        station=(1000, 500),
        economics=defaults.economics,
    ):
        fields = places(["NA", "007"], fields_at, straw_tonnes_per_year=tonnes, radius_km=(4, 7))
        sites = places(["Mill", "=Port"], sites_at)
        cities = places(
            ["Mill", "<b>Town</b>"],
            cities_at,
            demand_kg_per_day=demand,
            radius_km=radius_km,
            station_kg_per_day=station,
            price_usd_per_kg=np.nan,
        )
        field_km, city_km = (
            pd.DataFrame(np.abs(np.subtract.outer(sites_at, at)) + 2.0, sites.index, table.index)
            for at, table in ((fields_at, fields), (cities_at, cities))
        )
        links = [("site", site, km.idxmin(), km.min()) for site, km in city_km.iterrows()]
        links.append(("city", *cities.index, abs(cities_at[1] - cities_at[0])))
        pipelines = pd.DataFrame(links, columns=["kind", "start", "end", "km"])
        return Problem(Region(fields, cities, sites, field_km, city_km, pipelines), economics, 100)

    return build
