"""What a report may conclude."""

import pandas as pd
import pytest
from openpyxl import load_workbook

import h2supply
from builders import planning_tables, wind_for
from h2supply import files
from h2supply.report.pages import words
from h2supply.report.pages.ranking import differences, rank
from h2supply.report.pages.workbook import write_workbook
from h2supply.supply.results.result import Result

SITES, STATIONS, PRICES, PROFILE = TABLES = planning_tables(1, sites=2, stations=3)
GIVEN = {"sites": SITES, "stations": STATIONS, "prices": PRICES, "use": "planning", "gap": 1e-6}
GIVEN |= {"design": "mixed", "carrier": "gas"}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plans")
    files.write_series(wind_for(TABLES, 1), folder / "wind.csv", 1)

    def solve(name, matching=None, year=None, **changes):
        if matching:
            wind = {"availability": str(folder / "wind.csv"), "price_eur_per_mwh": 170}
            rule = {
                "matching": matching,
                "contracts": {"wind": wind, "firm": {"price_eur_per_mwh": 260}},
            }
            changes["supply"] = {"renewable": rule, "year": year}
        return h2supply.solve(**GIVEN | changes, out=folder / name)

    return solve


@pytest.fixture(scope="module")
def mixed(solved):
    return solved("mixed")


@pytest.mark.parametrize(
    ("changes", "topics"),
    [
        ({"design": "decentralised", "sites": None}, []),
        ({"prices": PRICES.assign(C=1.0), "carrier": "best"}, []),
        ({"profile": PROFILE}, ["demand"]),
        ({"prices": PRICES + 1, "stations": STATIONS[1:]}, ["demand", "prices"]),
        ({"finance": {"wacc": 0.01}}, ["costs"]),
        ({"matching": "hourly"}, ["rules"]),
        (
            {"existing": pd.DataFrame({"name": ["site0"], "capacity_mw": 3})},
            ["what stands already"],
        ),
    ],
)
@pytest.mark.slow
def test_what_differs_between_two_questions_is_named(solved, mixed, changes, topics):
    assert differences(mixed, solved("other", **changes)) == topics


@pytest.mark.slow
def test_a_cheaper_answer_to_another_question_does_not_win(solved, mixed, tmp_path):
    easy, central = solved("easy", prices=PRICES / 9), solved("central", design="centralised")
    assert easy.cost_eur_per_kg < mixed.cost_eur_per_kg < central.cost_eur_per_kg
    text = h2supply.write_report(easy, central, mixed, out=tmp_path).read_text("utf-8")
    assert "mixed is cheapest" in text
    assert "easy (differs in prices)" in text


@pytest.mark.parametrize(("gap", "is_tie"), [(0.009, False), (0.011, True)])
def test_a_plan_that_is_not_proven_dearer_ties(mixed, gap, is_tie):
    other = Result(mixed.folder, "other")
    other.summary.update(gap=gap, cost_eur_per_kg=mixed.cost_eur_per_kg / 0.99)
    ranking = rank([other, mixed])
    assert (ranking.best, ranking.ties) == (mixed, [other] * is_tie)
    assert (words.next_best(ranking) is None) == is_tie


@pytest.mark.parametrize(
    ("matching", "year", "counts"),
    [
        ("yearly", 2025, False),
        ("monthly", 2029, True),
        ("monthly", None, False),
        ("hourly", None, True),
    ],
)
@pytest.mark.slow
def test_only_matching_that_article_6_allows_counts(solved, mixed, matching, year, counts, caplog):
    plan = solved("ruled", matching, year)  # The prices are of 2030.
    assert ("Article 6" not in caplog.text) == counts
    assert ("not fully renewable" not in repr(plan)) == counts
    emissions = plan.summary["emissions"]
    assert emissions["share_from_renewable_power"] == pytest.approx(int(counts))
    assert (emissions["parts_kg_co2e_per_kg"]["electrolysis"] == 0) == counts
    plain = solved("plain", supply={"year": year}) if year else mixed
    assert bool(words.as_renewable(plain, [plain, plan])) == counts


@pytest.mark.slow
def test_the_year_of_technology_datas_euros_is_not_made_up(solved, tmp_path):
    (tmp_path / "costs.csv").write_text(
        "technology,parameter,value,unit,currency_year\n"
        "electrolysis,investment,1000,EUR/kW_e,2020\nelectrolysis,FOM,2,%/year,2020\n"
        "electrolysis,lifetime,25,years,\nelectrolysis,efficiency,0.6,per unit,\n"
    )
    named = {"technology_data": str(tmp_path / "costs.csv")}
    assert "in that file's euros" in words.technology_data(solved("raw", supply=named))
    plan = solved("converted", supply=named | {"technology_data_factor": 1.25})
    assert plan.summary["settings"]["supply"]["electrolyser"]["investment_eur_per_kw"] == 1250
    assert "multiplied by 1.25" in words.technology_data(plan)


def test_no_name_spoils_the_workbook(solved, tmp_path):
    plan = solved("odd", stations=STATIONS.rename({"station0": "a\uffffb\ufffe"}))
    write_workbook([plan], tmp_path / "results.xlsx")
    cells = [
        cell
        for sheet in load_workbook(tmp_path / "results.xlsx")
        for row in sheet.values
        for cell in row
    ]
    assert any(str(cell).startswith("a") and "b" in str(cell)[:9] for cell in cells)
