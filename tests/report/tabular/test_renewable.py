"""What the summary and the report say of a renewable rule."""

import pandas as pd
import pytest

import h2supply
from builders import hours
from h2supply import files
from h2supply.report.tabular import renewable
from h2supply.report.tabular.summary import summarise


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    """It runs flat out, on cheap calm nights too, and holds twice its size in wind for the days."""
    folder = tmp_path_factory.mktemp("plan")
    files.write_series(
        pd.DataFrame({"SE3": [0.0] * 12 + [1.0] * 12}, hours(1)), folder / "wind.csv", 1
    )
    files.write_series(
        pd.DataFrame({"SE3": [20.0] * 12 + [30.0] * 12}, hours(1)), folder / "before.csv", 1
    )
    wind = {"availability": str(folder / "wind.csv"), "price_eur_per_mwh": 50}
    return h2supply.solve(
        stations=pd.DataFrame({"lat": 59, "lon": 15, "demand_kg_per_day": 995}, ["s"]),
        prices=folder / "before.csv",
        design="decentralised",
        use="planning",
        supply={
            "renewable": {"matching": "hourly", "exempt_zones": "SE1", "contracts": {"wind": wind}}
        },
        out=folder,
    )


def test_after_feedback_contracts_sell_dearer_and_cheap_hours_may_be_lost(plan):
    summary = plan.summary | {
        "settings": plan.summary["settings"] | {"demand": {"profile": "flat"}}
    }
    files.write_json(summary, plan.folder / "summary.json")
    files.write_series(
        pd.DataFrame({"SE3": [21.0] * 6 + [20.0] * 6 + [34.0] * 12}, hours(1)),
        plan.folder / "prices.csv",
        1,
    )
    (row,) = summarise([plan.folder / "summary.json"], [plan.folder / "before.csv"]).to_dict(
        "records"
    )
    assert row["unmatched_resulting_pct"] == pytest.approx(25)
    extra_eur = 2.35 * (6 * 1 + 12 * 4) - 2 * 2.35 * 12 * 4
    assert row["cost_resulting_eur_per_kg"] - row["cost_eur_per_kg"] == pytest.approx(
        extra_eur / 995
    )


def test_an_exemption_that_the_market_does_not_bear_out_draws_a_warning(plan, caplog):
    rows = [("wind", "SE1", 9), ("nuclear", "SE1", 50), ("hydro", "SE2", 9.1), ("wind", "SE3", 5)]
    generation = pd.DataFrame(rows, columns=["carrier", "zone", "energy_twh"])
    found = renewable.exemptions(
        [plan], generation, pd.DataFrame({"zone": ["SE1", "SE2", "SE3"], "load_twh": 10})
    )
    assert list(found["table"]["Assumed exempt"]) == ["yes", "no", "no"]
    assert found["warnings"] == [
        "SE1 is assumed to be exempt, but its modelled renewable share is 90%, not above 90%.",
        "SE2 is not assumed to be exempt, but its modelled renewable share is 91%, above 90%.",
    ]
    assert found["warnings"][0] in caplog.text


@pytest.mark.parametrize(("prices", "is_twin"), [([20.0, 30.0], True), ([20.0, 35.0], False)])
def test_a_rule_is_costed_only_against_a_plan_on_the_same_prices(plan, tmp_path, prices, is_twin):
    hourly = pd.DataFrame({"SE3": [eur for eur in prices for _ in range(12)]}, hours(1))
    files.write_series(hourly, tmp_path / "other.csv", 1)
    given = {
        "stations": pd.DataFrame({"lat": 59, "lon": 15, "demand_kg_per_day": 995}, ["s"]),
        "design": "decentralised",
        "use": "planning",
    }
    free = h2supply.solve(**given, prices=tmp_path / "other.csv")
    adds = renewable.rules_table([free, plan])["The rule adds"].iloc[-1]
    expected = plan.cost_eur_per_kg - free.cost_eur_per_kg if is_twin else float("nan")
    assert adds == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(("factors", "is_said"), [({}, True), ({"TX": 180}, False)])
@pytest.mark.slow
def test_a_report_says_where_the_swedish_grid_factor_stands_in(tmp_path, factors, is_said):
    abroad = h2supply.solve(
        stations=pd.DataFrame(
            {"lat": 31, "lon": -99, "zone": "TX", "demand_kg_per_day": 900}, ["s"]
        ),
        prices=pd.DataFrame({"TX": 40.0}, hours(1)),
        design="decentralised",
        use="planning",
        supply={"emissions": {"zones_g_per_mj": factors}},
    )
    page = h2supply.write_report(abroad, out=tmp_path).read_text("utf-8")
    sheet = pd.read_excel(tmp_path / "results.xlsx").to_csv()
    said = "stands in for that of TX."
    assert [said in page.partition("<nav>")[0], said in sheet] == [is_said] * 2
