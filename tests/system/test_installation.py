"""The package, installed into a clean environment and run far from the checkout."""

import os
import subprocess
import sys

import pandas as pd
import pytest

import runs
from builders import ROOT

pytestmark = pytest.mark.system

# The interpreters to try, as paths. `.ci/run` names the oldest and the newest that we claim.
PYTHONS = os.getenv("H2SUPPLY_PYTHONS", sys.executable).split(os.pathsep)


def installed(folder, *arguments, python=sys.executable):
    runs.run([python, "-m", "venv", "env"], folder)
    runs.run([folder / "env/bin/python", "-m", "pip", "install", "--quiet", *arguments], folder)
    return folder / "env/bin/h2supply"


def contents(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("python", PYTHONS)
def test_a_wheel_works_on_the_newest_packages_and_writes_nothing_into_them(tmp_path, python):
    runs.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], ROOT)
    h2supply = installed(tmp_path, next(tmp_path.glob("*.whl")), python=python)
    before = contents(tmp_path / "env")
    (empty := tmp_path / "an empty folder").mkdir()
    runs.run([h2supply, "run"], empty)
    summary = pd.read_csv(empty / "results/sweden/summary.csv")
    assert list(summary["stations"]) == [90] * 4 + [109] * 4
    assert (summary["gap"] <= 0.001).all()
    runs.run([h2supply, "init", "study"], tmp_path)
    runs.run([h2supply, "run", "--dir", "study"], tmp_path)
    runs.run([h2supply, "run", "--dir", "study", "--report", "dag.html"], tmp_path)
    assert "truck routes of central" in (tmp_path / "study/dag.html").read_text("utf-8")
    assert contents(tmp_path / "env") == before


def test_an_install_from_git_runs_the_starter_folder(tmp_path):
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True).strip()
    lock = ROOT / "envs/requirements.lock"
    h2supply = installed(tmp_path, "--constraint", lock, f"git+{ROOT.as_uri()}@{commit}")
    before = contents(tmp_path / "env")
    runs.run([h2supply, "init", "my study"], tmp_path)
    runs.run([h2supply, "run", "--dir", "my study"], tmp_path)
    summary = pd.read_csv(tmp_path / "my study/results/my-study/summary.csv")
    assert summary.set_index("scenario")["stations"].to_dict() == {
        "central": 10,
        "mixed": 10,
        "mixed-seasonal": 10,
    }
    assert contents(tmp_path / "env") == before
