"""Draws: each equals `solve` and `evaluate`, none is dropped, and a stopped run goes on."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.stats import triang

import h2supply
import runs
from browser import needs_chromium, opened
from builders import ROOT, planning_tables, wind_for
from h2supply import files
from h2supply.appraisal.draws import Study
from h2supply.appraisal.findings import percentiles
from h2supply.config.load import load_config, load_settings
from h2supply.errors import InputError
from industry import industry_tables

SITES, STATIONS, PRICES, PROFILE = planning_tables(0, 3, 4)
TABLES = {"sites": SITES, "stations": STATIONS, "prices": PRICES, "profile": PROFILE}
INVESTMENT = "supply.electrolyser.investment_eur_per_kw"


def solve(**changes):
    usual = {"design": "mixed", "carrier": "gas", "use": "planning", "gap": 1e-6}
    return h2supply.solve(**TABLES | usual | changes)


@pytest.fixture(scope="module")
def plan():
    return solve()


def one_draw(plan, values, **more):
    study = Study(
        plan, load_settings(overrides={"uncertainty.ranges": values, "solver.gap": 1e-6} | more)
    )
    return next(study.draws([0]))


@pytest.mark.slow
def test_a_range_of_one_value_gives_the_plans_own_cost_and_no_regret(plan):
    found = h2supply.uncertainty(plan, draws=2, ranges={INVESTMENT: [1886] * 3}, price=12)
    assert list(found.draws["plan_eur_per_kg"]) == pytest.approx([plan.cost_eur_per_kg] * 2)
    assert list(found.draws["regret"]) == pytest.approx([0, 0], abs=1e-8)
    assert found.summary["npv_eur"]["p50"] == pytest.approx(
        h2supply.business_case(plan, 12).npv_eur
    )
    assert (found.plants["share_of_draws"] == 1).all()


def test_a_draw_of_prices_and_sales_equals_evaluate(plan):
    row = one_draw(plan, {"demand.scale": 0.6, "prices.scale": 1.7})
    tried = h2supply.evaluate(plan, 1.7 * PRICES, demand_scale=0.6).years.iloc[0]
    found = [row[key] for key in ("plan_eur_per_kg", "best_eur_per_kg", "regret")]
    assert found == pytest.approx(list(tried[["cost_eur_per_kg", "best_eur_per_kg", "regret"]]))
    assert row["regret"] > 0.01


@pytest.mark.slow
def test_a_draw_of_costs_pays_for_the_same_plants_anew_and_its_best_is_solves(plan):
    values = {INVESTMENT: 3772, "supply.transport.detour_factor": 1.3}
    more = one_draw(plan, values)["plan_eur_per_kg"] - plan.cost_eur_per_kg
    assert more == pytest.approx(plan.components_eur_per_kg["PCC"])
    values |= {
        "finance.wacc": 0.03,
        "supply.transport.detour_factor": 2,
        "supply.price_factors.A": 2,
    }
    values |= {"supply.central.max_mw": 9, "supply.transport.max_driving_h": 1}
    row = one_draw(plan, values)
    assert row["status"] == "met"
    assert row["best_eur_per_kg"] == pytest.approx(solve(**values).cost_eur_per_kg, rel=1e-5)


@pytest.mark.slow
def test_it_sells_no_more_than_it_was_planned_for(plan):
    row = one_draw(plan, {"demand.scale": 1.5})
    assert (row["status"], row["plan_eur_per_kg"]) == (
        "sold out",
        pytest.approx(plan.cost_eur_per_kg),
    )
    assert row["unmet_kg"] == pytest.approx(STATIONS["demand_kg_per_day"].sum())
    grown = STATIONS.assign(demand_kg_per_day=1.5 * STATIONS["demand_kg_per_day"])
    assert row["best_eur_per_kg"] == pytest.approx(solve(stations=grown).cost_eur_per_kg, rel=1e-5)


@pytest.mark.slow
def test_with_works_tanks_contracts_and_files_of_prices(tmp_path):
    _, industry = industry_tables(0)
    files.write_series(wind_for([0, 0, PRICES], 0), tmp_path / "wind.csv", 1)
    files.write_series(other := PRICES + 5, tmp_path / "other.csv", 1)
    wind = {"availability": str(tmp_path / "wind.csv"), "price_eur_per_mwh": 150}
    rule = {"matching": "monthly", "contracts": {"wind": wind}, "cheap_eur_per_mwh": -1e3}
    more = {"works": industry.works, "sources": industry.sources}
    more["supply"] = {"renewable": rule, "storage": {"enabled": True}}
    both = solve(**more)
    row = one_draw(both, {}, **{"uncertainty.prices": str(tmp_path / "other.csv")})
    tried, best = h2supply.evaluate(both, other).years.iloc[0], solve(prices=other, **more)
    assert row["prices"] == "other.csv"
    for prefix, part in zip(("", "works_"), best.parts, strict=True):
        assert row[f"{prefix}plan_eur_per_kg"] == pytest.approx(tried[f"{prefix}cost_eur_per_kg"])
        assert row[f"{prefix}best_eur_per_kg"] == pytest.approx(part.cost_eur_per_kg, rel=1e-5)


def test_the_sample_is_a_latin_hypercube_of_triangles(plan):
    def sample(**changes):
        terms = {
            "draws": 40,
            "ranges": {INVESTMENT: [1000, 1500, 3000], "finance.wacc": [0, 0, 0.1]},
        }
        terms |= {"prices": ["a.csv", "b.csv"]} | changes
        return Study(plan, load_settings(overrides={"uncertainty": terms})).sample

    found = sample()
    assert sorted((40 * triang.cdf(found[INVESTMENT], 0.25, 1000, 2000)).astype(int)) == [
        *range(40)
    ]
    assert found["prices"].value_counts().to_dict() == {"a.csv": 20, "b.csv": 20}
    assert found.equals(
        sample(ranges={"finance": {"wacc": [0, 0, 0.1]}, INVESTMENT: [1000, 1500, 3000]})
    )
    assert not found.equals(sample(seed=2))


@pytest.mark.slow
def test_draws_that_fail_are_counted_as_the_worst(plan, caplog):
    found = h2supply.uncertainty(
        plan, draws=5, ranges={"supply.electrolyser.kwh_per_kg": [50, 50, 3000]}
    )
    counts = found.summary["counts"]
    assert (len(found.draws), sum(counts.values())) == (5, 5)
    assert counts["unmet"] and counts["no plan"]
    assert found.summary["plan_eur_per_kg"]["p90"] is None
    assert "leave demand unmet" in caplog.text
    assert "cannot meet the demand" in repr(found)
    values = pd.Series([*range(10), np.nan])
    assert percentiles(values) == {"p10": 1, "p50": 5, "p90": 9}
    assert percentiles(values, is_gain=True) == {"p10": 0, "p50": 4, "p90": 8}


@pytest.mark.slow
def test_the_table_is_the_same_on_any_cores_and_after_a_stop(tmp_path, plan, monkeypatch):
    terms, asked, real = {"draws": 6, "batch": 2, "price": 12}, [], Study.draws
    h2supply.uncertainty(plan, cores=2, out=tmp_path / "two", **terms)

    def stopping(study, numbers):
        asked.append(numbers[0])
        if asked == [0, 2, 4]:
            raise KeyboardInterrupt
        return real(study, numbers)

    monkeypatch.setattr(Study, "draws", stopping)
    with pytest.raises(KeyboardInterrupt):
        h2supply.uncertainty(plan, cores=1, out=tmp_path / "one", **terms)
    h2supply.uncertainty(plan, cores=1, out=tmp_path / "one", **terms)
    assert asked == [0, 2, 4, 4]
    assert len({(tmp_path / name / "draws.csv").read_bytes() for name in ("one", "two")}) == 1
    assert not list((tmp_path / "one").glob("batches*"))


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({"finance.wac": [0, 0, 0.1]}, "finance.wac is unknown. Did you mean 'finance.wacc'"),
        ({"supply.design": [1, 2, 3]}, "is no number"),
        ({"finance.wacc": [0.1, 0.05, 0.2]}, "out of order"),
        ({"finance.wacc": [0.1, 0.2]}, "needs the least, the likeliest and the most"),
        ({"finance.wacc": [0.1, 0.2, 1.2]}, "finance.wacc: must be less than 1"),
        ({"demand.scale": [0, 1, 1]}, "demand.scale: must be greater than 0"),
        ({"supply.roads.max_gap_km": [1, 1, 2]}, "settled in the plan"),
        ({"supply.price_factors.SE9": [1, 1, 2]}, "SE9"),
    ],
)
def test_a_bad_range_is_named(plan, ranges, message):
    with pytest.raises(InputError, match=message):
        h2supply.uncertainty(plan, ranges=ranges)


def test_the_workflow_refuses_one_before_any_job_and_so_is_a_plan_of_format_1():
    with pytest.raises(InputError, match="wac is unknown"):
        load_config(overrides={"use": "planning", "uncertainty.ranges": {"finance.wac": 0.1}})
    with pytest.raises(InputError, match="is of format 1"):
        h2supply.uncertainty(ROOT / "tests/stored/1/result")


@needs_chromium
@pytest.mark.slow
def test_through_the_dag_with_a_pathway(tmp_path):
    changes = {
        "use": ["planning", "flat"],
        "supply": {"design": "mixed", "carrier": "gas"},
        "business": {"price_eur_per_kg": 12},
        "scenarios": {"best": {"uncertainty": {"draws": 4, "batch": 2}}},
        "pathway": {2030: {}, 2035: {"demand.scale": 0.4}},
    }
    folder = runs.small_study(tmp_path, **changes)
    assert runs.pending(folder, "all")["draws"] == 2
    runs.snakemake(folder, "-j2", "all")
    results = folder / "results/sweden"
    direct = h2supply.uncertainty(results / "best", draws=4, price=12)
    assert (results / "best/uncertainty/draws.csv").read_bytes() == (
        direct.folder / "draws.csv"
    ).read_bytes()
    whole = files.read_json(results / "business/business.json")
    assert whole["npv_eur"] == pytest.approx(h2supply.business_case(results, 12).npv_eur)
    with opened(results / "report.html") as page:
        assert page.locator("#map .kept").count() == (direct.plants["kind"] == "central").sum() > 0
        assert "For the pathway" in page.inner_text("main")
        assert "loses money too often for any plant to be called safe" in page.inner_text("#safe")
    runs.small_study(tmp_path, **changes | {"business": {"price_eur_per_kg": 11}})
    assert "supply" not in runs.pending(folder, "all")


@pytest.mark.slow
def test_a_script_needs_no_guard_and_no_worker_outlives_the_call(tmp_path, plan):
    script = f"""
import h2supply, psutil
print("started")
h2supply.uncertainty({str(plan.folder)!r}, draws=2, batch=1, cores=2)
print(sum("resource_tracker" not in str(p.cmdline()) for p in psutil.Process().children()))
"""
    (tmp_path / "mine.py").write_text(script)
    ran = subprocess.run([sys.executable, "mine.py"], cwd=tmp_path, capture_output=True, text=True)
    assert ran.stdout.split() == ["started", "0"], ran.stderr
    assert "leaked" not in ran.stderr
