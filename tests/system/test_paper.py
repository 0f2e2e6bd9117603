"""The target `paper`, on a week of the year."""

import pandas as pd
import pytest

import runs
from browser import needs_chromium, opened
from h2supply.workflow.exhibits import TABLES

pytestmark = pytest.mark.system


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    (folder / "config.yaml").write_text("horizon: {days: 7}\npaper.sweeps.demand.values: [2]\n")
    assert runs.pending(folder, "paper")["market"] == 1
    runs.snakemake(folder, "paper", "-j2")
    return folder


def test_every_table_and_figure_is_there(folder):
    results = folder / "results/sweden"
    expected = [f"tables/table-{number}.{kind}" for number in TABLES for kind in ("csv", "tex")]
    figures = [f"figure-{n}" for n in ("4.3", "4.4", *(f"5.{n}" for n in range(1, 12)))]
    figures += ["price-duration", "week", "tornado"]
    expected += [f"figures/{name}.{kind}" for name in figures for kind in ("png", "pdf")]
    assert [name for name in expected if not (results / name).is_file()] == []


def test_the_sensitivities_do_what_they_say(folder):
    results = folder / "results/sweden"
    grown = pd.read_csv(results / "tables/table-5.9.csv", index_col=0)
    assert grown.at["SCC", "100%"] == pytest.approx(0.94 * grown.at["SCC", "0%"])
    doubled = pd.read_csv(results / "tables/table-5.6.csv", index_col=0).loc["POC"]
    assert 1.7 < doubled["Decentralised, doubled"] / doubled["Decentralised"] < 2
    compared = pd.read_csv(results / "tables/replication.csv", index_col="quantity")
    assert list(compared) == ["published", "computed", "difference", "note"]
    assert set(compared.filter(like="Table 4.", axis=0)["note"]) == {"Agrees."}


def test_a_figure_is_rebuilt_without_a_solve_and_all_keeps_the_fuller_report(folder):
    assert runs.pending(folder, "all") == {}
    figure = "results/sweden/figures/figure-5.10.png"
    (folder / figure).unlink()
    assert runs.pending(folder, figure) == {"paper_figures": 1}
    runs.snakemake(folder, figure, "-j1")


@needs_chromium
def test_the_report_gains_its_sections(folder):
    with opened(folder / "results/sweden/report.html", 360) as page:
        assert page.locator("#sensitivities, #replication").count() == 2
        assert page.locator("#map-scenario option").count() == 16


def test_the_map_of_a_sensitivity_can_be_asked_for(folder):
    figure = next(folder.glob("results/sweden/*doubled*")).name
    runs.snakemake(folder, path := f"results/sweden/figures/map-{figure}.pdf", "-j1")
    assert (folder / path).stat().st_size > 10_000
