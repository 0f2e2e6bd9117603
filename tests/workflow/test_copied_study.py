"""A study without Snakemake's records, and files whose names look like wildcards."""

import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

import h2supply
import runs
from h2supply import files
from h2supply.workflow import folder
from two_days import PRICES, STATIONS

TARGET = "results/mine/one/summary.json"


def test_a_name_with_braces_gets_a_plain_link_with_its_companions(tmp_path):
    for ending in ("shp", "dbf"):
        files.write_text(ending, tmp_path / "{a}" / f"roads {{2021}}.{ending}")
    link = Path(folder.without_braces("{a}/roads {2021}.shp", tmp_path))
    assert "{" not in str(link)
    assert link.with_suffix(".dbf").read_text() == "dbf"
    assert folder.without_braces("roads.shp", tmp_path) == "roads.shp"


def test_the_mark_of_the_records_is_made_once_and_anew_when_they_are_gone(tmp_path):
    first = Path(folder.records_began(tmp_path)).read_text()
    assert Path(folder.records_began(tmp_path)).read_text() == first
    shutil.rmtree(tmp_path / ".snakemake")
    assert Path(folder.records_began(tmp_path)).read_text() != first


@pytest.mark.slow
def test_without_its_records_a_study_follows_a_changed_file_of_any_date(tmp_path):
    STATIONS.to_csv(tmp_path / "{my} stations.csv", index=False)
    study = {
        "run": "mine",
        "use": "planning",
        "demand": {"stations": {"file": "{my} stations.csv"}},
        "supply": {"prices": "prices {2021}.csv", "design": "decentralised"},
        "business": {"diesel": {"eur_per_litre": 1.16}},
        "replace": ["scenarios"],
        "scenarios": {"one": {}},
    }
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(study))
    power_eur = []
    for eur in (50.0, 150.0):
        prices = pd.DataFrame(eur, PRICES.index, ["SE1", "SE2", "SE3", "SE4"])
        files.write_series(prices, tmp_path / "prices {2021}.csv", 1)
        os.utime(tmp_path / "prices {2021}.csv", (0, 0))
        shutil.rmtree(tmp_path / ".snakemake", ignore_errors=True)
        runs.snakemake(tmp_path, TARGET, "-j1")
        power_eur.append(h2supply.load((tmp_path / TARGET).parent).components_eur_per_kg["POC"])
    assert power_eur[1] == pytest.approx(3 * power_eur[0])
    assert not runs.pending(tmp_path, TARGET)
    case = h2supply.business_case((tmp_path / TARGET).parent, 10)
    assert case.settings["diesel"]["eur_per_litre"] == 1.16


@pytest.mark.slow
def test_every_job_follows_from_the_mark_of_the_records(tmp_path):
    graph = runs.snakemake(
        tmp_path,
        "all",
        "paper",
        "studies",
        "--forceall",
        "--dry-run",
        "--quiet",
        "host",
        "--workflow-profile",
        "none",
    ).stdout
    jobs = [job for job in re.split(r"(?m)^(?:local)?rule ", graph) if "    output: " in job]
    assert len(jobs) > 100
    for job in jobs:
        inputs = job.partition("    input: ")[2].partition("\n")[0]
        assert "h2supply.began" in inputs or "results/" in inputs or "resources/sweden" in inputs, (
            job
        )
