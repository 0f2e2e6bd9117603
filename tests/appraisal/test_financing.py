"""The financial options of a business case: worked by hand, fed back in, and in the workbook."""

import re
import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml

import h2supply
from builders import ROOT, hours
from h2supply.appraisal.business import Case
from h2supply.appraisal.idle import unused_in_draws, unused_terms
from h2supply.appraisal.stored import StoredCase
from h2supply.cli.main import main
from h2supply.config.appraisal import Business
from h2supply.config.check import checked
from h2supply.errors import InputError
from h2supply.report.pages import cash_sheet
from h2supply.report.pages.appraisal import verdict
from h2supply.supply.results.archive import read_plan
from h2supply.supply.solution.investment import KINDS
from two_days import text_of

EVERY_OPTION = {
    "years": 4,
    "ramp_up": [0.5],
    "construction_years": 2,
    "residual_value": False,
    "stack_replacement": True,
    "inflation": 0.05,
    "grants": {"all": 0.4},
    "premium_eur_per_kg": 1,
    "premium_years": 2,
    "tax_rate": 0.2,
    "debt": {"share": 0.5, "rate": 0.1, "term_years": 3},
}
OF_A_PATHWAY = EVERY_OPTION | {"grants_every_step": True}


def solved(mw=1, year=None, life=3, **more):
    """Each MW costs 1,000,000 EUR, and 100,000 a year. It runs for 8,760 hours, in which it makes
    175,200 kg from 438,000 EUR of power. Its stacks cost 200,000 EUR and last for 17,520 hours."""
    unit = {"investment_eur_per_kw": 1000, "scale_exponent": 1, "kwh_per_kg": 50, "om_share": 0.1}
    unit |= {"stack_eur_per_kw": 200, "stack_hours": 17_520, "water_eur_per_kg": 0}
    works = {"name": ["Mill"], "lat": 59.5, "lon": 16, "zone": "A", "demand_kg_per_day": 480 * mw}
    return h2supply.solve(
        works=pd.DataFrame(works),
        prices=pd.DataFrame({"A": 50.0}, hours(1)),
        use="planning",
        finance={"wacc": 0.1},
        supply={
            "year": year,
            "electrolyser": unit | {"lifetime_years": life},
            "central": {"grid_eur_per_kw_year": 0, "grid_eur_per_mwh": 0},
        },
        **more,
    )


@pytest.fixture(scope="module")
def mill():
    return solved()


@pytest.fixture(scope="module")
def pathway():
    """1 MW from 2030, and 2 MW more from 2033."""
    first = solved(1, 2030, life=10)
    return [first, solved(3, 2033, life=10, existing=first)]


@pytest.fixture(scope="module")
def plans(mill, pathway):
    return {"one": [read_plan(mill)], "pathway": [*map(read_plan, pathway)]}


def case_of(plans, price, **terms):
    return Case(plans, Business(price_eur_per_kg=price, **terms))


def test_every_option_by_hand(mill):
    case = h2supply.business_case(mill, 6, **EVERY_OPTION)
    # All is worked in nominal euros, and then divided by the price level.
    level = np.array([1, 1.05, 1.1025, 1.157625, 1.21550625, 1.2762815625])
    # Years 0 and 1 each pay 500,000 real, of which 200,000 are granted. That leaves 300,000 and
    # 315,000, written off at 205,000 a year. Year 4 buys the plant again, for 1,215,506.25.
    invested = np.array([300_000, 315_000, 0, 0, 1_215_506.25, 0])
    depreciation = [0, 0, 205_000, 205_000, 205_000, 405_168.75]
    # A full year earns 1,051,200 − 438,000 − 100,000 = 513,200 real, and the half year 206,600.
    # The stacks have run for 13,140 hours after year 3, so year 4 pays 200,000 real for new ones.
    # Year 2: 206,600 × 1.1025 + a premium of 87,600.
    # Year 3: 513,200 × 1.157625 + a premium of 175,200.
    # Year 4: 313,200 × 1.21550625. Year 5: 513,200 × 1.2762815625, and nothing for what is left.
    operating = np.array([0, 0, 315_376.5, 769_293.15, 380_696.5575, 654_987.697875])
    tax = np.array([0, 0, 22_075.3, 112_858.63, 35_139.3115, 49_963.789575])
    # 150,000 and 157,500 are borrowed. With a year's interest on the first, 322,500 are owed, which
    # three instalments of 129,682.0242 repay. Their interest is 32,250,
    # 22,506.7976 and 11,789.2749.
    # Year 0's interest of 15,000 falls in year 1, and is carried to year 2 as a loss.
    borrowed = np.array([150_000, 157_500, 0, 0, 0, 0])
    service = np.array([0, 0, 1, 1, 1, 0]) * 129_682.0242
    tax_with_debt = np.array([0, 0, 12_625.3, 108_357.27048, 32_781.45652, 49_963.789575])
    net = (operating - tax - invested) / level
    equity = (operating - tax_with_debt - invested + borrowed - service) / level

    flow = case.cash_flow
    assert list(flow["stacks_eur"]) == pytest.approx([0, 0, 0, 0, 200_000, 0])
    assert list(flow["depreciation_eur"] * level) == pytest.approx(depreciation, abs=0.01)
    assert list(flow["net_eur"]) == pytest.approx(net, abs=0.01)
    assert list(flow["equity_eur"]) == pytest.approx(equity, abs=0.01)
    assert case.npv_eur == pytest.approx(net @ 1.1 ** -np.arange(6), abs=0.01)
    assert equity @ (1 + case.equity_irr) ** -np.arange(6) == pytest.approx(0, abs=0.01)
    assert list(flow["dscr"].dropna()) == pytest.approx([2.334566, 5.096588, 2.682832])
    assert (case.min_dscr, case.min_dscr_year) == (pytest.approx(2.334566), 2)
    assert case.investment_eur == case.later_investment_eur == {"electrolysers": pytest.approx(1e6)}


def test_a_loss_that_is_carried_forward_loses_value(plans):
    flow = case_of(plans["one"], 8, years=2, ramp_up=[0], inflation=0.1, tax_rate=0.5).cash_flow
    # Year 1 loses 110,000 nominal, and year 2 earns 763,600 real. Two thirds are written off.
    assert flow.at[2, "tax_eur"] == pytest.approx(0.5 * (763_600 - (110_000 + 2e6 / 3) / 1.21))


def test_stacks_come_with_a_new_electrolyser_and_are_not_bought_for_after_the_end(plans):
    flow = case_of(plans["one"], 6, years=8, stack_replacement=True).cash_flow
    assert list(flow["stacks_eur"] / 200_000) == pytest.approx([0, 0, 0, 1, 0, 0, 1, 0, 0])
    assert list(flow["variable_eur"][1:]) == pytest.approx([438_000] * 8)


def test_stacks_of_unknown_age_keep_their_wear_cost(plans):
    flow = case_of(plans["pathway"][1:], 6, years=3, stack_replacement=True).cash_flow
    assert list(flow["stacks_eur"]) == pytest.approx([0, 0, 0, 400_000])
    assert flow.at[1, "variable_eur"] == pytest.approx(3 * 438_000 + 100_000)


def test_each_step_of_a_pathway_has_its_construction_grant_stacks_and_loan(plans):
    case = case_of(plans["pathway"], 6, **OF_A_PATHWAY | {"inflation": 0})
    flow = case.cash_flow.set_index("calendar_year") / 1000
    assert list(flow.index) == list(range(2029, 2038))
    built = np.array([500, 500, 0, 1000, 1000, 0, 0, 0, 0])
    expected = {
        "investment_eur": built,
        "grants_eur": 0.4 * built,
        "borrowed_eur": 0.3 * built,
        "depreciation_eur": [0, 0, 60, 60, 60, 180, 180, 180, 180],
        "stacks_eur": [0, 0, 0, 0, 200, 0, 200, 400, 200],
        "debt_service_eur": np.array([0, 0, 1, 1, 1, 2, 2, 2, 0]) * 126.6661631,
    }
    for name, values in expected.items():
        assert list(flow[name]) == pytest.approx(values, abs=1e-4), name
    first_only = case_of(plans["pathway"], 6, **EVERY_OPTION).summary()
    assert (first_only["grants_eur"], first_only["eligible_investment_eur"]) == pytest.approx(
        (4e5, 1e6)
    )


def test_a_kind_that_is_named_keeps_its_own_share():
    terms = Business(grants={"all": 0.3, "tanks": 0})
    assert [terms.grant_share(kind) for kind in ("tanks", "fences")] == [0, 0.3]
    assert Business(grants=dict.fromkeys(KINDS.values(), 0.1))


@pytest.mark.parametrize(
    ("name", "price", "terms"),
    [("one", 5.8, EVERY_OPTION), ("pathway", 4.2, OF_A_PATHWAY), ("pathway", 4.6, EVERY_OPTION)],
)
def test_the_required_premium_and_grant_leave_nothing(plans, name, price, terms):
    found = case_of(plans[name], price, **terms).summary()
    premium, share = found["required_premium_eur_per_kg"], found["required_grant_share"]
    assert premium > 0 and 0 < share < 1
    for change in ({"premium_eur_per_kg": premium}, {"grants": {"all": share}}):
        again = case_of(plans[name], price, **terms | change)
        assert again.npv_eur == pytest.approx(0, abs=1e-3)
        assert again.cash_flow["tax_eur"].sum() > 0
    assert again.cash_flow["grants_eur"].sum() == pytest.approx(found["required_grant_eur"])


@pytest.mark.parametrize(
    ("price", "terms", "premium", "share", "words"),
    [
        (9, {}, 0, 0, "At the assumed price it needs no premium and no grant."),
        # It costs 638,000 EUR a year and an annuity of 402,114.80, which is 5.936728 EUR/kg.
        (5, {}, 0.936728, 0.408129, "premium of 0.94 EUR/kg for 3 years.*0.4 M EUR, which is 41%"),
        (3, {}, 2.936728, None, "even a grant of all the first investment would not be enough"),
        (5, {"premium_years": 0}, None, 0.408129, "No premium can make it pay"),
        (5, {"grants": {"all": 0.5}}, 0, 0.408129, "With the assumed grants, it needs no premium"),
        (5, {"premium_eur_per_kg": 1}, 0.936728, 0, "With the assumed premium, it needs no grant"),
    ],
)
def test_support_that_is_not_needed_or_not_enough(mill, price, terms, premium, share, words):
    case = h2supply.business_case(mill, price, years=3, **terms)
    found = (case.required_premium_eur_per_kg, case.required_grant_share)
    assert found == pytest.approx((premium, share), abs=1e-6)
    assert re.search(words, repr(case))


@pytest.mark.slow
def test_a_draw_has_the_npv_of_the_options(mill):
    terms = EVERY_OPTION | {"price_eur_per_kg": 6, "debt": None}
    ranges = {"finance.wacc": 0.1}
    study = h2supply.uncertainty(mill, draws=1, cores=1, ranges=ranges, business=terms)
    assert study.draws["npv_eur"].item() == pytest.approx(
        h2supply.business_case(mill, **terms).npv_eur
    )


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"construction_years": 0}, "construction_years: must be greater than or equal to 1"),
        ({"construction_years": 1.5}, "construction_years: must be a valid integer"),
        ({"inflation": 2}, "inflation: must be less than 1"),
        ({"residual_value": 0.5}, "residual_value: must be a valid boolean"),
        ({"debt": 0.6}, "debt: expected keys and values"),
        ({"debt": {"share": 0.6, "term_years": 5}}, "debt.rate: a value is needed"),
        ({"debt": {"share": 60, "rate": 0.05, "term_years": 5}}, "debt.share: must be less than 1"),
        ({"debt": {"share": 0.6, "rate": 0.05, "term": 5}}, "debt.term: .*'term_years'"),
        ({"debt": {"share": 0.6, "rate": 0.05, "term_years": 25}}, "debt.term_years is 25"),
    ],
)
def test_a_bad_value_is_named(terms, message):
    with pytest.raises(InputError, match=message):
        checked(Business, terms, "", "")


def test_what_has_no_effect_is_named(plans, mill, caplog):
    assert list(unused_terms(case_of(plans["pathway"], 6, **OF_A_PATHWAY))) == []
    debt = EVERY_OPTION["debt"] | {"share": 0}
    case = h2supply.business_case(mill, 6, grants={"tanks": 0.5}, grants_every_step=True, debt=debt)
    for key in ("grants.tanks", "grants_every_step", "debt.rate"):
        assert f"business.{key}" in caplog.text
    assert case.min_dscr is None
    terms = Business(**EVERY_OPTION)
    assert [each[:13] for each in unused_in_draws(terms, {})] == ["business.debt"]
    assert list(unused_in_draws(terms, terms.model_dump())) == []


@pytest.mark.slow
def test_a_plan_that_builds_nothing_has_no_loan_and_no_grant(pathway, tmp_path, caplog):
    plan = solved(1, 2033, life=10, existing=pathway[0])
    case = h2supply.business_case(plan, 3, out=tmp_path, **EVERY_OPTION)
    assert case.required_premium_eur_per_kg > 0
    assert (case.required_grant_eur, case.min_dscr, case.grants_eur) == (None, None, 0)
    assert "business.stack_replacement: not used" in caplog.text
    assert "business.debt: not used" in caplog.text


def test_a_case_of_an_earlier_release_is_still_shown():
    case = StoredCase(ROOT / "tests/stored/3-more/chosen/business")
    assert "premium" not in " ".join(verdict(case))
    assert len(cash_sheet.rows("chosen", case)[-1]) == 16


@pytest.mark.slow
def test_the_command_and_the_first_screen_give_the_figures(mill, tmp_path, capsys):
    (config := tmp_path / "terms.yaml").write_text(yaml.safe_dump({"business": EVERY_OPTION}))
    given = ["--plan", mill.folder, "--price", 4.5, "--config", config, "--out", tmp_path / "out"]
    assert main(["business", *map(str, given)]) == 0
    found = StoredCase(tmp_path / "out").summary
    for text in (capsys.readouterr().out, text_of(tmp_path / "out/report.html", first_screen=True)):
        assert f"premium of {found['required_premium_eur_per_kg']:.2f} EUR/kg in all for 2" in text
        assert f"(DSCR) is {found['min_dscr']:.2f}, in year 4. Earnings fall short" in text


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_gets_our_figures_with_every_option(tmp_path, mill, pathway):
    cells = {"B3": 7, "B5": 0.5, "B6": 3, "B7": 0.3, "F3": 0.02, "F4": 0.7, "F5": 0.04, "F6": 4}
    changed = {"premium_eur_per_kg": 0.5, "premium_years": 3, "tax_rate": 0.3, "inflation": 0.02}
    changed["debt"] = {"share": 0.7, "rate": 0.04, "term_years": 4}
    only_debt = {"years": 4, "debt": {"share": 0.5, "rate": 0, "term_years": 2}}
    expected = {}
    for name, plan, terms in (
        ("one", mill, EVERY_OPTION),
        ("pathway", pathway, OF_A_PATHWAY | {"construction_years": 4}),
        ("debt", mill, only_debt),
    ):
        expected[name] = h2supply.business_case(plan, 6, out=tmp_path / name, **terms)
        book = openpyxl.load_workbook(tmp_path / name / "results.xlsx")
        book.save(tmp_path / f"{name}.xlsx")
        for cell, value in cells.items():
            book["Cash flow"][cell] = value
        book.save(tmp_path / f"{name}-changed.xlsx")
        expected[f"{name}-changed"] = h2supply.business_case(plan, 7, **terms | changed)
    own = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", "out"]
    books = [f"{name}.xlsx" for name in expected]
    subprocess.run(
        ["soffice", own, *convert, *books], cwd=tmp_path, check=True, capture_output=True
    )
    for name, ours in expected.items():
        sheet = openpyxl.load_workbook(tmp_path / f"out/{name}.xlsx", data_only=True)["Cash flow"]
        figures = [sheet[cell].value for cell in ("B9", "B10", "F9", "F10")]
        wanted = [ours.npv_eur, ours.irr, ours.equity_irr, ours.min_dscr]
        assert figures == pytest.approx(wanted, rel=1e-6), name
        assert sheet["B11"].value == (ours.payback_year or "never"), name
        columns = {
            heading: values for heading, *values in sheet.iter_cols(min_row=14, values_only=True)
        }
        for heading, column in (("Net", "net_eur"), ("To the equity", "equity_eur")):
            assert columns[heading] == pytest.approx(list(ours.cash_flow[column]), rel=1e-6), name
