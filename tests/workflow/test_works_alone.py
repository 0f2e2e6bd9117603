"""Works without stations through the DAG, and the example of `h2supply init --project`."""

import re

import pytest

import runs
from browser import check_for_a_client, needs_chromium
from h2supply.cli.main import main
from h2supply.config.ignored import ignored_settings
from h2supply.config.load import load_config
from h2supply.errors import InputError
from h2supply.report.tabular.summary import read_summary
from h2supply.workflow.layout import Layout
from h2supply.workflow.origins import caveat, origins


@pytest.fixture
def example(tmp_path, monkeypatch):
    assert main(["init", str(tmp_path), "--project"]) == 0
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_example_needs_no_stations_and_is_labelled_as_invented(example):
    config = load_config("config.yaml")
    assert ignored_settings(config) == []
    assert (
        not {"stations", "profile"} & Layout(config).supply_inputs("project", lambda _: [""]).keys()
    )
    assert caveat(origins(config.scenarios.values(), config.base.retrieve.list)) == (
        "Invented: works, availability of own wind, availability of own solar, power prices."
    )


def test_no_stations_and_no_works_are_refused():
    alone = {"use": ["planning", "works-alone"], "replace": ["scenarios"], "scenarios": {"a": {}}}
    with pytest.raises(InputError, match=r"supply\.works: a table is needed"):
        Layout(load_config(overrides=alone))


@pytest.mark.slow
@needs_chromium
def test_the_example_runs_and_its_report_can_go_to_a_client(example):
    printed = runs.snakemake(example, "-j2", "all").stdout
    assert "Warning" not in printed
    assert not {"demand", "market", "maps"} & {path.name for path in example.glob("logs/*/*")}
    row = read_summary(example / "results/my-project/summary.csv").iloc[0]
    assert row["stations"] == 0
    assert min(row[f"works_{size}_mw"] for size in ("wind", "solar", "battery")) > 0.1
    report = example / "results/my-project/report.html"
    text = re.sub(r'base64,[^"]*', "", report.read_text("utf-8"))
    assert not re.search("(?i)station|pump|truck|deliver|diesel", text)
    assert all(words in text for words in ("Invented: works", "Does it pay?", "yield least"))
    check_for_a_client(report, has_map=False)
