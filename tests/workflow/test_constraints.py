"""Limits, a hook and alternatives through the DAG, with feedback and a build-out."""

import pandas as pd
import pytest

import runs
from h2supply.config.load import load_config
from h2supply.errors import InputError
from h2supply.supply.results.result import Result

HOOK = """
def north(model, plants):
    model.add_constraints(model["capacity_mw"].sel(plant="NA") >= {mw}, name="north")
"""
CAP = {"of": "electrolyser_mw", "zone": "SE3", "at_most": 6}
STUDY = {
    "use": ["planning", "flat"],
    "supply": {"design": "mixed", "carrier": "gas"},
    "solver": {"gap": 0.005},
    "scenarios": {
        "capped": {
            "supply.limits.cap": CAP,
            "feedback": {"rounds": 2},
            "alternatives": {"slack": 0.03, "count": 1},
        },
        "hooked": {"supply.extra_functionality": "mine.py:north"},
    },
    "pathway": {
        2030: {"demand.scale": 0.1},
        2035: {"supply.limits.budget": {"of": "investment_eur", "at_most": 1e9}},
    },
}


@pytest.mark.slow
def test_each_scenario_keeps_its_own_and_a_changed_hook_is_run_again(tmp_path):
    (tmp_path / "mine.py").write_text(HOOK.format(mw=30))
    runs.snakemake(runs.small_study(tmp_path, **STUDY), "-j2", "all")
    results = tmp_path / "results/sweden"
    plan = Result(results / "capped")
    assert plan.plants.query("zone == 'SE3'")["capacity_mw"].sum() <= 6 * (1 + 1e-6)
    assert plan.limits.at["cap", "binds"]
    steps = [Result(results / f"pathway-{year}") for year in (2030, 2035)]
    invested_eur = sum(sum(step.summary["investment_eur"].values()) for step in steps)
    assert steps[1].limits.at["budget", "value"] == pytest.approx(invested_eur)
    assert Result(results / "hooked").plants.at["NA", "capacity_mw"] == pytest.approx(30)
    ranges = pd.read_csv(results / "capped/alternatives/ranges.csv", index_col="zone")
    assert ranges.at["SE3", "most_mw"] <= 6 * (1 + 1e-6)
    page = (results / "report.html").read_text("utf-8")
    assert all(words in page for words in ("Keeping to the limit cap adds", "Other good plans"))
    assert not runs.pending(tmp_path)
    (tmp_path / "mine.py").write_text(HOOK.format(mw=35))
    assert runs.pending(tmp_path)["supply"] == 1


def test_a_limit_for_a_year_without_a_step_is_refused():
    changes = {"use": "planning", "pathway": {2030: {}}, "supply.limits.x": CAP | {"years": 2035}}
    with pytest.raises(InputError, match="no step is planned for 2035"):
        load_config(overrides=changes)
