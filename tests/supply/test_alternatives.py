"""Plans that are nearly as good as the best."""

import pandas as pd
import pytest

import h2supply
from browser import flaws, needs_chromium, opened
from builders import hours
from h2supply.cli.main import main
from h2supply.errors import InputError
from h2supply.supply import alternatives

# Two sites far apart serve the stations almost equally well. A third has far more expensive power.
SITES = pd.DataFrame(
    {"lat": [59.0, 59.0, 59.5], "lon": [14.3, 15.9, 15.0], "zone": ["A", "B", "C"]},
    pd.Index(["West", "East", "North"], name="name"),
)
STATIONS = pd.DataFrame(
    {"lat": [58.9, 59.1], "lon": 15.0, "zone": "A", "demand_kg_per_day": [1500, 2500]},
    pd.Index(["One", "Two"], name="name"),
)
GIVEN = {"sites": SITES, "stations": STATIONS, "use": "planning", "design": "centralised"}
GIVEN |= {"carrier": "gas", "prices": pd.DataFrame({"A": 50.0, "B": 50.0, "C": 150.0}, hours(1))}


@pytest.fixture(scope="module")
def best():
    return h2supply.solve(**GIVEN)


@pytest.mark.parametrize("few", [0, 30])
@pytest.mark.slow_beyond(1)
def test_it_finds_the_other_good_site_and_no_bad_one(few, best, monkeypatch):
    monkeypatch.setattr(alternatives, "_FEW_WAYS", few)
    found = h2supply.alternatives(best, slack=0.02, count=2)
    without = h2supply.solve(**GIVEN | {"sites": SITES.drop("West")})
    assert list(best.plants.index) == ["West"]
    assert found.table.to_dict("list") == {
        "cost_eur_per_kg": [pytest.approx(without.cost_eur_per_kg)],
        "moved_share": [1],
    }
    assert list(found.plans["alternative-1"].plants.index) == ["East"]
    mw = best.plants["capacity_mw"].item()
    assert list(found.ranges["least_mw"]) == [0, 0, 0]
    assert list(found.ranges["most_mw"] >= mw - 1e-6) == [True, True, False]
    assert "If West falls through, alternative-1 does without it" in repr(found)
    assert "None that was found builds in C" in repr(found)


@pytest.mark.slow
def test_none_costs_more_than_the_slack_or_breaks_a_limit(best, monkeypatch):
    monkeypatch.setattr(alternatives, "_FEW_WAYS", 0)
    assert h2supply.alternatives(best, slack=0.002, count=1).table.empty
    none_in_b = {"b": {"of": "central_plants", "zone": "B", "at_most": 0}}
    limited = h2supply.solve(**GIVEN, supply={"limits": none_in_b})
    assert h2supply.alternatives(limited, slack=0.02, count=1).table.empty


def test_a_slack_below_the_gap_is_refused(best, tmp_path):
    plan = best.save(tmp_path)
    plan.summary["bound_eur_per_kg"] *= 0.95
    with pytest.raises(InputError, match=r"slack: 0\.01 is below the plan's own gap of 0\.05"):
        h2supply.alternatives(plan, slack=0.01)


@pytest.mark.slow
@needs_chromium
def test_the_command_writes_results_and_a_page_that_maps_them(best, tmp_path):
    words = ["alternatives", f"--plan={best.folder}", "--slack=0.02", f"--out={tmp_path}"]
    assert main([*words, "--count=1"]) == 0
    table = pd.read_csv(tmp_path / "alternatives.csv")
    assert list(table) == ["name", "cost_eur_per_kg", "moved_share"]
    assert list(h2supply.load(tmp_path / table["name"].item()).plants.index) == ["East"]
    with opened(tmp_path / "report.html", 390) as page:
        assert "No zone has a plant in every good plan" in page.inner_text("main")
        assert flaws(page) == {}
