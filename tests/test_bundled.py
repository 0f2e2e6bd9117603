"""The data that ship with the package."""

import re
import tomllib

import numpy as np
import pytest

from builders import ROOT
from h2supply.config.base import BUNDLED_DIR
from h2supply.config.load import load_settings
from h2supply.inputs import named_series

NOTICE = (ROOT / "NOTICE.md").read_text(encoding="utf-8")
# The rows of its table, as file patterns and licences.
TERMS = [
    (re.findall("`(.+?)`", cells[1]), cells[3].strip().split(" AND "))
    for line in NOTICE.splitlines()
    if line.startswith("| `") and (cells := line.split("|"))
]


def test_every_bundled_data_file_has_its_terms_stated_once():
    data = [p for p in BUNDLED_DIR.rglob("*.*") if p.suffix not in (".py", ".pyc", ".md")]
    found = [list(BUNDLED_DIR.glob(pattern)) for patterns, _ in TERMS for pattern in patterns]
    assert all(found)
    assert sorted(path for paths in found for path in paths) == sorted(data)


def test_the_package_declares_the_licences_of_its_data():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert set(project["license"].split(" AND ")) == {name for _, names in TERMS for name in names}
    carried = {path for pattern in project["license-files"] for path in ROOT.glob(pattern)}
    linked = {ROOT / link for link in re.findall(r"\]\((LICENSE.*?)\)", NOTICE)}
    assert carried == linked | {ROOT / "NOTICE.md"}


def test_solar_output_is_centred_on_solar_noon():
    longitudes = {"SE1": 20.23, "SE2": 14.64, "SE3": 15.62, "SE4": 16.36}  # of the weather places
    settings = load_settings()
    solar = named_series.hourly("solar", list(longitudes), settings)
    middle_utc_h = solar.index.hour + 0.5 - settings.reading.utc_offset_hours
    for zone, longitude in longitudes.items():
        centre_h = np.average(middle_utc_h, weights=solar[zone])
        assert centre_h == pytest.approx(12 - longitude / 15, abs=0.1)
