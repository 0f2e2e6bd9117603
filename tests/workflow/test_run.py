"""What the rules are told of a run, without Snakemake."""

import json
from types import SimpleNamespace

import pytest

from h2supply.errors import InputError
from h2supply.workflow import exhibits
from h2supply.workflow.directives import growing, one_of
from h2supply.workflow.run import Run

OWN = {"run": "own", "replace": ["scenarios"], "scenarios": {"a": {}, "b": {"solver.threads": 2}}}


@pytest.fixture(scope="module")
def thesis():
    return Run([], {})


def test_the_paper_adds_its_files_to_the_report(thesis):
    plain, full = map(thesis.report_inputs, (False, True))
    assert (len(plain["results"]), plain["replication"]) == (8, [])
    assert len(full["results"]) == 8 + len(thesis.sensitivities) > 8
    assert full["replication"] == ["results/sweden/tables/replication.csv"]
    assert set(plain["figures"]) < set(full["figures"])


def test_other_scenarios_do_without_the_paper_and_say_why():
    run = Run([], OWN)
    assert run.report_inputs(with_paper=True) == run.report_inputs(with_paper=False)
    with pytest.raises(InputError, match="there is no scenario 'centralised-gas-flat'"):
        run.paper_pictures()
    threads = ([s.threads for s in run.layout.solvers(job)] for job in ({"scenario": "b"}, {}))
    assert list(threads) == [[2], [1]]


def test_each_figure_of_a_target_is_in_one_batch(thesis):
    batches = exhibits.batches(thesis.layout, thesis.main, thesis.paper)
    assert list(batches) == ["figures", "paper_figures", "sensitivity_figures", "maps"]
    wanted = [*thesis.main, *thesis.paper, *(f"map-{name}" for name in thesis.config.main)]
    assert sorted(name for names in batches.values() for name in names) == sorted(wanted)
    many = Run([], OWN | {"scenarios": {f"s{n}": {} for n in range(13)}})
    assert exhibits.batches(many.layout, [], [])["maps_2"] == ["map-s12"]


def test_a_map_names_the_stand_ins_of_its_own_scenario():
    run = Run([], OWN | {"scenarios": {"a": {}, "b": {"sites.file": "mine.csv"}}})
    told = json.loads(run.drawings(["map-a", "map-b", "costs"]))
    assert ["plant sites" in figure["note"] for figure in told.values()] == [True, False, False]


def test_the_last_words_repeat_the_warnings_above_the_costs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "results/own").mkdir(parents=True)
    (folder / "summary.csv").write_text(
        "scenario,cost_eur_per_kg,gap,status,feedback,price_change_X_eur_per_mwh\n"
        "a,2.5,0,optimal,one pass,0.25\n"
    )
    lines = Run([], OWN).last_words(["Mind this."]).splitlines()
    assert lines[0] == "Warning: Mind this."
    assert lines[3].split() == ["a", "2.500", "0.00%", "+0.25", "EUR/MWh"]
    assert lines[-2].startswith("Stand-ins: ") and str(folder.resolve()) in lines[-1]


def test_directives():
    job = SimpleNamespace(size=30)
    assert [growing(100)(job, 1), growing(100)(job, 3), growing(lambda w: w.size)(job, 2)] == [
        100,
        400,
        60,
    ]
    assert (one_of(["a.b", "c"]), one_of([])) == (r"a\.b|c", "(?!)")


def test_a_supply_job_gets_the_users_files_by_role():
    layout = Run([], OWN | {"supply": {"roads": {"file": "roads.gpkg"}}}).layout
    inputs = layout.supply_inputs("a", lambda named: [f"found {named}"])
    assert inputs["roads"] == "found {'supply.roads.file': ['roads.gpkg']}"
    assert inputs["zones"] == "resources/own/sites/zones.geojson"
