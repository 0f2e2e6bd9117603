import pandas as pd
import pytest

from h2supply.config.load import load_config, load_settings
from h2supply.demand import volume
from h2supply.demand.stage import build_demand
from h2supply.errors import InputError
from h2supply.siting import thesis


def test_yearly_demand():
    tonnes = volume.yearly_kg(load_settings().demand) / 1000
    assert (round(tonnes["trucks"]), round(tonnes["cars"]), round(tonnes.sum(), 1)) == (
        23276,
        7186,
        30462.6,
    )


@pytest.mark.parametrize(
    ("count", "scale", "expected"), [(None, 1, 84), (90, 1.25, 113), (90, 1.1, 99)]
)
def test_station_count(count, scale, expected):
    demand = load_settings(
        overrides={"demand": {"scale": scale, "stations": {"count": count}}}
    ).demand
    assert volume.station_count(demand, 83_459 * scale, 1000) == expected


def test_largest_remainder():
    assert list(volume.apportion(10, pd.Series([46, 34, 15, 5]))) == [5, 3, 2, 0]


def test_seasonal_factors_follow_the_polynomial():
    factors = volume.seasonal_factors(pd.Series([0.0, 10.0]), load_settings().demand.seasonal)
    assert factors[1] / factors[0] == pytest.approx(0.99654 / 1.0397)
    assert factors.mean() == pytest.approx(1)


def test_a_peak_that_days_alike_cannot_have_is_named(caplog):
    seasonal = load_config().scenarios["mixed-seasonal"].demand.seasonal
    assert list(volume.seasonal_factors(pd.Series([5.0, 5.0]), seasonal)) == [1, 1]
    assert "peak_to_mean: ignored" in caplog.text


def test_the_printed_coefficient_is_refused():
    printed = {"demand.seasonal.coefficients": [1.0397, -6.84e-2, 2.14e-4, 3.84e-6]}
    with pytest.raises(InputError, match=r"not positive at 20\.0"):
        volume.seasonal_factors(
            pd.Series([0.0, 20.0]), load_settings(overrides=printed).demand.seasonal
        )


ROAD = pd.DataFrame(
    {"lat": [59.0, 59.1, 59.5, 60.0, 62.0], "lon": 15.0, "highway_km": [0, 0.1, 0.2, 0.3, 40]},
    index=list("abcde"),
)


@pytest.mark.parametrize(
    ("count", "chosen"), [(1, "a"), (2, "ad"), (3, "acd"), (4, "abcd"), (5, "abcde")]
)
def test_highway_stations_keep_as_far_apart_as_they_can(count, chosen):
    assert thesis.along_highways(ROAD, count, max_km=5) == list(chosen)


def test_car_stations_go_to_the_most_populous_municipalities_first():
    candidates = ROAD.assign(municipality=["small", "small", "large", "large", "tiny"])
    municipalities = pd.DataFrame(
        {"lat": [59.0, 60.0, 62.0], "lon": 15.0, "population": [5, 9, 1]},
        ["small", "large", "tiny"],
    )
    assert thesis.in_municipalities(candidates, municipalities, 4) == ["d", "a", "e", "c"]


@pytest.mark.parametrize(
    ("profile", "count", "peak", "for_cars"), [("flat", 90, 1, 21), ("seasonal", 109, 1.28, 26)]
)
@pytest.mark.slow_beyond(1)
def test_the_bundled_stations(profile, count, peak, for_cars, caplog):
    caplog.set_level("INFO", "h2supply")
    demand = build_demand(load_config().scenarios[f"mixed-{profile}"], 1000)
    stations = demand.stations
    assert len(stations) == stations.index.nunique() == count
    assert stations["demand_kg_per_day"].sum() * 365 == pytest.approx(30_462_570)
    assert (stations["siting"] == "municipality").sum() == for_cars
    assert (demand.factors.mean(), demand.factors.max()) == pytest.approx((1, peak))
    assert stations["county"].value_counts().to_dict() == demand.counties["stations"].to_dict()
    assert list(stations.loc[["Stockholm", "Malmö"], "zone"]) == ["SE3", "SE4"]
    assert "within 5 km of a highway in Gotlands län, so 1 of" in caplog.text
