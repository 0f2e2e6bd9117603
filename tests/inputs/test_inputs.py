import numpy as np
import pandas as pd
import pytest

from h2supply.config.common import Horizon
from h2supply.config.load import load_settings
from h2supply.errors import InputError
from h2supply.inputs import named_series, weather
from h2supply.inputs.calendar import average_year, year_hours
from h2supply.inputs.sites import candidate_sites


def dated(*years):
    hours = pd.DatetimeIndex(np.concatenate([year_hours(year) for year in years]))
    return pd.DataFrame({"year": hours.year, "day": hours.day}, hours, dtype=float)


def test_years_are_averaged_by_calendar_hour_without_the_leap_day():
    year = average_year(dated(2019, 2020, 2021), Horizon(year=2030), "file")
    assert len(year) == 8760
    assert (year["year"] == 2020).all()
    assert (year["day"] == year.index.day).all()


def test_a_leap_study_year_repeats_28_february():
    year = average_year(dated(2021), Horizon(year=2032), "file")
    assert len(year) == 8784
    assert year.at[pd.Timestamp("2032-02-29 05:00"), "day"] == 28


def test_part_of_a_year_serves_only_a_short_horizon():
    january = dated(2021).loc["2021-01"]
    assert len(average_year(january, Horizon(year=2030, days=31), "file")) == 744
    with pytest.raises(InputError, match="file: no year has values for 01 Feb 00:00"):
        average_year(january, Horizon(year=2030), "file")


def test_a_single_turbine_follows_the_cube_of_the_wind():
    curve = load_settings().weather.power_curve.model_copy(update={"spread": 0, "availability": 1})
    output = weather.fleet_output(np.array([2, 6, 12, 24, 26]), curve)
    assert list(output) == pytest.approx([0, (216 - 27) / (1728 - 27), 1, 1, 0])


def test_modelled_series_behave_like_the_real_ones():
    settings = load_settings()
    wind, solar, load, hydro = (
        named_series.hourly(name, ["SE1", "SE3"], settings)
        for name in ("wind", "solar", "load", "hydro")
    )
    assert list(wind.mean()) == pytest.approx([0.35, 0.35], abs=0.002)
    assert solar["SE3"].groupby(solar.index.hour).mean().idxmax() in (11, 12)
    assert load.loc["2030-01", "SE3"].mean() > 1.4 * load.loc["2030-07", "SE3"].mean()
    assert hydro["SE1"].corr(wind.sum(axis=1)) < 0


def test_settings_for_the_users_files_leave_the_bundled_ones_alone():
    theirs = {
        "decimal_mark": ",",
        "delimiter": ";",
        "encoding": "cp1250",
        "sheet": "A",
        "crs": "EPSG:3006",
    }
    plain, changed = load_settings(), load_settings(overrides={"reading": theirs})
    pd.testing.assert_frame_equal(candidate_sites(changed), candidate_sites(plain))
    pd.testing.assert_series_equal(*map(named_series.daily_temperature_c, (changed, plain)))


def test_sites_cover_every_zone():
    sites = candidate_sites(load_settings())
    assert len(sites) == sites.index.nunique() == 222
    assert sites["zone"].value_counts().min() > 15
    assert sites.at["Stockholm", "zone"] == "SE3"
