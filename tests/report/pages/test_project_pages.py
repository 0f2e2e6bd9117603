"""What the report, the workbook and the printout say of projects."""

import json
import re
import shutil

import openpyxl
import pandas as pd
import pytest

import h2supply
from h2supply.config.base import BUNDLED_DIR
from h2supply.report.pages import plans, project, project_words, words
from h2supply.report.pages.workbook import write_workbook
from h2supply.report.tabular import project as tabular
from h2supply.supply.results.result import Result

EXAMPLE = BUNDLED_DIR / "starter-project"


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    """A day of an island that falls short, and of a works that exports."""
    works = pd.DataFrame(
        {
            "name": ["=Island", "Mill"],
            "lat": 59.4,
            "lon": 15.2,
            "zone": "SE3",
            "demand_kg_per_day": 8000,
            "import_mw": [0, 30],
            "export_mw": [0, 10],
            "wind_mw": [10, 90],
            "shortfall_eur_per_kg": [12, None],
        }
    )
    return h2supply.solve(
        works=works,
        prices=pd.read_csv(EXAMPLE / "invented-prices.csv").head(24),
        use=["planning", "own-wind", "battery"],
        supply={
            "generators": {"wind": {"availability": str(EXAMPLE / "invented-wind.csv")}},
            "electrolyser": {"part_load": [[0.5, 52]], "scale_exponent": 1},
        },
        out=tmp_path_factory.mktemp("plans") / "two",
    )


def edited(plan, folder, change):
    """A copy of the plan whose summary.json is changed."""
    shutil.copytree(plan.folder, folder)
    change(summary := json.loads((folder / "summary.json").read_text()))
    (folder / "summary.json").write_text(json.dumps(summary))
    return Result(folder)


@pytest.mark.slow
def test_power_that_comes_also_goes(plan):
    for each in tabular.projects_of(plan):
        assert list(each.sources_mw.sum(axis=1)) == pytest.approx(list(each.uses_mw.sum(axis=1)))
        assert tabular.sources_mwh(each).sum() == pytest.approx(tabular.uses_mwh(each).sum())
    assert tabular.load_mw(plan)["SE3"].sum() == pytest.approx(
        tabular.electrolysis_mw(plan).sum().sum()
    )


def test_the_components_add_up_with_revenues_as_credits(plan):
    table = tabular.cost_table(plan).set_index("Component")["EUR/kg"]
    assert table["Power sold"] < 0
    assert table.drop("LCOH").sum() == pytest.approx(plan.cost_eur_per_kg, abs=1e-5)


def test_the_printout_has_sizes_shortfall_and_the_power_business(plan):
    text = repr(plan)
    assert re.search(r"=Island .* 10.0 MW of own wind.* no grid connection", text)
    tonnes = plan.components_eur_per_kg["SHC"] * plan.summary["demand_kg_per_year"] / 12 / 1000
    assert f"=Island has a shortfall of {tonnes:,.1f} t a year" in text
    assert "Mill has no shortfall" in text
    assert "Without hydrogen" in text
    assert "Invented for the example: invented-wind.csv." in text


def test_the_assumptions_list_the_options_in_use(plan):
    values = plans.assumptions(plan).set_index("Setting")["Value"]
    assert values["Own wind: investment, EUR/kW"] == "1383"
    assert values["Electrolyser at part load, kWh/kg"] == "52 at 50%"
    assert values["Battery: round trip efficiency"] == "0.92"
    assert not values.index.str.contains("(?i)heat|standby").any()


def test_the_workbook_knows_no_stations(plan, tmp_path):
    write_workbook([plan], tmp_path / "results.xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert book.sheetnames == ["Summary", "Plants", "Works", "Power", "Assumptions"]
    assert {"Wind (MW)", "Shortfall (kg a year)"} <= set(next(book["Works"].values))
    assert {cell.data_type for cell in book["Power"]["B"]} == {"s"}
    assert not re.search("(?i)station|pump|truck|deliver", str([list(s.values) for s in book]))


@pytest.mark.parametrize(
    ("generators", "first_days", "title"),
    [
        (["wind"], [1, 15], "a calm week"),
        (["roof_pv"], [1, 15], "a dull week"),
        ([], [15, 1], "an expensive week"),
    ],
)
def test_weeks_are_chosen_by_own_power_or_else_by_price(generators, first_days, title):
    hours = pd.date_range("2030-01-01", periods=21 * 24, freq="h")
    rising = pd.Series(range(len(hours)), hours)

    class ThreeWeeks(tabular.Project):
        flows = pd.DataFrame(index=hours)
        generators_mw = dict.fromkeys(generators, 1)
        available_mw = pd.DataFrame(dict.fromkeys(generators, rising), hours)
        price_eur_per_mwh = rising

    site = ThreeWeeks(None, "Mill")
    assert [week[0].day for week in site.contrasting_weeks()] == first_days
    assert project.week_words(site)[0][0] == title


def test_a_short_horizon_is_shown_whole(plan):
    (hours,) = tabular.projects_of(plan)[0].contrasting_weeks()
    assert len(hours) == 24


@pytest.mark.parametrize(("status", "is_blamed"), [("feasible", True), ("time_limit", False)])
def test_a_gap_is_blamed_on_the_minimum_load_unless_time_ran_out(plan, tmp_path, status, is_blamed):
    def change(summary):
        summary.update(status=status, gap=0.004)
        summary["settings"]["supply"]["electrolyser"]["min_load"] = 0.15

    text = words.description(edited(plan, tmp_path / "held", change))
    assert ("The minimum load leaves a gap of 0.40% in held" in text) == is_blamed


@pytest.mark.parametrize(("prices", "is_warned"), [(["2030.csv"], True), ([], False)])
def test_bundled_weather_beside_given_prices_is_warned_of(plan, tmp_path, prices, is_warned):
    def change(summary):
        settings = summary["settings"]
        settings["supply"]["prices"] = prices
        settings["supply"]["generators"]["wind"]["availability"] = "wind"
        settings["weather"] = {"wind_speed": str(BUNDLED_DIR / "sweden/wind_speed.csv")}

    warning = project_words.other_weather(edited(plan, tmp_path / "run", change)) or ""
    assert ("weather of 2012, but the prices are of 2030" in warning) == is_warned
