import pytest

from builders import EXACT, ROOT, SHARED, generator, needs_shared
from h2supply.config.load import load_settings
from h2supply.demand.stage import build_demand
from h2supply.inputs import grid
from h2supply.inputs.sites import candidate_sites
from h2supply.market import dispatch, outcome
from h2supply.market.capacity import capacity_by_bus
from h2supply.market.network import build_network

pytestmark = pytest.mark.slow


@pytest.fixture
def with_grid(tmp_path):
    (tmp_path / "buses.csv").write_text(
        "name,lat,lon,zone\nbus-1,66,20,SE1\nbus-2,63,17,SE2\nbus-3,62,16,SE2\n"
    )
    (tmp_path / "lines.csv").write_text(
        "line_id,bus0,bus1,voltage,circuits\n1,1,2,400,2\n2,3,1,220,1\n3,1,3,132,1\n4,2,3,380,1\n5,1,9,380,1\n"
    )
    files = {name: str(tmp_path / f"{name}.csv") for name in ("buses", "lines")}
    return {"market.grid": files | {"sum_limits": True}}


def test_limits_are_summed_from_the_lines_across_a_border(with_grid):
    links = grid.links(load_settings(overrides=with_grid))
    assert {name: link.capacity_mw for name, link in links.items()} == {"SE1-SE2": 2 * 1700 + 490}


def test_listed_plants_are_scaled_to_the_projection_at_their_nearest_bus(with_grid, tmp_path):
    (tmp_path / "plants.csv").write_text(
        "name,carrier,capacity_mw,lat,lon,year_out\n"
        "a,tide,30,66.1,20,\nb,tide,10,62.1,16,\nclosed,tide,99,63,17,2025\nother,wind,99,63,17,\n"
    )
    tide = generator(0) | {
        "plants": {"file": str(tmp_path / "plants.csv")},
        "total": {"capacity_mw": 100, "year": 2028, "growth_per_year": 0.1},
        "additions_mw": {"SE4": 41},
    }
    settings = load_settings(overrides=with_grid | {"market.generators.tide": tide})
    table = capacity_by_bus("tide", settings.market.generators["tide"], settings).round(6)
    assert table.to_numpy().tolist() == [
        ["SE1", "bus-1", 60],
        ["SE2", "bus-3", 20],
        ["SE4", "", 41],
    ]


@pytest.mark.parametrize("key", ["unknown_mw", "year"])
def test_a_setting_that_the_list_of_plants_has_no_use_for_is_named(tmp_path, caplog, key):
    (tmp_path / "plants.csv").write_text("name,carrier,capacity_mw,lat,lon\na,tide,30,66.1,20\n")
    tide = generator(0) | {"plants": {"file": str(tmp_path / "plants.csv"), key: 2020}}
    settings = load_settings(overrides={"market.generators.tide": tide})
    capacity_by_bus("tide", settings.market.generators["tide"], settings)
    assert f"market.generators.tide.plants.{key}: ignored" in caplog.text


@pytest.fixture(scope="module")
def measured():
    return load_settings(
        ROOT / "config/measured.yaml", overrides={"data_dir": str(SHARED / "data/sweden")}
    )


@needs_shared
def test_the_measured_market(measured):
    network = build_network(measured)
    dispatch.clear_market(network, EXACT)
    totals = outcome.generation(network).groupby("carrier")[["energy_twh", "capacity_mw"]].sum()
    shares = 100 * totals["energy_twh"] / totals["energy_twh"].sum()
    carriers = ["wind", "hydro", "nuclear", "solar", "biomass"]
    assert list(shares[carriers]) == pytest.approx([42.0, 41.2, 14.1, 2.2, 0.5], abs=1)
    assert list(outcome.prices_eur_per_mwh(network).mean()) == pytest.approx([10.63] * 4, rel=0.05)
    assert list((totals.loc[["wind", "solar"], "capacity_mw"] / 1000).round(1)) == [21.8, 3.6]


@needs_shared
def test_the_measured_sites_and_stations(measured):
    assert len(candidate_sites(measured)) == 220
    seasonal = measured.demand.model_copy(update={"profile": "seasonal"})
    demand = build_demand(measured.model_copy(update={"demand": seasonal}), 1000)
    assert round(demand.factors.max(), 2) == 1.14
    assert demand.counties["population"].sum() == 10_521_556
    assert len(demand.stations) == 96
