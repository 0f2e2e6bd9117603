"""The files that the supply chain reads itself."""

import re

import pytest

import runs
from builders import ROOT
from h2supply.config.load import load_settings
from h2supply.workflow.origins import origins

pytestmark = pytest.mark.slow

FILES = {"supply.distances": "km.csv", "supply.technology_data": "costs.csv"}
PLANNING = {"supply.costing": "planning"}


def test_they_are_inputs_of_the_scenarios_that_name_them(tmp_path):
    scenarios = {"plain": {}, "once": PLANNING | FILES}
    scenarios["rounds"] = {"supply.distances": "km.csv", "feedback.rounds": 2}
    study = runs.small_study(tmp_path, scenarios=scenarios)
    (study / "km.csv").touch()
    refused = runs.snakemake(study, "-n", check=False).stdout
    assert "costs.csv: no such file. It is named by supply.technology_data." in refused
    (study / "costs.csv").touch()
    printed = runs.snakemake(study, "-n", "--workflow-profile", "none").stdout
    jobs = re.findall(r"input: .*market/prices.csv(.*)\n +output: \S+/(\w+)/plants.csv", printed)
    assert {name: re.findall(r"\w+\.csv", further) for further, name in jobs} == {
        "plain": [],
        "once": ["km.csv", "costs.csv"],
        "rounds": ["km.csv"],
    }


def test_the_report_lists_them():
    settings = load_settings(overrides=PLANNING | FILES)
    found = origins([settings], str(ROOT / "resources/bundled/downloads.csv"))
    assert ("Distances", "your file", "km.csv") in found
    assert ("Electrolyser costs", "your file", "costs.csv") in found
