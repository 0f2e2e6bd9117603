import re
import tomllib

import yaml
from packaging.requirements import Requirement

from builders import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
LOCK = (ROOT / "envs/requirements.lock").read_text().splitlines()


def test_the_lock_holds_names_and_versions_that_meet_the_requirements():
    assert all(re.fullmatch(r"[a-z0-9-]+==[\w.]+", line) for line in LOCK)
    pinned = dict(line.split("==") for line in LOCK)
    for needed in map(
        Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]
    ):
        assert pinned[needed.name.lower()] in needed.specifier


def test_the_conda_file_agrees_with_the_lock():
    pins = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"]
    assert set(pins) <= set(LOCK)
    assert {Requirement(pin).name for pin in pins} == {
        Requirement(r).name for r in PROJECT["dependencies"]
    }
