"""Each new kind of plant and buyer against enumeration, known optima, PyPSA and the check."""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import EXACT, SHARED, needs_shared
from h2supply.errors import InputError, SolveError
from h2supply.facility_location import curve
from h2supply.supply.data.industry import Industry
from h2supply.supply.solve import solve_supply
from h2supply.supply.verification.check import check_plan
from h2supply.supply.why_not import INDUSTRY, why_not
from industry import WithIndustry, industry_problem, industry_tables
from works_in_pypsa import in_pypsa

CHEAP_LOHC = {"station_cost_factor": 0.5, "station_heat_kwh_per_kg": 0, "payload_kg": 5000}
CASES = [
    {"carrier": "gas"},
    {"carrier": "gas", "design": "centralised", "electrolyser": {"scale_ends_mw": 32}},
    {"lohc": CHEAP_LOHC},
    {"carrier": "gas", "storage": {"enabled": True, "gas": {"boil_off_per_day": 0.005}}},
    {"carrier": "liquid", "design": "centralised", "central": {"max_mw": 26}},
    {"carrier": "gas", "wind_seed": 1},
]
SEEDS = range(3 * len(CASES))


@cache
def solved(seed):
    tables, industry = industry_tables(seed)
    problem = industry_problem(tables, industry, **CASES[seed % len(CASES)])
    with pytest.MonkeyPatch.context() as patch:
        if seed % 2:
            patch.setattr(curve, "MAX_LEVELS", 0)
        return solve_supply(problem, EXACT), WithIndustry(problem, tables, industry)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow_beyond(1)
def test_the_optimum_is_that_of_enumeration(seed):
    plan, every = solved(seed)
    own = plan.works.cost_eur, plan.works.plants["capacity_mw"].item()
    assert own == pytest.approx(every.works_plant("works0"), rel=1e-7)
    assert plan.cost_eur == pytest.approx(every.optimum_eur(), rel=1e-7)
    assert {part.status for part in plan.parts} == {"optimal"}


@pytest.mark.slow
def test_those_cases_have_each_kind_at_and_inside_its_limits():
    seen = set()
    for plan, every in map(solved, SEEDS):
        plants, works = plan.plants, every.works.iloc[0]
        own_mw = plan.works.plants["capacity_mw"].item()
        seen.add(("works", bool(np.isclose(own_mw, works["max_mw"]))))
        if "source0" in plants.index:
            most = every.sources.at["source0", "max_kg_per_day"]
            seen.add(("source", bool(plan.problem.demand_kg_per_day.sum() > most)))
        if least := plan.problem.decided_mw.get("site0"):
            seen.add(("decided", bool(np.isclose(plants.at["site0", "capacity_mw"], least))))
            seen.add(("idle", not plan.throughput_kg_per_day["site0"]))
        seen.add(("lohc", "lohc" in set(plan.modes)))
    kinds = ("works", "source", "decided", "idle", "lohc")
    assert seen == {(kind, binds) for kind in kinds for binds in (True, False)}


@pytest.mark.parametrize("room_mw", [9, 100])
@pytest.mark.slow
def test_a_works_and_its_extension_share_one_limit(room_mw):
    (sites, *rest), industry = industry_tables(0)
    tables, own_mw = (sites[:0], *rest), solved(0)[0].works.plants["capacity_mw"].item()
    works = Industry(industry.works.assign(max_mw=own_mw + room_mw))
    problem = industry_problem(tables, works, carrier="gas", onsite={"grid_eur_per_mwh": 90})
    plan = solve_supply(problem, EXACT)
    assert plan.cost_eur == pytest.approx(WithIndustry(problem, tables, works).optimum_eur())
    assert (set(plan.plants["kind"]) == {"extension"}) == (room_mw == 100)
    assert np.isclose(plan.plants.at["works0", "capacity_mw"], room_mw) == (room_mw == 9)


def test_a_works_that_would_grow_without_end_is_refused():
    leaky = {"gas": {"boil_off_per_day": 0.05}}
    with pytest.raises(InputError, match="a larger plant always pays at works0"):
        solve_supply(industry_problem(*industry_tables(3), storage=leaky), EXACT)


@needs_shared
@pytest.mark.slow
def test_known_optima():
    optima = pd.read_csv(SHARED / "cases/network/optima.csv")["optimum"]
    config = [SHARED / "cases/planning/costs.yaml", SHARED / "cases/network/fitted.yaml"]

    def solve(case, **changes):
        tables = {path.stem: path for path in (SHARED / "cases" / case).glob("*.csv")} | changes
        tables.pop("distances", None)
        return h2supply.solve(**tables, design="mixed", config=config, gap=0)

    sites = pd.read_csv(SHARED / "cases/planning/small/sites.csv", index_col="name")
    sites.loc["bus-6628", "build_mw"] = 6
    assert solve("planning/small", sites=sites).cost_eur_per_kg == pytest.approx(optima[1], 1e-6)
    plan = solve("network/industry")
    found = plan.cost_eur_per_kg, plan.works.at["works-a", "cost_eur_per_year"]
    assert found == pytest.approx(list(optima[3:]), rel=1e-6)


@pytest.mark.parametrize("is_matched", [True, False])
@pytest.mark.slow
def test_a_works_equals_the_same_plant_in_pypsa(is_matched):
    (sites, stations, prices, _), industry = industry_tables(1, days=7)
    works = Industry(industry.works.assign(max_mw=np.nan))
    tables, linear = (sites[:0], stations[:0], prices, None), {"scale_exponent": 1}
    problem = industry_problem(tables, works, 0 if is_matched else None, electrolyser=linear)
    rule = problem.supply.renewable
    wind = {n: c.model_copy(update={"price_eur_per_mwh": 200}) for n, c in rule.contracts.items()}
    rule = rule.model_copy(update={"contracts": wind, "cheap_eur_per_mwh": -1e3})
    problem = replace(problem, supply=problem.supply.model_copy(update={"renewable": rule}))
    plan = solve_supply(problem, EXACT)
    found = plan.cost_eur, plan.plants["capacity_mw"].item()
    assert found == pytest.approx(in_pypsa(problem), rel=1e-7)
    assert found[1] > 1.05 * 12_000 / 24 * 0.0564
    assert plan.plants["storage_kg"].item() > 0


def with_both():
    """A plan that buys from the source and from the works."""
    tables, industry = industry_tables(0)
    sources = industry.sources.assign(price_eur_per_kg=1, max_kg_per_day=5000)
    both = Industry(industry.works.assign(max_mw=np.nan), sources)
    tables = (tables[0][:0], *tables[1:])
    return solve_supply(industry_problem(tables, both, design="centralised", carrier="gas"), EXACT)


@pytest.mark.slow
def test_the_check_covers_them():
    plan = with_both()
    assert set(plan.plants["kind"]) == {"source", "extension"}

    def moved(part, plant):
        """A kg, between two hours of one day."""
        made = part.production_kg.copy()
        order = made[plant].iloc[:24].argsort().to_numpy()
        made.loc[made.index[order[[0, -1]]], plant] += [1, -1]
        return replace(part, production_kg=made)

    def at_sites(**columns):
        return replace(
            plan, problem=replace(plan.problem, sites=plan.problem.sites.assign(**columns))
        )

    roomy = plan.plants.assign(capacity_kg_per_day=plan.plants["capacity_kg_per_day"] + 100)
    for wrong, rule in (
        (replace(moved(plan, "source0"), plants=roomy), "a source runs evenly"),
        (at_sites(max_kg_per_day=100), "a source has enough"),
        (at_sites(own_mw=5.0), "it extends the works"),
        (at_sites(max_mw=plan.problem.sites["own_mw"] + 0.1), "no plant is too large"),
        (at_sites(build_mw=150), "none is too small"),
        (replace(plan, works=moved(plan.works, "works0")), "the hourly balance"),
    ):
        with pytest.raises(SolveError, match=rule):
            check_plan(wrong)


@pytest.mark.parametrize("seed", [0, 1, 4, 6, 7, 10])
@pytest.mark.slow
def test_why_not_is_enumerations_without_a_site_and_never_above_it_with_one(seed):
    plan, every = solved(seed)
    table, places = why_not(plan, EXACT), [*plan.problem.sites.index]
    assert set(table.index) - {INDUSTRY} == set(places)

    def best_eur(sites, serving=None):
        options = [*sites] + ["own"] * (plan.problem.supply.design != "centralised")
        return min(
            sum(
                every.site_eur(
                    at, tuple(s for s, p in zip(every.demand, chosen, strict=True) if p == at)
                )
                for at in options
            )
            for chosen in product(options, repeat=len(every.demand))
            if serving in (None, *chosen)
        )

    for site, row in table.drop(INDUSTRY, errors="ignore").iterrows():
        if row["is_used"]:
            eur = best_eur(set(places) - {site}) - plan.cost_eur
            found = np.nan_to_num(row["found_eur_per_year"], nan=np.inf)
            assert found == pytest.approx(eur, abs=1)
        else:
            least = np.nan_to_num(row["least_eur_per_year"], nan=np.inf)
            assert least <= best_eur(places, site) - plan.cost_eur + 1
    assert table.loc[~table["is_used"], "least_eur_per_year"].fillna(1).max() > 0
