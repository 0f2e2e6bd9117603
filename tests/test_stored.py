"""Configurations and results saved by each format version must open in every later release.

Never edit what is under stored/. A new format version adds a folder.
"""

import shutil

import pytest

from builders import ROOT
from h2supply import files
from h2supply.config.load import load_config
from h2supply.errors import InputError
from h2supply.supply.formats import FORMAT_VERSION
from h2supply.supply.result import Result

STORED = ROOT / "tests/stored"
VERSIONS = range(1, FORMAT_VERSION + 1)


@pytest.mark.parametrize("version", VERSIONS)
def test_a_stored_result_opens_whole(version):
    result = Result(STORED / str(version) / "result")
    assert result.components_eur_per_kg.sum() == pytest.approx(result.cost_eur_per_kg)
    assert set(result.stations["plant"]) == set(result.plants.index)
    assert result.series("production").sum().sum() == pytest.approx(3 * 13_500)


@pytest.mark.parametrize("version", VERSIONS)
def test_stored_configurations_load(version):
    folder = STORED / str(version)
    assert len(load_config(folder / "defaults.yaml", paper=True).scenarios) == 36
    assert load_config(folder / "starter.yaml").base.run == "my-study"


def test_a_result_from_a_later_format_is_refused(tmp_path):
    shutil.copytree(STORED / "1/result", tmp_path, dirs_exist_ok=True)
    files.write_json({"format_version": FORMAT_VERSION + 1}, tmp_path / "summary.json")
    with pytest.raises(InputError, match="newer h2supply"):
        _ = Result(tmp_path).summary
