"""Configurations and results saved by each format version must open in every later release.

Never edit what is under stored/. A new format version adds a folder, and so do further samples of
an old one, which that version's own code writes.
"""

import shutil

import pandas as pd
import pytest

import h2supply
from builders import ROOT
from h2supply import files
from h2supply.config.load import load_config
from h2supply.errors import InputError
from h2supply.supply.results.archive import read_plan
from h2supply.supply.results.formats import FORMAT_VERSION
from h2supply.supply.results.output import check_written_limits
from h2supply.supply.results.result import Result
from h2supply.supply.verification.check import check_plan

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


def sample(version, kind):
    (folder,) = STORED.glob(f"{version}*/{kind}")
    plan = h2supply.load(folder)
    assert plan.summary["format_version"] == version
    assert plan.costs.sum() == pytest.approx(plan.cost_eur_per_kg)
    return plan


@pytest.mark.parametrize("version", VERSIONS)
def test_stored_tanks_open(version):
    plan = sample(version, "storage")
    assert plan.plants["storage_kg"].sum() > 0
    assert plan.series("storage").max().to_dict() == pytest.approx(
        plan.plants["storage_kg"].to_dict()
    )


@pytest.mark.parametrize("version", VERSIONS)
def test_stored_feedback_opens(version):
    plan = sample(version, "feedback")
    assert len(pd.read_csv(plan.folder / "rounds.csv")) == plan.summary["feedback"]["rounds"]
    assert plan.series("prices").index.equals(plan.production.index)


@pytest.mark.parametrize("kind", ["result", "storage", "feedback", "planning"])
@pytest.mark.parametrize("version", VERSIONS[1:])
def test_a_stored_plan_passes_the_check_from_its_files_alone(version, kind):
    check_plan(plan := read_plan(result := sample(version, kind)))
    assert plan.cost_eur_per_kg == pytest.approx(result.cost_eur_per_kg)


def test_a_stored_year_of_a_pathway_still_pays_for_the_year_before():
    check_plan(plan := read_plan(result := sample(3, "pathway")))
    assert plan.overheads_eur.sum() > 0
    assert plan.cost_eur_per_kg == pytest.approx(result.cost_eur_per_kg)


def test_a_result_from_a_later_format_is_refused(tmp_path):
    shutil.copytree(STORED / "1/result", tmp_path, dirs_exist_ok=True)
    files.write_json({"format_version": FORMAT_VERSION + 1}, tmp_path / "summary.json")
    with pytest.raises(InputError, match="newer h2supply"):
        _ = Result(tmp_path).summary


def test_stored_works_sources_and_customers_open():
    plan = sample(3, "industry")
    check_plan(read_plan(plan))
    assert set(plan.plants["kind"]) == {"source", "extension"}
    assert plan.works["cost_eur_per_kg"].item() == pytest.approx(plan.of_works.cost_eur_per_kg)


MORE = STORED / "3-more"
EVALUATED = files.read_json(MORE / "evaluated.json")  # by the release that wrote the samples


@pytest.mark.parametrize("kind", EVALUATED)
@pytest.mark.slow
def test_a_plan_of_the_third_release_evaluates_as_it_did(kind):
    plan, expected = sample(3, kind), dict(EVALUATED[kind])
    check_plan(read_plan(plan))
    npv_eur = expected.pop("npv_eur_at_11")
    assert h2supply.business_case(plan, 11).npv_eur == pytest.approx(npv_eur)
    found = h2supply.evaluate(plan, MORE / "other-prices.csv").years.iloc[0]
    assert found[list(expected)].to_dict() == pytest.approx(expected)


def test_a_country_of_the_third_release_loads():
    assert load_config(MORE / "defaults.yaml", MORE / "country.yaml").base.run == "pl"


def test_a_project_of_format_4_opens_with_its_flows_and_its_limit():
    plan = h2supply.load(ROOT / "tests/stored/4/project/result")
    check_plan(stored := read_plan(plan))
    check_written_limits(plan)
    assert stored.cost_eur_per_kg == pytest.approx(plan.cost_eur_per_kg)
    assert stored.flows["Mill"]["standby_mw"].any()


def test_a_network_of_format_4_opens_with_its_pipes():
    plan = h2supply.load(ROOT / "tests/stored/4/pipes")
    check_plan(stored := read_plan(plan))
    assert stored.station_eur_per_kg.to_dict() == pytest.approx(
        plan.works["cost_eur_per_kg"].to_dict()
    )
    assert plan.pipes["flow_kg_per_day"].tolist() == [4000, 5000]
