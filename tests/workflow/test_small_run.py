"""One small run of the whole DAG: what it built, and what would be built again."""

import os
from contextlib import contextmanager

import pandas as pd
import pytest
import yaml

import runs
from browser import needs_chromium, opened
from h2supply import files
from h2supply.supply.results.result import Result

pytestmark = pytest.mark.slow

SUMMARIES = {"summary": 1, "report_page": 1}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = runs.small_study(runs.copy_of_checkout(tmp_path_factory.mktemp("run") / "a b"))
    return folder, runs.snakemake(folder, "all", "-j2").stdout


@pytest.fixture
def folder(built):
    return built[0]


@pytest.fixture
def results(folder):
    return folder / "results/sweden"


@contextmanager
def edited(path, text):
    before, stat = path.read_bytes(), path.stat()
    path.write_text(text, encoding="utf-8")
    try:
        yield
    finally:
        path.write_bytes(before)
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


def appended(path, line):
    return edited(path, f"{path.read_text(encoding='utf-8')}{line}\n")


def test_the_terminal_ends_with_the_costs_and_where_the_results_are(built, results):
    ending = built[1].splitlines()[-6:]
    cost = Result(results / "liquid").cost_eur_per_kg
    assert ending[1].split()[:2] == ["liquid", f"{cost:.3f}"]
    assert ending[-2].startswith("Stand-ins: ")
    assert str(results) in ending[-1]


def test_the_results_add_up(results):
    summary = pd.read_csv(results / "summary.csv", index_col="scenario")
    before = files.read_series(results / "market/prices.csv")
    generated = pd.read_csv(results / "market/generation.csv")["energy_twh"].sum()
    assert generated == pytest.approx(pd.read_csv(results / "market/zones.csv")["load_twh"].sum())
    for name, row in summary.iterrows():
        result = Result(results / name)
        assert row.filter(regex="^[pcst][co]c_").sum() == pytest.approx(row["cost_eur_per_kg"])
        assert row["gap"] <= 0.001
        assert result.series("production").sum().sum() == pytest.approx(0.2 * 30_462_570 * 3 / 365)
        change = (result.series("prices") - before).mean()
        assert row["price_change_SE3_eur_per_mwh"] == pytest.approx(change["SE3"], abs=1e-8)
        assert (results / f"figures/map-{name}.png").stat().st_size > 10_000
    assert {"=1+1", "</script><b>Å", "007", "NA"} >= set(Result(results / "liquid").plants.index)


@needs_chromium
@pytest.mark.parametrize("width", [1200, 360])
def test_the_report_works_offline_and_keeps_names_as_text(results, width):
    with opened(results / "report.html", width) as page:
        assert "onsite is cheapest" in page.inner_text("h1")
        assert "stand-in" in page.inner_text("main")
        assert page.locator("#map .onsite").count() == 22
        page.select_option("#map-scenario", "liquid")
        assert page.locator("#map .route").count() == 22
        page.locator('#map .central[aria-label^="</script><b>Å"]').dispatch_event("mouseover")
        assert page.inner_text("#map .tip").startswith("</script><b>Å\nCentral plant in SE3")
        assert "under the thesis's assumptions" in page.inner_text("h1")


def test_snakemakes_own_report_has_the_captions(folder):
    runs.snakemake(folder, "--report", "snakemake.html")
    assert "truck routes of liquid" in (folder / "snakemake.html").read_text(encoding="utf-8")


def test_a_second_run_has_nothing_to_do(folder):
    assert "Nothing to be done" in runs.snakemake(folder, "all", "-j2").stdout


def test_a_scenarios_setting_reruns_that_scenario_and_the_summaries(folder):
    scenarios = runs.SMALL["scenarios"]
    changed = scenarios | {"onsite": scenarios["onsite"] | {"finance": {"wacc": 0.08}}}
    with edited(folder / "config.yaml", yaml.safe_dump(runs.SMALL | {"scenarios": changed})):
        jobs = runs.pending(folder)
    assert jobs == {"supply": 1, "feedback": 1, "maps": 1, "figures": 1, **SUMMARIES}


def test_an_input_file_reruns_what_depends_on_it(folder):
    with appended(folder / "sites.csv", "Gävle,60.7,17.1"):
        jobs = runs.pending(folder)
    assert (jobs["sites"], jobs["supply"], jobs["market"], jobs["demand"]) == (1, 2, 0, 0)


@pytest.mark.parametrize(
    ("file", "first", "spared"),
    [
        ("facility_location/relaxation.py", "supply", ["sites", "demand", "market"]),
        ("market/dispatch.py", "market", ["sites", "demand"]),
        ("report/style.py", "figures", ["market", "supply", "feedback", "summary"]),
        ("report/templates/map.js", "report_page", ["market", "supply", "feedback", "figures"]),
    ],
)
def test_library_code_reruns_the_rules_that_use_it(folder, file, first, spared):
    with appended(folder / "src/h2supply" / file, ""):
        jobs = runs.pending(folder)
    assert jobs[first] > 0
    assert not any(jobs[rule] for rule in spared)
