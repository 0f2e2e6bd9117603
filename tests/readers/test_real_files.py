"""Real downloads against totals measured independently. They are not part of the repository."""

from pathlib import Path

import pytest
from pytest import approx

from h2supply.errors import InputError
from h2supply.readers.geodata import grid, places, plants, shapes
from h2supply.readers.geodata.population import read_population
from h2supply.readers.tables.headings import Column
from h2supply.readers.tables.table import read_table
from h2supply.readers.timeseries import series, weekly

DATA = Path(__file__).parents[3] / "shared" / "data"
pytestmark = pytest.mark.skipif(
    not DATA.is_dir(), reason="the real data are not beside the checkout"
)


def files(pattern):
    found = sorted(DATA.glob(pattern))
    assert found, pattern
    return found


def file(pattern):
    (found,) = files(pattern)
    return found


def twh(frame, year):
    return frame.loc[str(year)].sum() / 1e6


@pytest.mark.parametrize(
    ("pattern", "quantity", "column", "hours", "time", "value"),
    [
        ("entsoe_new_prices*", "price", "FI", 96, "2025-03-30 01:00", 6.92),
        ("entsoe_old_prices*", "price", "SE3", 71, "2024-03-30 00:00", 38.45),
        ("entsoe_old_load*", "load", "CH", 192, "2017-01-04 00:00", 7329),
        ("entsoe_old_generation*", "nuclear", "CH", 144, "2021-03-27 00:00", 2981),
        ("nordpool*", "load", "SE3", 144, "2014-03-29 00:00", 8925),
        ("svk*", "load", "SE4", 168, "2023-01-01 00:00", 1930.8),
        ("pvgis*power*", "temperature", "temperature", 216, "2023-01-01 01:00", 1.44),
        ("pvgis*radiation*", "weather", "T2m", 14, "2016-01-01 01:00", 3.44),
        ("smhi*", "temperature", "temperature", 750, "2021-12-31 19:00", 5.9),
    ],
)
def test_series_formats(pattern, quantity, column, hours, time, value):
    found = series.read_observed(file(f"formats/{pattern}"), quantity)[column]
    assert (len(found), found[time]) == (hours, approx(value))


def test_scb_formats(caplog):
    assert read_population(file("formats/scb_latin1*"), year=1968).tolist() == [7931193]
    columns = [Column("region"), Column("2001", "number", allow_empty=True)]
    assert read_table(file("formats/scb_damaged*"), columns)["2001"].iloc[0] == 909.7
    assert "letters were lost" in caplog.text
    with pytest.raises(InputError, match="several rows"):
        read_population(file("formats/scb_damaged*"))


@pytest.mark.slow
def test_load():
    load = series.read_hourly(files("sweden/svk/*"), "load")
    assert len(load) == 5 * 8760 + 24
    assert twh(load, 2019).tolist() == approx([10.3, 15.9, 83.0, 23.0], abs=0.05)
    assert twh(load, 2020).tolist() == approx([10.1, 15.7, 80.4, 22.7], abs=0.05)
    assert twh(load, 2021).tolist() == approx([10.7, 15.4, 85.9, 23.9], abs=0.05)
    second = series.read_hourly(file("sweden/nordpool/consumption*"), "load")["SE"]
    assert twh(second, 2020) == approx(132.9, abs=0.05)
    # In summer the two agree only if each is read on its own clock.
    july = load.loc["2020-07"].sum(axis="columns")
    assert max((-1, 0, 1), key=lambda hours: july.corr(second.shift(hours))) == 0


@pytest.mark.parametrize(
    ("carrier", "year", "total"),
    [
        ("hydro", 2017, 64.8),
        ("wind", 2020, 27.6),
        ("nuclear", 2019, 64.5),
        ("thermal", 2021, 8.0),
        ("solar", 2021, 0.64),
    ],
)
@pytest.mark.slow_beyond(1)
def test_generation(carrier, year, total):
    output = series.read_hourly(file(f"sweden/svk/*{year}*"), carrier)
    assert twh(output, year).sum() == approx(total, abs=0.05)


@pytest.mark.slow
def test_prices():
    prices = series.read_prices(files("sweden/entsoe_prices/*"))
    means = prices.groupby(prices.index.year).mean().round(2).to_numpy().tolist()
    assert means == [
        [37.94, 37.94, 38.36, 39.80],
        [14.39, 14.39, 21.19, 25.86],
        [42.49, 42.55, 66.00, 80.52],
    ]
    nord_pool = series.read_prices(
        files("sweden/nordpool/elspot-prices_2020*"), zones=[*prices, "NO3"]
    )
    assert (nord_pool[list(prices)] == prices.loc["2020"]).all(axis=None)
    merged = series.read_prices(file("sweden/neighbour_prices/*"))
    assert ((merged["SE3"] - prices.loc["2021", "SE3"]).abs() > 0.011).sum() <= 2


def test_links():
    links = ["SE1>SE2", "SE2>SE3", "SE3>SE4"]
    paths = files("sweden/nordpool/elspot-capacities*2020*")
    capacity = series.read_hourly(paths, "transfer_capacity", zones=links)
    assert capacity.loc["2020"].mean().tolist() == approx([2983, 6132, 4198], abs=1)
    export = series.read_hourly(
        files("sweden/nordpool/exchange*2019*"), "exchange", zones=["SE>abroad"]
    )
    assert twh(export, 2019).item() == approx(26.5, abs=0.05)


def test_hydro():
    content = weekly.read_reservoirs(files("sweden/nordpool/hydro*"))["SE"] / 1000
    assert [content.min(), content.max()] == approx([5.7, 30.5], abs=0.05)
    inflow = weekly.read_inflow(file("sweden/hydro/*inflows*")).groupby("year").sum() / 1000
    assert inflow.mean().tolist() == approx([20.5, 38.5, 10.9, 1.4], abs=0.05)


def test_temperature():
    days = series.read_daily(file("sweden/weather/*"), "temperature", years=[2021])
    assert [len(days), round(days.mean(), 2), days.min(), days.max()] == [365, 6.37, -14.6, 22.6]


@pytest.mark.slow
def test_grid_and_stations():
    zones = shapes.read_zones(files("sweden/shapes/SE_*"))
    assert len(places.read_sites(file("sweden/grid/buses.csv"), zones, country="SE")) == 220
    lines = grid.read_grid_lines(file("sweden/grid/lines.csv"))
    assert len(lines) == 286
    assert lines["bus1"].isin(grid.read_buses(file("sweden/grid/buses.csv")).index).all()
    assert 2750 < len(places.read_candidates(files("sweden/fuel_stations/*"), zones)) < 2930


def test_plants():
    fleet = plants.read_plants(file("sweden/plants/powerplants_2022*"), country="Sweden")
    assert fleet.groupby("carrier")["capacity_mw"].sum()["nuclear"] == 8617
    assert (fleet["carrier"] == "hydro").sum() == 145
    assert len(plants.read_plants(file("sweden/plants/powerplants_2024*"))) == 496
    built = plants.read_turbines(file("sweden/plants/vind*")).query("status == 'built'")
    assert (len(built), built["capacity_mw"].sum()) == (5510, approx(15_700, abs=50))


def test_population():
    people = read_population(file("sweden/population/population_scb.xlsx"), year=2021)
    assert people.sum() == 10_452_326
    assert set(people.index) == set(shapes.read_shapes(file("sweden/shapes/kommun.parquet")).index)
    assert read_population(file("sweden/population/be0101*")).sum() == 10_551_707
