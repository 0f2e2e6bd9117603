import pandas as pd
import pytest

from builders import SHARED, hours, needs_shared
from h2supply.config.load import load_config
from h2supply.errors import InputError
from h2supply.studies.backcast.observations import market_series, water_balance
from h2supply.studies.backcast.score import scores, with_baseline
from h2supply.studies.backcast.settings import SERIES, Backcast, model_settings
from h2supply.workflow import stages


def test_inflow_is_output_plus_the_rise_in_content():
    output_mw = pd.Series([500.0, 1500.0] * 12 * 16, hours(16, "2020-01-05"))
    weeks = pd.MultiIndex.from_tuples([(2020, 2), (2020, 3), (2020, 4)])
    inflow_mw, content_mwh = water_balance(pd.Series([1000, 1168, 1084], weeks), output_mw)
    assert list(inflow_mw[["2020-01-05", "2020-01-09", "2020-01-15"]]) == pytest.approx(
        [2000, 2000, 500]
    )
    at = ["2020-01-05 00:00", "2020-01-06 01:00", "2020-01-20 00:00"]
    assert list(content_mwh[at]) == pytest.approx([976_000, 1_001_000, 1_084_000])


def test_the_baseline_is_chosen_on_the_calibration_year_alone():
    observed = {year: pd.DataFrame({"Z": [10.0, 20, 30]}) for year in (2019, 2020)}
    near, far = [11.0, 21, 31], [30.0, 20, 10]
    neighbours = {
        2019: pd.DataFrame({"A": far, "B": near}),
        2020: pd.DataFrame({"A": near, "B": far}),
    }
    modelled, best = with_baseline({}, observed, neighbours, 2020)
    table = scores(modelled, observed)
    assert best == {"Z": "A"}
    assert list(table) == [
        "year",
        "zone",
        "model",
        "mean_modelled",
        "mean_observed",
        "mae",
        "correlation",
    ]
    assert table.round(2).to_numpy().tolist() == [
        [2019, "Z", "neighbour", 20, 20, 13.33, -1],
        [2020, "Z", "neighbour", 21, 20, 1, 1],
    ]


@pytest.mark.parametrize("model", ["merit-order", "realistic"])
def test_no_market_is_given_the_observed_prices(model):
    config = load_config()
    settings = model_settings(config, config.study("backcast", Backcast), model, 2019, "prepared")
    tables = {path for path in stages.market(settings).paths if not path.endswith(".geojson")}
    assert "prepared/load.csv" in tables
    assert tables <= {f"prepared/{name}.csv" for name in SERIES}
    assert "observed" not in SERIES


def test_a_zone_cannot_be_its_own_neighbour():
    config = load_config(overrides={"backcast.neighbours": ["FI", "SE3"]})
    with pytest.raises(InputError, match="the price of SE3 is what the market must find"):
        model_settings(config, config.study("backcast", Backcast), "realistic", 2019, "prepared")


@needs_shared
def test_the_series_of_2020():
    config = load_config(overrides={"data_dir": str(SHARED / "data/sweden")})
    zones = config.base.region.zones
    series = market_series(config.study("backcast", Backcast), 2020, zones, config.base.reading)
    assert set(series) == set(SERIES)
    assert not set(series["neighbour_prices"]) & {*zones, "SYS"}
    stored_twh = 33.2 * (series["level"]["SE1"].iloc[-1] - series["level"]["SE1"].iloc[0])
    assert series["inflow"].sum().sum() / 1e6 == pytest.approx(72.1 + stored_twh, abs=0.3)
