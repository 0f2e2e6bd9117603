"""A build-out on given prices, under a renewable rule and tried on other years, through the DAG."""

import pandas as pd
import pytest
import yaml

import runs
from browser import needs_chromium, opened
from builders import hours
from h2supply import files
from h2supply.config.load import load_config
from h2supply.errors import InputError
from h2supply.supply.results.result import Result

YEARS = {
    2030: {"demand": {"scale": 0.1}, "supply": {"electrolyser": {"lifetime_years": 10}}},
    2035: {"demand": {"scale": 0.2}, "supply": {"electrolyser": {"investment_eur_per_kw": 900}}},
    2040: {"demand": {"scale": 0.25}, "evaluate": {"prices": "2022.csv"}},
}
STUDY = {
    "use": "planning",
    "scenarios": {},
    "supply": {"design": "mixed", "carrier": "gas", "prices": "2021.csv"},
    "pathway": YEARS,
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = runs.small_study(tmp_path_factory.mktemp("pathway"), **STUDY)
    for year, levels in {2021: [20, 25, 50, 70], 2022: [90, 80, 30, 20]}.items():
        index = hours(3, f"{year}-01-01")
        prices = pd.DataFrame([levels] * len(index), index, ["SE1", "SE2", "SE3", "SE4"])
        files.write_series(prices.add(index.hour, axis=0), folder / f"{year}.csv", 1)
    runs.snakemake(folder, "all", "-j2")
    return folder


@pytest.mark.slow
def test_each_year_starts_from_the_last_less_what_has_worn_out(folder):
    results = folder / "results/sweden"
    first, second, third = (Result(results / f"pathway-{year}") for year in YEARS)
    assert not (results / "market").exists()
    assert set(first.stations.index) < set(second.stations.index) < set(third.stations.index)
    assert second.plants["existing_mw"].sum() == pytest.approx(first.plants["capacity_mw"].sum())
    assert third.plants["existing_mw"].sum() == pytest.approx(second.plants["added_mw"].sum())
    blocks = pd.read_csv(second.folder / "blocks.csv").query("built == 2030")
    paid_eur = first.components_eur_per_kg["PCC"] * first.summary["demand_kg_per_year"]
    assert blocks["electrolyser_eur_per_year"].sum() == pytest.approx(paid_eur)
    table = pd.read_csv(results / "pathway.csv", index_col="year")
    assert list(table["retired_mw"]) == pytest.approx([0, 0, table.at[2030, "added_mw"]])
    new_mw = second.plants["added_mw"]
    assert table.at[2035, "electrolysers_eur"] == pytest.approx((9e6 * (new_mw / 10) ** 0.8).sum())
    afresh = Result(results / "pathway-2040-afresh")
    assert "existing_mw" not in afresh.plants
    assert afresh.served.equals(third.served)
    assert pd.read_csv(third.folder / "evaluation/years.csv").at[0, "regret"] > 0


@pytest.mark.slow
def test_changing_the_last_year_reruns_only_that_year(folder):
    changed = STUDY | {"pathway": YEARS | {2040: YEARS[2040] | {"finance": {"wacc": 0.05}}}}
    (folder / "later.yaml").write_text(yaml.safe_dump(runs.SMALL | changed, sort_keys=False))
    before = (folder / "config.yaml").read_text()
    (folder / "later.yaml").replace(folder / "config.yaml")
    jobs = runs.pending(folder)
    (folder / "config.yaml").write_text(before)
    assert (jobs["supply"], jobs["demand"], jobs["given_prices"]) == (2, 0, 0)  # it, and it afresh


@pytest.mark.slow
@needs_chromium
def test_the_report_says_that_the_whole_is_not_optimal(folder):
    with opened(folder / "results/sweden/report.html", 360) as page:
        text = page.inner_text("main")
        assert "Each step is optimal on its own, and the whole is not" in text
        assert "A plan made afresh for 2040 would cost" in text
        assert page.locator("#years").count() == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pathway": {2035: {}, 2030: {}}}, "pathway: the years are out of order: 2035, 2030"),
        (
            {"pathway": {2030: {}, 2035: {"supply.existing": "a.csv"}}},
            "Name existing plants for the first",
        ),
        ({"pathway": {2030: {"demand.scail": 2}}}, "pathway-2030: demand.scail: unknown key"),
        ({"supply.prices": "a.csv", "feedback.rounds": 2}, "leaves no market"),
    ],
)
def test_what_cannot_be_planned_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        load_config(overrides=changes)
