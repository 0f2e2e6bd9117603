"""What stands keeps its size, in draws and in later years. And draws vary the selling price."""

import pytest

import h2supply
from builders import ROOT
from two_days import FITTED, PORT, PRICES, STATIONS, WORKS, on_site, rule

BUYING = {"stations": STATIONS, "sources": PORT, "prices": PRICES, "use": FITTED}
BUYING |= {"design": "centralised", "carrier": "gas"}


def drawn(plan, ranges):
    return h2supply.uncertainty(plan, draws=1, cores=1, ranges=ranges).draws.iloc[0]


@pytest.fixture(scope="module")
def fitted():
    return on_site()


@pytest.fixture(scope="module")
def buying():
    return h2supply.solve(**BUYING, supply={"year": 2030})


@pytest.mark.slow
def test_a_rule_of_sizing_changes_the_best_plan_and_not_the_built_one(fitted, buying):
    for plan, ranges in (
        (fitted, {"supply.station.min_kg_per_day": 100, "supply.onsite.buffer_days": 0.1}),
        (buying, {"supply.gas.parked_trailers": 0}),
        (on_site(use="planning"), {"supply.station.capacity_kg_per_day": 340}),
    ):
        row = drawn(plan, ranges)
        assert row["plan_eur_per_kg"] == pytest.approx(plan.cost_eur_per_kg)
        assert row["best_eur_per_kg"] != pytest.approx(plan.cost_eur_per_kg)


@pytest.mark.slow
def test_a_name_with_a_dot_can_be_drawn():
    plan = on_site(supply=rule(**{"hydro.2030": {"price_eur_per_mwh": 90}}))
    row = drawn(plan, {"supply.renewable.contracts.hydro.2030.price_eur_per_mwh": 100})
    mwh_per_kg = plan.contracts["yield_mwh_per_year"].sum() / plan.summary["demand_kg_per_year"]
    assert row["plan_eur_per_kg"] == pytest.approx(plan.cost_eur_per_kg + 10 * mwh_per_kg)


@pytest.mark.parametrize(("stored", "kwh_per_kg"), [(False, 50), (False, 62), (True, 62)])
@pytest.mark.slow_beyond(2)
def test_a_standing_source_keeps_its_size_at_any_efficiency(buying, stored, kwh_per_kg):
    first = h2supply.load(ROOT / "tests/stored/3-more/source") if stored else buying
    supply = {"year": 2035, "electrolyser": {"kwh_per_kg": kwh_per_kg}}
    later = h2supply.solve(**BUYING, existing=first, supply=supply)
    sizes = [plan.plants.at["Port", "capacity_kg_per_day"] for plan in (first, later)]
    assert sizes[1] == pytest.approx(sizes[0])
    assert later.summary["investment_eur"]["conversion"] == 0


def test_a_standing_source_of_format_3_keeps_its_size_in_a_draw():
    plan = h2supply.load(ROOT / "tests/stored/3-more/standing-source")
    row = drawn(plan, {"supply.electrolyser.kwh_per_kg": 50})
    assert row["plan_eur_per_kg"] == pytest.approx(plan.cost_eur_per_kg)


def test_a_works_that_its_max_mw_holds_back_is_told_so():
    plan = h2supply.solve(works=WORKS.assign(max_mw=50), prices=PRICES[:24])
    status = drawn(plan, {"supply.electrolyser.kwh_per_kg": 62})["status"]
    assert status.endswith("Mill needs 51.67 MW in every hour, and may have 50.")
    assert "renewable" not in status


@pytest.mark.slow
def test_the_default_draws_vary_the_selling_price_and_that_changes_no_cost(fitted):
    priced, unpriced = (h2supply.uncertainty(fitted, draws=3, cores=1, price=p) for p in (12, None))
    ends = priced.summary["ranges"]["business.price_eur_per_kg"]
    assert [ends["least"], ends["likeliest"], ends["most"]] == pytest.approx(
        [1.3 * 26 / 6.7, 12, 15.6]
    )
    draws = priced.draws
    assert draws["plan_eur_per_kg"].equals(unpriced.draws["plan_eur_per_kg"])
    margin = draws["business.price_eur_per_kg"] - draws["plan_eur_per_kg"]
    years = (1 - (1 + draws["finance.wacc"]) ** -20) / draws["finance.wacc"]
    expected = margin * 2300 * 365 * draws["demand.scale"] * years
    assert draws["npv_eur"].tolist() == pytest.approx(expected.tolist())
