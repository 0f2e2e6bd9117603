"""The business case, the check and the report of a stored build-out with foresight."""

import shutil

import pandas as pd
import pytest

import h2supply
from browser import needs_chromium, opened
from builders import ROOT
from h2supply import files
from h2supply.errors import SolveError

STORED = ROOT / "tests/stored/4/foresight"
PRICE = 8


@pytest.fixture(scope="module")
def build_out():
    return h2supply.load(STORED)


@pytest.fixture(scope="module")
def case(build_out):
    return h2supply.business_case(build_out, PRICE)


def test_the_expected_npv_is_the_present_revenue_less_the_present_cost_of_supply(build_out, case):
    steps = build_out.steps
    weight = steps["probability"] * steps["present_eur"] / steps["total_eur_per_year"]
    margin_eur = 1000 * steps["sold_t_per_year"] * (PRICE - steps["cost_eur_per_kg"])
    assert case.expected_npv_eur == pytest.approx(weight @ margin_eur)
    by_future = case.cash_flow["discounted_eur"].groupby("future").sum()
    assert case.expected_npv_eur == pytest.approx(by_future @ build_out.probabilities)
    assert case.ranking["present_margin_eur"].sum() == pytest.approx(case.expected_npv_eur)


def test_support_is_what_each_station_lacks_and_ranks_them(build_out, case):
    stations = case.station_support
    for key, result in build_out.results.items():
        assert stations.loc[key, "cost_eur"].sum() == pytest.approx(
            result.summary["cost_eur_per_year"]
        )
    lacking = (stations["cost_eur"] - PRICE * stations["sold_kg"]).clip(lower=0)
    assert list(stations["support_eur"]) == pytest.approx(list(lacking))
    assert 0 < (lacking > 0).mean() < 1
    yearly = case.support
    assert list(yearly.loc["slow"].index) == list(range(2030, 2041))
    assert yearly.at[("slow", 2032), "support_eur"] == pytest.approx(lacking["slow", 2030].sum())
    assert (yearly["pooled_support_eur"] <= yearly["support_eur"] + 1).all()
    discount = 1.08 ** (2029.0 - yearly.index.get_level_values("year"))
    present = (yearly["support_eur"] * discount).groupby("future").sum()
    assert case.expected_present_support_eur == pytest.approx(present @ build_out.probabilities)
    assert case.ranking["present_support_eur"].is_monotonic_increasing


def swap_in_a_later_step(folder):
    shutil.rmtree(folder / "fast/2030")
    shutil.copytree(folder / "fast/2033", folder / "fast/2030")


def take_another_futures_step(folder):
    shutil.rmtree(folder / "slow/2033")
    shutil.copytree(folder / "fast/2033", folder / "slow/2033")
    steps = pd.read_csv(folder / "steps.csv")
    steps.loc[1, "total_eur_per_year"] = steps.loc[3, "total_eur_per_year"]
    steps.to_csv(folder / "steps.csv", index=False)


def understate(folder):
    summary = files.read_json(folder / "foresight.json")
    files.write_json(
        summary | {"expected_present_eur": 0.999 * summary["expected_present_eur"]},
        folder / "foresight.json",
    )


@pytest.mark.slow_beyond(1)
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (swap_in_a_later_step, "have the same plants and stations in 2030"),
        (take_another_futures_step, "the build-out costs what it says"),
        (understate, "the build-out costs what it says"),
    ],
)
def test_the_check_reads_the_files(fault, message, tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    fault(tmp_path)
    with pytest.raises(SolveError, match=message):
        h2supply.load(tmp_path).check()


@pytest.mark.slow
def test_the_stored_build_out_passes_the_check_and_its_steps_are_plans(build_out, tmp_path):
    build_out.check()
    step = build_out.plan("slow", 2030)
    assert "No bound is proven" in repr(step)
    tried = h2supply.evaluate(step, files.read_series(step.input("prices.csv"))).years.iloc[0]
    assert tried["cost_eur_per_kg"] == pytest.approx(step.cost_eur_per_kg)
    assert h2supply.write_report(step, out=tmp_path).is_file()
    with pytest.raises(h2supply.InputError, match=r"is a whole build-out\. Name one of its steps"):
        h2supply.uncertainty(STORED)


@pytest.mark.slow
@needs_chromium
def test_the_report_leads_with_the_first_step_and_maps_each_future_and_year(build_out, tmp_path):
    h2supply.business_case(build_out, PRICE, out=tmp_path)
    first = build_out.steps.loc["slow", 2030]
    committed = (first["electrolysers_eur"] + first["conversion_eur"] + first["stations_eur"]) / 1e6
    with opened(tmp_path / "report.html") as page:
        assert (
            f"build {first['added_mw']:.1f} MW and {first['stations']:.0f} station"
            in page.inner_text("h1")
        )
        assert f"for {committed:.1f} M EUR" in page.inner_text("h1")
        for future, year in build_out.steps.index:
            page.select_option("#map-future", future)
            page.select_option("#map-year", str(year))
            cost = build_out.steps.at[(future, year), "cost_eur_per_kg"]
            assert page.inner_text("#map-facts").startswith(f"{cost:.2f} EUR/kg")
        assert "2030: " in page.inner_text("#station-years")
