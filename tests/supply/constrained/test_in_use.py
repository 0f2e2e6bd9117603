"""Limits, hooks and the written model, as users meet them."""

import logging

import highspy
import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import planning_tables, write_tables
from h2supply import files
from h2supply.cli.main import main
from h2supply.errors import InputError, SolveError
from h2supply.supply.constrained import ways
from h2supply.supply.results.output import check_written_limits
from limited import volatile

SITES, STATIONS, PRICES, _ = TABLES = volatile(0)
GIVEN = {"sites": SITES, "stations": STATIONS, "prices": PRICES, "use": "planning"}
GIVEN |= {"design": "centralised", "carrier": "gas", "gap": 1e-5}
HOOK = """
def cap(model, plants):
    model.add_constraints(model["capacity_mw"].sum() <= {mw}, name="my cap")

def fails(model, plants):
    model["capacity"]
"""


def solve(limits=None, **changes):
    supply = changes.pop("supply", {}) | {"limits": limits or {}}
    return h2supply.solve(**GIVEN | changes, supply=supply)


def cap(mw):
    return {"cap": {"of": "electrolyser_mw", "at_most": mw}}


@pytest.fixture(scope="module")
def free():
    return solve()


@pytest.fixture(scope="module")
def cap_mw(free):
    return round(0.9 * free.plants["capacity_mw"].sum(), 1)


@pytest.fixture(scope="module")
def capped(cap_mw):
    return solve(cap(cap_mw) | {"wide": {"of": "investment_eur", "at_most": 1e9}})


def test_the_result_says_which_limit_binds_and_what_it_costs(free, capped, cap_mw):
    table, found = capped.limits, capped.summary["limits"]
    assert table["binds"].to_dict() == {"cap": True, "wide": False}
    assert table.at["cap", "value"] == pytest.approx(cap_mw)
    assert table.at["wide", "value"] == pytest.approx(
        sum(capped.summary["investment_eur"].values())
    )
    assert table.at["wide", "shadow_price"] == 0
    added_eur = capped.summary["cost_eur_per_year"] - free.summary["cost_eur_per_year"]
    assert found["added_eur_per_year"] == pytest.approx(added_eur)
    assert found["least_added_eur_per_year"] <= added_eur <= found["most_added_eur_per_year"] + 1
    assert f"Keeping to the limit cap adds {added_eur / 1e6:,.2f} M EUR" in repr(capped)


@pytest.mark.slow
def test_a_shadow_price_agrees_with_a_small_change_of_its_limit(capped, cap_mw):
    wider = solve(cap(cap_mw + 0.1))
    saved_eur = capped.summary["cost_eur_per_year"] - wider.summary["cost_eur_per_year"]
    assert capped.limits.at["cap", "shadow_price"] == pytest.approx(saved_eur / 0.1, rel=0.01)


@pytest.mark.slow
def test_the_next_million_is_what_a_larger_budget_buys(free, tmp_path):
    budget_eur = 0.95 * sum(free.summary["investment_eur"].values())
    tight, wider = (
        solve({"budget": {"of": "investment_eur", "at_most": budget_eur + eur}}) for eur in (0, 1e5)
    )
    saved_eur = tight.summary["cost_eur_per_year"] - wider.summary["cost_eur_per_year"]
    added_mw = wider.plants["capacity_mw"].sum() - tight.plants["capacity_mw"].sum()
    assert tight.limits.at["budget", "shadow_price"] == pytest.approx(saved_eur / 1e5, rel=0.01)
    page = h2supply.write_report(tight, out=tmp_path / "page.html").read_text("utf-8")
    assert f"the next million would buy {10 * added_mw:.2f} MW more of electrolysers" in page


@pytest.mark.slow
def test_a_hook_from_a_file_costs_what_the_limit_does(capped, cap_mw, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(HOOK.format(mw=cap_mw))
    plan = solve(extra_functionality="mine.py:cap", out="out")
    assert plan.cost_eur_per_kg == pytest.approx(capped.cost_eur_per_kg, rel=2e-5)
    recorded = {"name": "mine.py:cap", "sha256": files.checksum(tmp_path / "mine.py")}
    assert plan.summary["extra_functionality"] == recorded
    (tmp_path / "mine.py").write_text("open('ran', 'w').close()")
    h2supply.evaluate(stored := h2supply.load("out"), PRICES)
    with pytest.raises(InputError, match="which a stored result never runs"):
        stored.write_model("master.lp")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("few", [0, 400])
@pytest.mark.slow_beyond(1)
def test_a_hook_forces_a_plant_that_no_shortlist_would_have(few, monkeypatch):
    monkeypatch.setattr(ways, "_FEW", few)
    sites = SITES.copy()
    sites.loc["far"] = {"lat": 62.5, "lon": 15, "zone": "B"}

    def at_far(model, plants):
        assert list(plants) == ["kind", "zone", "lat", "lon"]
        model.add_constraints(model["is_built"].sel(plant="far") >= 1, name="at far")

    plan = solve(sites=sites, extra_functionality=at_far, gap=1e-3)
    decided = solve(sites=sites.assign(build_mw=[np.nan, np.nan, 1]))
    assert "far" in plan.plants.index
    assert plan.summary["bound_eur_per_kg"] <= decided.cost_eur_per_kg * (1 + 1e-7)
    assert plan.cost_eur_per_kg == pytest.approx(decided.cost_eur_per_kg, rel=1e-3)


@pytest.mark.slow
def test_a_hook_may_have_variables_of_its_own_and_name_chosen_stations():
    def one_of_two(model, plants):
        first = model.add_variables(name="first", binary=True)
        is_open = model["is_open"]
        model.add_constraints(is_open.sel(station="station0") - first <= 0, name="either")
        model.add_constraints(is_open.sel(station="station1") + first <= 1, name="or")

    candidates = STATIONS.drop(columns="demand_kg_per_day")
    asked = {"stations": None, "demand": STATIONS, "candidates": candidates, "gap": 1e-3}
    asked |= {"use": ["planning", "fitted-stations"], "choice": {"unserved_eur_per_kg": 30}}
    totals = [
        solve(**asked | changes).summary["choice"]["total_eur_per_year"]
        for changes in (
            {"extra_functionality": one_of_two},
            {"candidates": candidates.drop("station0")},
            {"candidates": candidates.drop("station1")},
            {},
        )
    ]
    assert totals[3] < 0.99 * totals[0]
    assert totals[0] == pytest.approx(min(totals[1:3]), rel=2e-3)


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 1e-7)
    highs.readModel(str(path))
    highs.run()
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return highs.getObjectiveValue(), dict(values)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.slow_beyond(1)
def test_a_written_model_gives_the_plans_cost(suffix, capped, tmp_path):
    capped.write_model(path := tmp_path / f"master{suffix}")
    cost_eur, values = by_highs(path)
    assert cost_eur == pytest.approx(capped.summary["cost_eur_per_year"], rel=2e-5)
    for plant, mw in capped.plants["capacity_mw"].items():
        assert values[f"capacity_mw({plant})"] == pytest.approx(mw, rel=0.01)


@pytest.mark.parametrize("formulation", ["decomposed", "hourly"])
@pytest.mark.slow
def test_the_command_writes_a_model_at_the_thesis_s_costs(formulation, tmp_path):
    (config := tmp_path / "c.yaml").write_text(f"supply.formulation: {formulation}")
    words = ["solve", *write_tables(tmp_path, planning_tables(1, 2, 2, days=1)), "--design=mixed"]
    words += [f"--config={config}", f"--out={tmp_path}/out", f"--write-model={tmp_path}/m.lp"]
    assert main(words) == 0
    cost_eur = h2supply.load(tmp_path / "out").summary["cost_eur_per_year"]
    assert by_highs(tmp_path / "m.lp")[0] == pytest.approx(cost_eur, rel=1e-3)


@pytest.mark.parametrize(
    ("file", "column", "factor", "fault"),
    [
        ("limits.csv", "value", 0.99, "the values that are stated"),
        ("summary.json", "at_most", 0.99, "the limits are kept"),
    ],
)
def test_the_check_reads_the_limits_from_the_files(file, column, factor, fault, capped, tmp_path):
    check_written_limits(plan := capped.save(tmp_path))
    if file == "limits.csv":
        table = pd.read_csv(tmp_path / file)
        files.write_csv(table.assign(value=factor * table[column]), tmp_path / file)
    else:
        plan.summary["settings"]["supply"]["limits"]["cap"][column] *= factor
        files.write_json(plan.summary, tmp_path / file)
    with pytest.raises(SolveError, match=fault):
        check_written_limits(h2supply.load(tmp_path))


NO_PLANT = {"of": "central_plants", "at_most": 0}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"limits": {"x": NO_PLANT | {"zone": "C"}}}, r"limits\.x\.zone.*'C'"),
        ({"limits": {"x": {"of": "mw", "at_most": 1}}}, r"limits\.x\.of.*electrolyser_mw"),
        ({"limits": {"x": {"of": "stations", "at_most": 1}}}, "these are given"),
        ({"limits": {"x": {"of": "electrolyser_mw"}}}, "needs at_least or at_most"),
        ({"limits": {"x": NO_PLANT | {"years": 2035}}}, r"limits\.x\.years"),
        ({"limits": cap(1), "use": []}, "limits are read only under `costing: planning`"),
        ({"limits": cap(1) | {"y": NO_PLANT | {"at_most": 5}}}, r"meet supply\.limits\.cap\. "),
        (
            {"limits": {zone: NO_PLANT | {"zone": zone} for zone in "AB"} | cap(900)},
            r"meet supply\.limits\.A and supply\.limits\.B together",
        ),
        ({"extra_functionality": "absent.py:f"}, r"absent\.py"),
        ({"extra_functionality": "mine.py:cup"}, "has no function cup.*cap"),
        ({"extra_functionality": "mine.py:fails"}, r"mine\.py:fails failed: KeyError"),
        ({"extra_functionality": "mine.py:cap"}, r"meet supply\.extra_functionality"),
        (
            {"extra_functionality": lambda model, _: model.add_objective(model["is_built"].sum())},
            "changes the objective",
        ),
        ({"solver": {"options": {"write_model_file": "m.lp"}}}, "--write-model"),
    ],
)
@pytest.mark.slow_beyond(6)
def test_bad_input_gets_one_clear_message(changes, message, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(HOOK.format(mw=1))
    with pytest.raises(InputError, match=message):
        solve(**changes)
    assert [each.message for each in caplog.records if each.levelno >= logging.WARNING] == []
