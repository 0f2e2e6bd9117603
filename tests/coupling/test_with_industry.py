"""Works, sources, renewable rules and existing plants in the market."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from builders import EXACT, generator, hours, market_settings
from h2supply.config.common import Feedback
from h2supply.config.load import load_settings
from h2supply.coupling.rounds import run_rounds
from h2supply.finance import annuity
from h2supply.market import dispatch, outcome
from h2supply.market.network import build_network, read_network, write_network
from h2supply.supply.data.assembly import make_problem
from h2supply.supply.data.industry import Industry
from h2supply.supply.verification.check import is_matched

STEPS = {"cheap": (10, 100), "middle": (60, 8), "dear": (200, 100)}  # EUR/MWh and MW
HERE = pd.DataFrame({"lat": 59.0, "lon": 15.0, "zone": "N"}, ["here"])
WORKS = HERE.set_axis(["mill"]).assign(demand_kg_per_day=2400, max_mw=np.nan)
WIND = pd.DataFrame({"N": [0.1] * 12 + [0.8] * 12}, hours(1))
CLOSE = EXACT.model_copy(update={"gap": 1e-6})


def rounds(folder, load_mw, feedback, stations=HERE[:0], sources=None, existing=None, **supply):
    generators = {name: generator(cost, N=mw) for name, (cost, mw) in STEPS.items()}
    series = {"load": {"N": load_mw, "S": [0]}}
    network = build_network(market_settings(folder, series, generators=generators))
    dispatch.clear_market(network, EXACT)
    write_network(network, folder / "network.nc")
    supply = {"carrier": "gas", "electrolyser": {"scale_exponent": 1}} | supply
    settings = load_settings(overrides={"use": "planning", "supply": supply})
    industry = Industry(WORKS) if sources is None else Industry(WORKS, sources)
    given = {"industry": industry, "existing": existing, "availability": {"wind": WIND}}
    prices = outcome.prices_eur_per_mwh(network)
    problem = make_problem(HERE[:0], stations, prices, None, settings.supply, 0.08, **given)
    return run_rounds(problem, read_network(folder / "network.nc"), feedback, CLOSE)


def generation_eur(total_mw):
    return np.interp(total_mw, [0, 100, 108, 208], [0, 1000, 1480, 21_480]).sum()


def joint_optimum(load_mw, tank):
    """Generation, and the works's hours, size and tank, in one program. Amounts are MWh."""
    eye, one = np.eye(24), np.ones((24, 1))
    per_mw = (1_886_000 * (annuity(0.08, 25) + 0.04) + 28_000) / 365
    per_mwh = (
        tank.investment_eur_per_kg
        / 0.0564
        * (annuity(0.08, tank.lifetime_years) + tank.om_share)
        / 365
    )
    costs = [*np.repeat([cost for cost, _ in STEPS.values()], 24), *np.zeros(48), per_mw, per_mwh]
    none, zero = 0 * eye, 0 * one
    found = linprog(
        costs,
        A_ub=np.block([[*[none] * 3, eye, none, -one, zero], [*[none] * 4, eye, zero, -one]]),
        b_ub=np.zeros(48),
        A_eq=np.block(
            [
                [eye, eye, eye, -eye, none, zero, zero],
                [*[none] * 3, eye, np.roll(eye, 1, axis=0) - eye, zero, zero],
            ]
        ),
        b_eq=[*load_mw, *[100 * 0.0564] * 24],
        bounds=[(0, mw) for _, mw in STEPS.values() for _ in range(24)] + [(0, None)] * 50,
    )
    return found.x[:72] @ costs[:72], found.x[-2], found.x[-1] / 0.0564


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_the_fixed_point_of_a_works_is_the_joint_optimum(tmp_path, seed):
    load_mw = np.random.default_rng(seed).uniform(90, 110, 24).round(2)
    found = rounds(tmp_path, load_mw, Feedback(rounds=4))
    plan, plant = found.plan, found.plan.plants.iloc[0]
    eur = generation_eur(load_mw + plan.load_mw["N"].to_numpy())
    best = joint_optimum(load_mw, plan.problem.supply.storage.gas)
    assert found.outcome == "converged"
    assert (eur, plant["capacity_mw"], plant["storage_kg"]) == pytest.approx(best)
    assert plant["capacity_mw"] > 5.7


@pytest.mark.parametrize("flexible", [False, True])
@pytest.mark.parametrize("is_new", [True, False])
@pytest.mark.slow
def test_only_a_new_contract_adds_its_generation(tmp_path, flexible, is_new):
    wind = {"availability": "wind.csv", "price_eur_per_mwh": 300, "new": is_new}
    rule = {"matching": "hourly", "contracts": {"wind": wind}}
    found = rounds(tmp_path, [107], Feedback(rounds=4, flexible=flexible), renewable=rule)
    plan = found.plan
    assert is_matched(plan).all()
    assert plan.new_generation_mw.empty != is_new
    net_mw = 107 + plan.load_mw["N"] - is_new * plan.contracts_mw.iloc[0, 0] * WIND["N"]
    inside = ~np.isclose(net_mw, 108) & ~np.isclose(net_mw, 100)
    expected = np.select([net_mw > 108, net_mw > 100], [200, 60], 10)
    assert list(found.prices_eur_per_mwh["N"][inside]) == list(expected[inside])
    assert (found.prices_eur_per_mwh["N"].max() == 200) != is_new
    assert found.outcome == "converged"


@pytest.mark.slow
def test_the_market_keeps_to_hours_that_the_load_has_made_dear(tmp_path):
    wind = {"availability": "wind.csv", "price_eur_per_mwh": 300}
    rule = {"matching": "hourly", "contracts": {"wind": wind}}
    found = rounds(tmp_path, [98] * 12 + [120] * 12, Feedback(rounds=5), renewable=rule)
    assert np.isinf(found.table["gap"].iloc[0])
    assert np.isfinite(found.plan.gap)
    assert is_matched(found.plan).all()


@pytest.mark.slow
def test_all_kinds_of_plant_settle_together(tmp_path):
    load_mw = np.random.default_rng(0).uniform(80, 106, 24).round(2)
    stations = pd.concat([HERE, HERE.assign(lat=59.2)])
    stations = stations.set_axis(["near", "far"]).assign(demand_kg_per_day=[2000, 900])
    terms = {"price_eur_per_kg": 1, "max_kg_per_day": 1000, "kg_co2e_per_kg": 0, "renewable": True}
    existing = pd.DataFrame({"name": ["mill"], "capacity_mw": 12})
    sources = HERE.set_axis(["port"]).assign(**terms)
    found = rounds(tmp_path, load_mw, Feedback(rounds=5), stations, sources, existing)
    plan, prices = found.plan, found.prices_eur_per_mwh["N"]
    # The compressor's cost is concave, and the market knows only its slope.
    assert found.outcome in ("converged", "fixed point")
    assert max(plan.gap, plan.works.gap) < 1e-4
    assert set(plan.plants["kind"]) == {"source", "extension"}
    assert plan.works.plants["capacity_mw"].item() == pytest.approx(12)
    total_mw = load_mw + plan.load_mw["N"]
    assert (total_mw[prices > 10] >= 100 - 1e-6).all()
    assert (total_mw[prices < 60] <= 100 + 1e-6).all()


@pytest.mark.slow
def test_the_market_sizes_a_contract_within_its_limit(tmp_path):
    """A larger plant is then the only way to more of a contract that is cheap enough to want."""
    wind = {"availability": "wind.csv", "price_eur_per_mwh": 61, "max_mw_per_mw": 1.5}
    rule = {"matching": "hourly", "contracts": {"wind": wind}}
    plan = rounds(tmp_path, [101], Feedback(rounds=2), renewable=rule).plan
    assert plan.contracts_mw.iloc[0, 0] == pytest.approx(1.5 * plan.plants["capacity_mw"].iloc[0])
    assert is_matched(plan).all()
