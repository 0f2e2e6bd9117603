"""The business case: its identities, a case worked by hand, a pathway, and the workbook."""

import shutil
import subprocess
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import h2supply
from builders import EXACT, ROOT, hours, planning_tables, wind_for
from h2supply.appraisal.business import Case, irr
from h2supply.cli.main import main
from h2supply.config.appraisal import Business
from h2supply.config.load import load_settings
from h2supply.errors import InputError
from h2supply.finance import annuity
from h2supply.supply.cost import terms
from h2supply.supply.data.assembly import make_problem
from h2supply.supply.solution.investment import assets_table, blocks_table, investment_eur
from h2supply.supply.solve import solve_supply
from industry import industry_tables

SITES, STATIONS, PRICES, PROFILE = TABLES = planning_tables(0, 2, 3)


def planned(tables=TABLES, wacc=0.08, given=None, **supply):
    supply = {"design": "mixed", "carrier": "gas"} | supply
    settings = load_settings(overrides={"use": "planning", "supply": supply})
    return solve_supply(make_problem(*tables, settings.supply, wacc, **given or {}), EXACT)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow_beyond(1)
def test_the_identities_hold_for_any_lives_years_carrier_and_rate(seed):
    rng, (tables, industry) = np.random.default_rng(seed), industry_tables(seed, stations=3)
    lives = {
        name: {"lifetime_years": rng.choice([3, 7.5, 10, 20, 31.2])}
        for name in ("electrolyser", "station", "compression", "liquefaction")
    }
    given = {"industry": industry, "availability": {"wind": wind_for(tables, seed)}}
    if seed % 4 == 2:
        given["existing"] = pd.DataFrame({"name": ["site0"], "capacity_mw": [3]})
    if seed % 4 == 3:
        wind = {"availability": "wind.csv", "price_eur_per_mwh": 150}
        lives["renewable"] = {"matching": "monthly", "contracts": {"wind": wind}}
    wacc = [0, 0.08, 0.15][seed % 3]
    whole = planned(tables, wacc, given, carrier=["gas", "liquid", "best"][seed // 2 % 3], **lives)
    for plan, years in zip(whole.parts * 2, (1, 15, 20, rng.integers(2, 60)), strict=True):
        cost, kg = plan.cost_eur_per_kg, plan.problem.yearly_kg
        at_cost = Case([plan], Business(price_eur_per_kg=cost, years=years)).summary()
        assert at_cost["break_even_eur_per_kg"] == pytest.approx(cost, rel=1e-9)
        assert at_cost["irr"] == pytest.approx(wacc, abs=1e-7)
        invested = {kind: eur for kind, eur in investment_eur(plan).items() if eur}
        assert at_cost["investment_eur"] == pytest.approx(invested)
        dearer = Case([plan], Business(price_eur_per_kg=cost + 2, years=years))
        assert dearer.npv_eur == pytest.approx(2 * kg / annuity(wacc, years), rel=1e-8)


@pytest.fixture(scope="module")
def mill():
    """1 MW at 1,000 EUR/kW, for 2 years. It makes 175,200 kg from 438,000 EUR of power."""
    unit = {"investment_eur_per_kw": 1000, "scale_exponent": 1, "kwh_per_kg": 50, "om_share": 0.1}
    unit |= {"lifetime_years": 2, "stack_eur_per_kw": 0, "water_eur_per_kg": 0}
    return h2supply.solve(
        works=SITES[:1][["lat", "lon"]].assign(zone="A", demand_kg_per_day=480),
        prices=pd.DataFrame({"A": 50.0}, hours(1)),
        use="planning",
        finance={"wacc": 0.1},
        supply={
            "electrolyser": unit,
            "central": {"grid_eur_per_kw_year": 0, "grid_eur_per_mwh": 0},
        },
    )


def test_ramp_up_grant_premium_and_tax_by_hand(mill):
    more = {"ramp_up": [0.5], "grants": {"electrolysers": 0.4}, "tax_rate": 0.2}
    case = h2supply.business_case(mill, 6, years=3, premium_eur_per_kg=0.5, premium_years=2, **more)
    # Year 1: 87,600 kg at 6.5, less 219,000 of power and 100,000 of O&M, is 250,400. Depreciation
    # is 300,000, net of the grant, so 49,600 of loss are carried on.
    # Year 2: 175,200 kg at 6.5, less 538,000, is 600,800. Tax is 0.2 × (300,800 − 49,600) = 50,240,
    # and the plant is bought again.
    # Year 3: 175,200 kg at 6 leave 513,200, of which 13,200 are taxed. One annuity is left.
    left = 1e6 * (0.1 / (1 - 1.1**-2)) / 1.1
    net = [-600_000, 250_400, 600_800 - 50_240 - 1e6, 513_200 - 2640 + left]
    assert list(case.cash_flow["net_eur"]) == pytest.approx(net)
    assert case.npv_eur == pytest.approx(net @ 1.1 ** -np.arange(4))
    assert net @ (1 + case.irr) ** -np.arange(4) == pytest.approx(0, abs=1e-3)
    assert (case.payback_year, case.diesel_parity_eur_per_kg) == (3, None)


@pytest.fixture(scope="module")
def plan():
    tables = {"sites": SITES, "stations": STATIONS, "prices": PRICES, "profile": PROFILE}
    return h2supply.solve(**tables, design="centralised", carrier="gas", use="planning")


TERMS = {"ramp_up": [0.3, 0.8], "grants": {"stations": 0.4}, "tax_rate": 0.206, "premium_years": 10}


@pytest.mark.slow
def test_the_break_even_and_the_premium_for_parity_leave_nothing(plan):
    case = h2supply.business_case(plan, 12, **TERMS)
    assert case.diesel_parity_eur_per_kg == pytest.approx(1.3 * 26 / 6.7)
    for price, premium in (
        (case.break_even_eur_per_kg, 0),
        (case.diesel_parity_eur_per_kg, case.premium_for_parity_eur_per_kg),
    ):
        again = h2supply.business_case(plan, price, premium_eur_per_kg=premium, **TERMS)
        assert again.npv_eur == pytest.approx(0, abs=0.01)


def test_only_running_costs_follow_sales(plan):
    flow = h2supply.business_case(plan, 10, ramp_up=[0]).cash_flow
    parts = plan.components_eur_per_kg * plan.summary["demand_kg_per_year"]
    fees = 28_000 * plan.plants["capacity_mw"].sum()
    fees += SITES.loc[plan.plants.index, "connection_eur_per_year"].sum()
    running = parts[["POC", "SWC", "GFC", "COC", "SOC", "TOC"]].sum() - fees
    assert list(flow["variable_eur"][:3]) == pytest.approx([0, 0, running])
    assert flow.at[1, "fixed_eur"] == flow.at[2, "fixed_eur"] > fees


def test_what_does_not_exist_is_none(plan, mill):
    case = h2supply.business_case(mill, 0, years=2)
    assert (case.npv_eur < 0, case.irr, case.payback_year) == (True, None, None)
    assert h2supply.business_case(plan, 5, premium_years=0).premium_for_parity_eur_per_kg is None
    assert (
        h2supply.business_case(plan, price_eur_per_kg=5, diesel=None).diesel_eur_per_100km is None
    )
    assert irr(np.array([-1, 2, -2.0]), 0.08) is None


def test_a_new_term_needs_no_second_entry(monkeypatch):
    plan = planned()

    def fences(problem, use):
        yield terms.Holding("fence", "", use.units, 1e5, problem.supply.transport.truck)

    fenced = terms.Term("FNC", "Fences", terms.Assets(fences), "station")
    costing = terms.COSTINGS["planning"]
    longer = replace(costing, terms=(*costing.terms, fenced))
    monkeypatch.setitem(terms.COSTINGS, "planning", longer)
    monkeypatch.setitem(terms.COMPONENTS, "FNC", "Fences")
    dearer = replace(plan)
    found = Case([dearer], Business()).summary()
    assert found["investment_eur"]["fences"] == 1e5 * plan.problem.units.sum()
    assert found["break_even_eur_per_kg"] == pytest.approx(dearer.cost_eur_per_kg)


@pytest.mark.parametrize("life", [4, 25])
@pytest.mark.slow
def test_a_pathway_has_one_cash_flow_with_each_years_cost(life):
    plans, given = [], {}
    for year, scale in ((2030, 1), (2035, 2), (2044, 0.8)):
        stations = STATIONS.assign(demand_kg_per_day=STATIONS["demand_kg_per_day"] * scale)
        unit = {"lifetime_years": life, "investment_eur_per_kw": 4000 - year}
        plans.append(
            planned((SITES, stations, PRICES, PROFILE), 0.08, given, year=year, electrolyser=unit)
        )
        given = {"existing": blocks_table(plans[-1]), "assets": assets_table(plans[-1])}
    case = Case(plans, Business(price_eur_per_kg=11, years=6))
    margins = np.repeat([11 * p.problem.yearly_kg - p.cost_eur for p in plans], [5, 9, 6])
    assert case.npv_eur == pytest.approx(margins @ 1.08 ** -np.arange(1, 21))
    flow = case.cash_flow.set_index("calendar_year")
    assert list(flow.index[[0, -1]]) == [2030, 2050]
    if life == 25:
        assert flow.at[2035, "investment_eur"] == pytest.approx(
            sum(investment_eur(plans[1]).values())
        )


@pytest.mark.slow
def test_works_get_a_case_of_their_own():
    (sites, stations, prices, _), industry = industry_tables(0)
    tables = {"sites": sites, "stations": stations, "prices": prices, "works": industry.works}
    plan = h2supply.solve(**tables, design="mixed", carrier="gas", use="planning")
    case = h2supply.business_case(plan, 10)
    assert case.break_even_eur_per_kg == pytest.approx(plan.cost_eur_per_kg)
    assert case.of_works.break_even_eur_per_kg == pytest.approx(plan.of_works.cost_eur_per_kg)
    assert case.of_works.npv_eur is None
    assert h2supply.business_case(plan, 10, works_price_eur_per_kg=20).of_works.npv_eur > 0


@pytest.mark.parametrize(
    ("given", "price", "terms", "message"),
    [
        ("1/result", 10, {}, "is of format 1"),
        ("2/result", 10, {}, "the thesis's costs"),
        ("2/planning", None, {}, "Give a price"),
        ("2/planning", -1, {}, "price_eur_per_kg: must be greater than or equal to 0"),
        ("2/planning", 10, {"grants": {"station": 0.4}}, "grants.*'stations'"),
        ("2/planning", 10, {"years": 1, "ramp_up": [0.4, 0.7]}, "ramp_up has 2 years"),
        ("2/planning", 10, {"business": {"yeras": 3}}, "Did you mean 'years'"),
    ],
)
def test_bad_input_is_named(given, price, terms, message):
    with pytest.raises(InputError, match=message):
        h2supply.business_case(ROOT / "tests/stored" / given, price, **terms)


@pytest.mark.slow
def test_a_report_takes_the_case_in_its_plans_folder_only_while_it_is_that_plans(
    tmp_path, plan, caplog
):
    saved = plan.save(tmp_path)
    assert (
        main(
            [
                "business",
                "--plan",
                str(tmp_path),
                "--price",
                "30",
                "--out",
                str(tmp_path / "business"),
            ]
        )
        == 0
    )
    assert (
        "At an assumed selling price of 30.00 EUR/kg it would pay"
        in h2supply.write_report(saved.folder).read_text()
    )
    h2supply.load(ROOT / "tests/stored/2/planning").save(tmp_path)
    assert "Does it pay" not in h2supply.write_report(saved.folder).read_text()
    assert "that of an earlier plan" in caplog.text


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_gets_our_figures_from_the_formulas(tmp_path, plan):
    case = h2supply.business_case(plan, 16, out=tmp_path, **TERMS)

    def recalculated(**cells):
        book = openpyxl.load_workbook(tmp_path / "results.xlsx")
        for cell, value in cells.items():
            book["Cash flow"][cell] = value
        book.save(tmp_path / "changed.xlsx")
        own = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        convert = ["--headless", "--convert-to", "xlsx", "--outdir", "out", "changed.xlsx"]
        subprocess.run(["soffice", own, *convert], cwd=tmp_path, check=True, capture_output=True)
        sheet = openpyxl.load_workbook(tmp_path / "out/changed.xlsx", data_only=True)["Cash flow"]
        return [sheet[f"B{row}"].value for row in (9, 10, 11)], [c.value for c in sheet["N"][14:]]

    other = h2supply.business_case(plan, 13, premium_eur_per_kg=2, **TERMS)
    for ours, cells in ((case, {}), (other, {"B3": 13, "B5": 2})):
        figures, net = recalculated(**cells)
        assert figures == pytest.approx([ours.npv_eur, ours.irr, ours.payback_year], rel=1e-6)
        assert net == pytest.approx(list(ours.cash_flow["net_eur"]), rel=1e-6)
    (npv, *_), net = recalculated(B4=0.03)
    assert npv == pytest.approx(net @ 1.03 ** -np.arange(21))
    assert recalculated(B3=0)[0][1:] == ["none", "never"]
