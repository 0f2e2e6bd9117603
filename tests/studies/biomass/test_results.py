"""One small scenario, from its region's files to the page."""

from dataclasses import replace

import geopandas as gpd
import pytest

from h2supply import files
from h2supply.config.reading import DEFAULT_READING
from h2supply.errors import SolveError
from h2supply.studies.biomass.config.settings import PLAN_FILES
from h2supply.studies.biomass.jobs import gathered, read_job, read_result
from h2supply.studies.biomass.optimisation.check import check_plan
from h2supply.studies.biomass.optimisation.search import Search
from h2supply.studies.biomass.report import charts
from h2supply.studies.biomass.report.figures import write_figures
from h2supply.studies.biomass.report.page import write_report
from h2supply.studies.biomass.results.curve import supply_curve
from h2supply.studies.biomass.results.output import write_least_cost, write_most_profit
from h2supply.studies.biomass.results.published import beside_published
from h2supply.studies.biomass.results.sensitivity import sensitivity

NAME = "demand10-straw50"


@pytest.fixture(scope="module")
def settings(configured, defaults):
    others = defaults.sensitivity.swings.keys() - {"Gasifier capital"}
    return configured(
        {f"sensitivity.swings.{name}": None for name in others}
        | {"demand_pct": 10, "straw_pct": 50, "price_usd_per_kg": 1, "economics.modes": ["gas"]}
        | {"supply_curve.prices": 2, "geography.area": None, "geography.roads.file": None}
    )


@pytest.fixture(scope="module")
def study(small, settings, tmp_path_factory):
    """The folder of results, and the cheapest plan."""
    folder = tmp_path_factory.mktemp("biomass")
    small(sites_at=(-300, 90)).region.write(folder / "regions/demand10")
    job = settings.as_json("economics", "solver", straw_pct=50)
    problem, solver, used = read_job(str(folder / "regions/demand10/fields.csv"), job, 1)
    search, prices = Search(problem, solver), problem.prices(settings.price_usd_per_kg)
    cheapest, case = search.least_cost(), folder / NAME
    write_least_cost(cheapest, case / "least_cost", used)
    write_most_profit(search.most_profit(prices), prices, case / "most_profit", used)
    files.write_csv(supply_curve(search, settings.supply_curve), case / "supply_curve.csv")
    files.write_csv(
        sensitivity(problem, settings.sensitivity.swings, solver), case / "sensitivity.csv"
    )
    for table, source in (
        ("summary", "least_cost/summary.json"),
        ("profit", "most_profit/summary.json"),
        ("supply_curves", "supply_curve.csv"),
    ):
        rows = gathered(
            [str(case / source)], {NAME: {"demand_pct": 10, "straw_pct": 50}}, ["fields"]
        )
        files.write_csv(rows, folder / f"{table}.csv")
    return folder, cheapest.plan


@pytest.mark.slow
def test_the_tables_add_up(study):
    folder, plan = study
    (row,) = read_result(folder / "summary.csv").to_dict("records")
    first = "demand_pct straw_pct site mode capacity_kg_per_day cost_usd_per_kg gap"
    assert list(row)[:7] == first.split()
    assert (row["site"], row["mode"], row["stand_ins"]) == ("=Port", "gas", "fields")
    assert "'=Port" in (folder / "summary.csv").read_text()
    assert row["capacity_kg_per_day"] == pytest.approx(250_000 * 0.958 * 61.35 / 328.5, rel=1e-4)
    stages = [row[f"{stage}_usd_per_kg"] for stage in plan.costs.index]
    assert sum(stages) == pytest.approx(row["cost_usd_per_kg"])

    flows = read_result(folder / NAME / "least_cost/flows.csv")
    assert flows.set_index("start")["tonnes_per_year"].dropna().to_dict() == pytest.approx(
        {"NA": 150_000, "007": 100_000}
    )
    assert flows["kg_per_day"].sum() * 0.995 == pytest.approx(row["sold_kg_per_day"])
    network = gpd.read_file(folder / NAME / "least_cost/network.geojson")
    assert network["feature"].value_counts().to_dict() == {"flow": 3, "city": 2, "plant": 1}
    assert network.total_bounds[0] == pytest.approx(-121)


def test_too_low_a_price_gives_an_empty_plan_that_says_so(study):
    folder = study[0] / NAME / "most_profit"
    summary = files.read_json(folder / "summary.json")
    assert summary["message"].startswith("Nothing is built: 1.00 USD/kg is too low")
    assert [summary["result"][key] for key in ("status", "site", "gap")] == ["empty", None, 0]
    assert sorted(file.name for file in folder.iterdir()) == sorted(PLAN_FILES)
    assert read_result(folder / "plants.csv").empty


def test_a_swing_moves_the_cost_by_its_share(study):
    folder, plan = study
    low, high = read_result(folder / NAME / "sensitivity.csv")["cost_usd_per_kg"]
    plant_usd = 957_277 * (plan.capacity_kg_per_day.sum() / 61.35) ** 0.712
    swing = 0.3 * plant_usd * (0.131474 + 0.05) / plan.sold_kg_per_year
    assert [plan.cost_usd_per_kg - low, high - plan.cost_usd_per_kg] == pytest.approx(
        [swing] * 2, rel=1e-4
    )


@pytest.mark.parametrize(
    ("flow", "fault"),
    [("straw_tonnes_per_year", "more is harvested"), ("sold_kg_per_day", "sales and deliveries")],
)
def test_the_check_catches_a_broken_plan(study, flow, fault):
    plan = study[1]
    with pytest.raises(SolveError, match=fault):
        check_plan(replace(plan, **{flow: getattr(plan, flow) * 1.001}))


def test_the_comparison_pairs_scenarios_by_their_shares(study):
    folder, plan = study
    table = beside_published(read_result(folder / "summary.csv"), {10: plan.problem.cities})
    assert table["cost_difference"].tolist() == pytest.approx([plan.cost_usd_per_kg / 4.09 - 1])
    ours, published = charts.comparison(table).axes[0].get_lines()
    assert [*ours.get_xdata(), *published.get_xdata()] == pytest.approx(
        [plan.cost_usd_per_kg, 4.09]
    )


@pytest.mark.slow
def test_the_page_shows_the_figures_the_stand_ins_and_the_empty_plan(study, settings):
    folder, plan = study
    write_figures(folder, settings, DEFAULT_READING, folder / "figures")
    write_report(folder, settings, folder / "report.html")
    page = (folder / "report.html").read_text()
    assert page.count("data:image/png") == 5
    assert f"{plan.cost_usd_per_kg:.2f}" in page
    assert "Stand-in data: fields, cities." in page
    assert "Nothing is built" in page
    assert "Beside the thesis" not in page
