"""Snakemake's own options, and what its jobs ask a cluster for."""

import os
import re
import sys

import pandas as pd
import pytest

import runs
from builders import ROOT
from h2supply.config.common import Solver
from h2supply.workflow import runtime


@pytest.mark.slow
def test_a_run_that_stops_early_with_dotted_settings_and_a_target_after_dashes(tmp_path):
    (old := tmp_path / "results/sweden/summary.csv").parent.mkdir(parents=True)
    old.write_text("scenario,cost_eur_per_kg\nolder-run,9.999\n")
    words = "run --config sites.count=5 demand.stations.count=200 --until sites -- all"
    printed = runs.run(
        [sys.executable, "-c", "from h2supply.cli.main import main; main()", *words.split()],
        tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT / "src")},
    ).stdout
    assert len(pd.read_csv(tmp_path / "resources/sweden/sites/sites.csv")) == 5
    assert "Warning: demand.stations.count: ignored" in printed
    assert not re.search("Traceback|older-run|Results are in", printed)


@pytest.mark.slow
def test_every_solve_asks_for_the_time_that_its_limit_allows(tmp_path):
    scenarios = {
        "long": {},
        "own": {"solver": {"time_limit_s": 3600, "threads": 2}},
        "rounds": {"feedback.rounds": 2},
    }
    limit = {"solver": {"time_limit_s": 7200}}
    study = runs.small_study(tmp_path, scenarios=scenarios, wind=limit, biomass=limit, **limit)
    printed = runs.snakemake(study, "all", "studies", "-nc4", "--workflow-profile", "none").stdout
    hours, threads = {}, {}
    for rule, job in re.findall(r"^rule (\w+):\n((?:    .*\n)+)", printed, re.MULTILINE):
        if "benchmark:" in job and rule != "wind_heuristics":  # which calls no solver
            hours.setdefault(rule, set()).add(int(re.search(r"runtime=(\d+)", job)[1]) // 60)
            threads[rule] = threads.get(rule, 0) + ("threads: 2" in job)
    assert hours == {
        "market": {1, 2},
        "supply": {1, 2},
        "feedback": {1, 2},
        "feedback_rounds": {2 * 5},
        "solar_plan": {2},
        "wind_scenarios": {2 * 12, 2 * 4},
        "wind_methods": {2 * 13},
        "wind_subsidies": {2 * 21 * 7},
        "wind_policies": {2 * 2 * 13},
        "biomass_least_cost": {2},
        "biomass_most_profit": {2},
        "biomass_supply_curve": {2 * 22},
        "biomass_sensitivity": {2 * 20},
    }
    assert threads["market"] == threads["supply"] == 1


def test_a_job_gets_time_beyond_its_limit_and_a_day_without_one():
    limits = (Solver(name="highs", gap=0, time_limit_s=s) for s in (600, 7201, None))
    assert list(map(runtime.minutes, limits)) == [20, 131, 1440]
