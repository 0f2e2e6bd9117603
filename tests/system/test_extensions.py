"""The shipped configurations beyond the thesis, on a few days, and the backcast."""

import pandas as pd
import pytest

import runs
from browser import check_for_a_client, needs_chromium, opened
from builders import ROOT, SHARED, needs_shared

pytestmark = [pytest.mark.system, needs_chromium]


def built(folder, name, run):
    shipped = ["--configfile", ROOT / f"config/{name}.yaml"]
    # The year starts in winter, when reservoirs are drawn down.
    lake = ["market={reservoirs: {hydro: {end_level: 0.63}}}"] if "realistic" in name else []
    runs.snakemake(folder, "all", "-j2", *shipped, "--config", "horizon={days: 5}", *lake)
    results = folder / "results" / run
    return results, pd.read_csv(results / "summary.csv", index_col="scenario")


def test_feedback(tmp_path):
    results, summary = built(tmp_path, "feedback", "sweden-feedback")
    rounds = pd.read_csv(results / "flexible/rounds.csv")
    flexible = summary.loc["flexible"]
    assert summary.at["one-pass", "feedback"] == "one pass"
    assert (flexible["feedback"] == "converged") == rounds["converged"].iloc[-1]
    assert flexible["cost_eur_per_kg"] == pytest.approx(
        rounds.at[rounds["gap"].idxmin(), "cost_resulting_eur_per_kg"]
    )
    with opened(results / "report.html", 360) as page:
        assert "flexible: cost in EUR/kg" in page.inner_text("main")


def test_storage(tmp_path):
    results, summary = built(tmp_path, "storage", "sweden-storage")
    for name in ("gas", "liquid", "onsite"):
        stored = summary.loc[f"{name}-storage"]
        assert (
            stored["cost_eur_per_kg"] * (1 - stored["gap"])
            <= summary.at[name, "cost_eur_per_kg"] + 1e-9
        )
        assert len(pd.read_csv(results / f"{name}-storage/storage.csv")) == 5
    with opened(results / "report.html", 360) as page:
        assert "Hydrogen in all tanks" in page.inner_text("main")


def test_the_realistic_market(tmp_path):
    results, _ = built(tmp_path, "realistic-2030", "sweden-realistic")
    zones = pd.read_csv(results / "market/zones.csv").sum(numeric_only=True)
    made_twh = pd.read_csv(results / "market/generation.csv")["energy_twh"].sum()
    assert made_twh + zones["import_twh"] - zones["export_twh"] == pytest.approx(zones["load_twh"])
    with opened(results / "report.html", 360) as page:
        assert "A mean of 45 EUR/MWh" in page.inner_text("main")


def test_planning(tmp_path):
    results, summary = built(tmp_path, "planning", "sweden-planning")
    cost, mixed = summary["cost_eur_per_kg"], summary.loc["mixed"]
    assert (
        cost["mixed"] * (1 - mixed["gap"]) <= cost[["onsite", "gas", "liquid", "lohc"]].min() + 1e-9
    )
    bound = cost * (1 - summary["gap"])
    assert bound["monthly-wind"] <= cost["hourly-wind"] + 1e-9
    # Only a plan under a rule has PPAs, and in these winter days they are below the market price.
    gain = -min(summary.at["monthly-hydro", "rcc_eur_per_kg"], 0)
    assert bound["no-rule"] <= cost["monthly-hydro"] + gain + 1e-9
    assert mixed["gate_cost_eur_per_kg"] < mixed["cheapest_station_eur_per_kg"] < cost["mixed"]
    assert set(pd.read_csv(results / "lohc/links.csv")["mode"]) == {"lohc"}
    with opened(results / "report.html", 360) as page:
        assert "At the plant gate" in page.text_content("main")
        for text in (
            f"{mixed['stations']} by LOHC trailer",
            "Against the 109 stations of rule-of-thumb",
            "AFIR costs",
            "Does it pay?",
            "How sure is that?",
            "Assumed exempt",
        ):
            assert text in page.text_content("main")
        assert page.locator("#map .road").count() == 1
        assert all(
            words in page.inner_text("#answer") for words in ("MW electrolyser", "Stand-ins")
        )
        assert all(unit in page.inner_text("#map-sizes") for unit in ("MW", "kg a day"))
    check_for_a_client(results / "report.html")


@needs_shared
def test_the_backcast(tmp_path):
    runs.snakemake(tmp_path, "backcast", "-j2", "--config", f"data_dir={SHARED / 'data/sweden'}")
    summary = pd.read_csv(
        tmp_path / "results/backcast/summary.csv", index_col=["model", "year", "zone"]
    ).sort_index()
    assert len(summary) == 8 * 2 * 4
    assert summary.at[("neighbour", 2020, "SE3"), "mean_observed"] == pytest.approx(21.19, abs=0.01)
    assert (summary.loc["realistic", "mae"] < summary.loc["merit-order", "mae"]).all()
    with opened(tmp_path / "results/backcast/report.html", 360) as page:
        assert "2019, untouched" in page.inner_text("main")
