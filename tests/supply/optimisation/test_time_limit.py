"""The limit covers all of a search. A clock that ticks with each program stands in for time."""

from types import SimpleNamespace

import pytest

from builders import EXACT, planning_tables, problem_under_rule, wind_for
from h2supply.errors import NoSolutionInTimeError
from h2supply.solving import deadline
from h2supply.solving.resolver import Resolver
from h2supply.supply.solve import solve_supply
from h2supply.supply.verification.check import check_plan

TABLES = planning_tables(3, days=3)
CONTRACTS = {
    "wind": {"availability": "wind.csv", "price_eur_per_mwh": 170},
    "firm": {"price_eur_per_mwh": 260},
}
TICK_S = 100


@pytest.fixture
def solve(monkeypatch):
    clock, plain = SimpleNamespace(now=0), Resolver.solve

    def ticking(*arguments, **keywords):
        found = plain(*arguments, **keywords)
        clock.now += TICK_S
        return found

    monkeypatch.setattr(Resolver, "solve", ticking)
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=lambda: clock.now))

    def within(programs):
        clock.now, tanks = 0, {"storage": {"enabled": True}, "carrier": "gas"}
        problem = problem_under_rule(TABLES, wind_for(TABLES, 3), "hourly", CONTRACTS, **tanks)
        limit = {"time_limit_s": programs and programs * TICK_S}
        return solve_supply(problem, EXACT.model_copy(update=limit)), clock.now / TICK_S

    return within


@pytest.mark.slow
def test_sizing_tanks_and_contracts_stops_at_the_limit_with_a_plan_and_a_valid_bound(solve):
    best, needed = solve(None)
    plan, used = solve(needed // 2)
    assert used <= needed // 2
    check_plan(plan)
    assert plan.bound_eur <= best.cost_eur * (1 + 1e-9) <= plan.cost_eur * (1 + 2e-9)


def test_too_little_time_for_any_plan_is_said(solve):
    with pytest.raises(NoSolutionInTimeError, match="time_limit_s"):
        solve(1)
