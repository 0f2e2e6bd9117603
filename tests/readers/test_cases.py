"""Small files with invented values, laid out as users hold them. expected.csv has the outcomes."""

import csv
import json
import re
from pathlib import Path

import pandas as pd
import pytest

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.geodata import places
from h2supply.readers.timeseries import series

CASES = Path(__file__).parent / "cases"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))


def read(case):
    path, kind = CASES / case["file"], case["read_as"]
    reading = Reading(**json.loads(case["settings"] or "{}"))
    if kind == "prices":
        return series.read_prices(path, reading, [case["zone"]])[case["zone"]]
    if kind == "wind":
        return series.read_hourly(path, kind, reading).squeeze()
    if kind == "temperature":
        return series.read_daily(path, kind, reading)
    if kind == "candidates":
        return places.read_candidates(path, reading=reading)["lat"]
    return places.read_places(path, reading=reading)["lat"]


# Where a case allows two outcomes, this is the one that holds.
REFUSED = {"elprisetjustnu_SE3.json", "pypsa_stochastic.nc", "sweref_x_is_north.csv"}
REFUSED |= {"smhi_min_max.csv"}
WARNED = {"pypsa_utc_snapshots.nc"}


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: f"{case['file']}-{case['read_as']}")
@pytest.mark.slow_beyond(15)
def test_case(case, caplog):
    if case["outcome"] == "refuse" or case["file"] in REFUSED:
        assert "refuse" in case["outcome"]
        with pytest.raises(InputError) as refusal:
            read(case)
        cause = str(refusal.value).replace(str(CASES / case["file"]), "")
        assert re.search(case["message_names"], cause)
        return
    values = read(case)
    if case["file"] in WARNED:
        assert "warn" in case["outcome"]
        assert case["message_names"] in caplog.text
        values = read(case | {"settings": '{"naive_time": "utc"}'})
    assert len(values) == int(case["count"])
    assert values.mean() == pytest.approx(float(case["mean"]), abs=1e-4)
    if case["first_hour"]:
        assert values.index[0] == pd.Timestamp(case["first_hour"]).tz_localize(None)


def test_a_scenario_is_read_without_its_weight():
    (case,) = (case for case in EXPECTED if case["file"] == "pypsa_stochastic.nc")
    values = read(case | {"settings": '{"network_scenario": "dry"}'})
    assert values.mean() == pytest.approx(float(case["mean"]), abs=1e-4)


def test_a_period_is_picked():
    path = CASES / "pypsa_multi_period.nc"
    means = [
        series.read_prices(path, Reading(network_period=period))["SE3"].mean()
        for period in (2030, 2040)
    ]
    assert means == pytest.approx([60.1394, 75.1394], abs=1e-4)
    with pytest.raises(InputError, match=r"no period 2050 \(reading.network_period\).*2030, 2040"):
        series.read_prices(path, Reading(network_period=2050))
