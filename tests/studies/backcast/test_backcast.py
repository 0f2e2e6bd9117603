import numpy as np
import pandas as pd
import pytest

from builders import SHARED, hours, needs_shared
from h2supply.config.load import load_config
from h2supply.config.region import Regression
from h2supply.errors import InputError
from h2supply.studies.backcast.observations import fitted, market_series, water_balance
from h2supply.studies.backcast.report import verdicts, write_backcast
from h2supply.studies.backcast.score import median_baselines, scores, with_baseline
from h2supply.studies.backcast.settings import (
    FURTHER_RUNS,
    SERIES,
    Backcast,
    fitted_shapes,
    model_settings,
)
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
@pytest.mark.slow
def test_the_series_of_2020():
    config = load_config(overrides={"data_dir": str(SHARED / "data/sweden")})
    zones = config.base.region.zones
    series = market_series(config.study("backcast", Backcast), 2020, zones, config.base.reading)
    assert set(series) == set(SERIES)
    assert not set(series["neighbour_prices"]) & {*zones, "SYS"}
    assert (series["neighbour_means"] == series["neighbour_prices"].mean()).all(axis=None)
    stored_twh = 33.2 * (series["level"]["SE1"].iloc[-1] - series["level"]["SE1"].iloc[0])
    assert series["inflow"].sum().sum() / 1e6 == pytest.approx(72.1 + stored_twh, abs=0.3)


def test_a_model_with_neighbours_runs_again_at_their_yearly_means():
    config = load_config()
    backcast = config.study("backcast", Backcast)
    assert backcast.runs == ["merit-order", *(f"realistic{end}" for end in (*FURTHER_RUNS, ""))]
    hourly, means = (
        set(stages.market(model_settings(config, backcast, run, 2019, "prepared")).paths)
        for run in ("realistic", "realistic-yearly-means")
    )
    assert hourly - means == {"prepared/neighbour_prices.csv"}
    assert means - hourly == {"prepared/neighbour_means.csv"}


@pytest.mark.slow
def test_the_report_leads_with_the_run_at_yearly_means_and_the_median(tmp_path):
    def by_year(**columns):
        hourly = {name: values * 12 for name, values in columns.items()}
        return {year: pd.DataFrame(hourly, hours(2, f"{year}-01-01")) for year in (2019, 2020)}

    observed = by_year(Z=[10.0, 20, 30, 40])
    abroad = by_year(A=[10.0, 20, 30, 0], B=[12.0, 22, 32, 42], C=[90.0] * 4)
    modelled = {
        "mine-yearly-means": by_year(Z=[17.0, 27, 37, 47]),
        "mine": by_year(Z=[13.0, 23, 33, 43]),
    } | median_baselines(observed, abroad)
    assert set(modelled["median-yearly-means"][2019]["Z"]) == {27}
    modelled, best = with_baseline(modelled, observed, abroad, 2020)
    summary = scores(modelled, observed)
    write_backcast(tmp_path, summary, modelled, observed, best, 2020, abroad)
    page = " ".join((tmp_path / "report.html").read_text(encoding="utf-8").split())
    said = ["of 2019 by 7.00 EUR/MWh", "it misses by 3.00.", "in 75% of", "misses by 2.00 EUR/MWh"]
    assert [page.index(words) for words in said] == sorted(map(page.index, said))
    # 7 beats the flat baseline's 10, and 3 does not beat the median's 2.
    beats = verdicts(summary)["tally"].set_index("Model")["Smaller error than the baseline"]
    assert (set(beats["mine-yearly-means"]), set(beats["mine"])) == ({"1 of 1"}, {"0 of 1"})


def test_the_fitted_runs_know_a_neighbour_s_mean_or_its_curve_but_not_its_hours():
    config = load_config()
    shapes = fitted_shapes(config, config.study("backcast", Backcast))
    assert set(shapes) == set(config.study("backcast", Backcast).neighbours)
    index, rng = hours(7), np.random.default_rng(0)
    series = {
        n: pd.DataFrame(rng.uniform(1, 9, (168, 3)), index, ["SE2", "SE3", "SE4"])
        for n in ("wind", "load", "solar")
    }
    prices = pd.DataFrame({"DK1": rng.uniform(0, 99, 168)}, index)
    found, shuffled = (
        fitted(series | {"neighbour_prices": table}, {"DK1": Regression(**shapes["DK1"])})
        for table in (prices, prices[::-1].set_axis(index))
    )
    for name, table in found.items():
        assert table.to_numpy() == pytest.approx(shuffled[name].to_numpy())
        assert table["DK1"].mean() == pytest.approx(prices["DK1"].mean())
        assert table["DK1"].corr(series["wind"]["SE4"]) < -0.3
    assert sorted(found["neighbour_order"]["DK1"]) == sorted(prices["DK1"])
