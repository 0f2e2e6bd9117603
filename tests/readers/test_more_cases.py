"""Small files with invented values, as routers, maps, markets and lists of plants write them.

Where expected.csv allows several outcomes, each is read right all the same.
"""

import csv
import json
import re
from pathlib import Path

import pandas as pd
import pytest

from builders import hours, problem_of
from h2supply.cli.main import main
from h2supply.config.reading import Reading
from h2supply.readers.geodata.roads import read_roads
from h2supply.readers.timeseries import series

CASES = Path(__file__).parent / "more_cases"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))


def cases(*kinds):
    chosen = [case for case in EXPECTED if case["read_as"] in kinds]
    return pytest.mark.parametrize("case", chosen, ids=lambda case: case["file"])


def problem(case, **supply):
    given = json.loads(case["case"])
    sites, stations = (
        pd.DataFrame(given[role], columns=["name", "lat", "lon"])
        .set_index("name")
        .assign(zone="SE3")
        for role in ("sites", "stations")
    )
    tables = sites, stations.assign(demand_kg_per_day=1500), pd.DataFrame({"SE3": 40.0}, hours(1))
    return problem_of((*tables, None), year=given.get("year"), **supply)


@cases("prices", "load", "wind", "availability")
def test_series(case):
    path, reading = CASES / case["file"], Reading(**json.loads(case["settings"] or "{}"))
    quantity, zones = case["read_as"].removesuffix("s"), [case["zone"]] if case["zone"] else None
    if quantity == "price":
        values = series.read_prices(path, reading, zones).squeeze()
    else:
        values = series.read_hourly(path, quantity, reading, zones).squeeze()
    assert (len(values), values.index[0]) == (int(case["count"]), pd.Timestamp(case["first_hour"]))
    right = float(case["first_value"]), float(case["mean"])
    assert (values.iloc[0], values.mean()) == pytest.approx(right, abs=2e-3)


@cases("existing")
def test_plants(case):
    found = problem(case, existing=str(CASES / case["file"])).existing
    assert found["capacity_mw"].sum() == pytest.approx(float(case["mean"]))


@cases("distances")
def test_distances(case, caplog):
    found = problem(case, distances=str(CASES / case["file"])).distances
    if links := json.loads(case["case"]).get("links"):
        right = pd.DataFrame(links, columns=found.columns[:4]).astype({"driving_h": float})
        pd.testing.assert_frame_equal(found.iloc[:, :4], right, check_dtype=False, atol=2e-3)
    is_doubtful = re.search("metres|minutes|zero", case["file"])
    assert bool(caplog.text) == bool(is_doubtful)
    assert not is_doubtful or re.search(case["message_names"], caplog.messages[0].split(": ", 1)[1])


@cases("roads")
def test_roads(case):
    found = problem(case, roads={"file": str(CASES / case["file"])}).distances
    assert found["distance_km"].item() == pytest.approx(float(case["mean"]), rel=0.005)


def test_of_a_list_of_speeds_the_first_counts():
    speeds = read_roads(CASES / "roads_speed_list.geojson")["speed_km_per_h"]
    assert list(speeds) == [70, 90, 80, 50]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("inspect_new_kind.csv", "distances of 2 links"),
        ("distance_wide.csv", "distances of 9 links"),
        ("inspect_ninja.csv", "availability"),
        ("existing_status.csv", "4 existing plants; 138.00 MW; 2.00 closed, 6.00 operating"),
        ("roads_mixed_geometry.geojson", "1 line"),
        ("omie.txt", "OMIE; price of ES, PT"),
    ],
)
def test_inspect_knows_the_kind(name, said, capsys):
    assert main(["inspect", str(CASES / name)]) == 0
    assert said in capsys.readouterr().out
