"""Projects as users meet them: their files, their refusals, and the other features."""

import numpy as np
import pandas as pd
import pytest

import h2supply
from builders import places
from h2supply import files
from h2supply.config.common import Feedback, Solver
from h2supply.errors import InputError
from h2supply.supply.results.archive import read_plan
from h2supply.supply.verification.check import check_plan
from projects import BATTERY, CURVE, HEAT, OWN, RESERVES, STATES, ppa, project, series, works_table

PRICES, SERIES = series(0)
COLUMNS = {"import_mw": 14, "export_mw": 6, "wind_max_mw": 30}
CHEAP_TANK = {"tank_eur_per_kg": 100}
SUPPLY = OWN | BATTERY | HEAT | CURVE | RESERVES


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    for name, table in SERIES.items():
        files.write_series(table, folder / f"{name.rpartition('.')[2]}.csv", 1)
    files.write_series(SERIES["farm"].drop(PRICES.index[5]), folder / "gap.csv", 1)
    files.write_series(SERIES["farm"].set_axis(["SE4"], axis=1), folder / "elsewhere.csv", 1)
    return folder


@pytest.fixture(autouse=True)
def _in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def solve(supply=SUPPLY, columns=COLUMNS, **more):
    settings = {f"supply.{key}": value for key, value in supply.items()}
    return h2supply.solve(
        works=works_table(**columns), prices=PRICES, use="planning", **settings, **more
    )


@pytest.fixture(scope="module")
def plan(folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        return solve(out="plan")


@pytest.mark.slow
def test_its_files_hold_the_whole_plan(plan):
    works, dispatch = plan.works.loc["Mill"], pd.read_csv(plan.folder / "dispatch.csv")
    assert {"wind_mw", "solar_mw", "battery_mw", "battery_mwh", "connection_mw"} <= {*works.index}
    hydrogen_eur = works["cost_eur_per_year"] - works["power_only_eur_per_year"]
    assert works["power_only_eur_per_year"] < 0
    assert plan.cost_eur_per_kg == pytest.approx(hydrogen_eur / (365 * 8000)) == plan.costs.sum()
    assert plan.summary["cost_eur_per_year"] == pytest.approx(works["cost_eur_per_year"])
    assert plan.summary["investment_eur"]["generators"] == pytest.approx(
        9e5 * works["wind_mw"] + 5e5 * works["solar_mw"]
    )
    net_mw = dispatch["import_mw"] - dispatch["export_mw"]
    assert list(plan.series("load")["A"]) == pytest.approx(list(net_mw))
    grid_kg = dispatch["import_mw"].mean() * 4.1 * 3.6
    assert works["kg_co2e_per_kg"] == pytest.approx(grid_kg / (8000 / 24))
    check_plan(read_plan(plan))


def test_its_business_case_has_all_that_the_site_pays_and_earns(plan):
    case = h2supply.business_case(plan, 6)
    net_eur_per_kg = plan.summary["cost_eur_per_year"] / (365 * 8000)
    assert case.break_even_eur_per_kg == pytest.approx(net_eur_per_kg)
    granted = h2supply.business_case(plan, 6, grants={"battery": 0.5})
    assert granted.npv_eur - case.npv_eur == pytest.approx(
        0.5 * plan.summary["investment_eur"]["battery"]
    )


@pytest.mark.slow
@pytest.mark.parametrize("more", [{}, STATES | ppa(95)])
def test_on_its_own_prices_it_costs_what_it_reported_and_a_calm_leaves_it_short(more):
    built = solve(SUPPLY | more)
    own = h2supply.evaluate(built, PRICES).years.iloc[0]
    assert own["cost_eur_per_kg"] == pytest.approx(built.cost_eur_per_kg, rel=1e-3)
    assert own["cost_eur_per_kg"] <= built.cost_eur_per_kg * (1 + 1e-6)
    calm = h2supply.evaluate(built, PRICES, availability={"wind": 0 * PRICES, "solar": 0 * PRICES})
    assert calm.years["unmet_kg"].item() > 100


@pytest.mark.slow
def test_a_draw_pays_for_the_same_sizes_anew(plan):
    key = "supply.generators.wind.investment_eur_per_kw"
    ranges = {key: [2800] * 3, "supply.electrolyser.kwh_per_kg": [56.4] * 3}
    draw = h2supply.uncertainty(plan, draws=1, ranges=ranges).draws.iloc[0]
    expensive = solve(SUPPLY | {key.removeprefix("supply."): 2800})
    assert draw["best_eur_per_kg"] == pytest.approx(expensive.cost_eur_per_kg, rel=5e-3)
    assert draw["plan_eur_per_kg"] >= draw["best_eur_per_kg"] > plan.cost_eur_per_kg


def test_it_joins_a_network_with_its_net_import(plan):
    import pypsa

    from h2supply.coupling.rounds import run_rounds
    from h2supply.readers.networks import pypsa_options

    with pypsa_options():
        network = pypsa.Network(snapshots=PRICES.index)
        network.add("Bus", "A", x=15, y=59)
        network.add("Generator", "market", bus="A", p_nom=100)
        with pytest.raises(InputError, match="Add it as a load"):
            plan.add_to(network, flexible=True)
        plan.add_to(network, naive_time="standard")
    assert list(network.loads_t.p_set["h2supply Mill"]) == pytest.approx(
        list(plan.series("load")["A"])
    )
    with pytest.raises(InputError, match="cannot choose a project's hours"):
        run_rounds(
            project(OWN), network, Feedback(rounds=2, flexible=True), Solver(name="highs", gap=0)
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("of", "share", "step"),
    [("investment_eur", 0.85, 1e5), ("electrolyser_mw", 0.9, 0.02), ("co2e_t_per_year", 0.7, 1)],
)
def test_it_keeps_a_limit_whose_shadow_price_agrees_with_a_small_change(of, share, step):
    supply = HEAT if of == "electrolyser_mw" else OWN | BATTERY

    def within(most):
        return solve(supply | {"limits": {"it": {"of": of, "at_most": most}}}, CHEAP_TANK, gap=1e-6)

    free = within(1e12)
    most = share * free.limits.at["it", "value"]
    tight, wider = within(most), within(most + step)
    assert tight.limits.at["it", "value"] == pytest.approx(most, rel=1e-5)
    assert free.cost_eur_per_kg < tight.summary["bound_eur_per_kg"]
    saved_eur = tight.summary["cost_eur_per_year"] - wider.summary["cost_eur_per_year"]
    assert tight.limits.at["it", "shadow_price"] == pytest.approx(saved_eur / step, rel=0.05)
    if of == "electrolyser_mw":
        capped = solve(supply, CHEAP_TANK | {"max_mw": most}, gap=1e-6)
        assert tight.cost_eur_per_kg == pytest.approx(capped.cost_eur_per_kg, rel=1e-5)


@pytest.mark.slow
def test_beside_stations_it_is_the_same_and_a_limited_one_is_not_extended(plan, caplog):

    stations = places("station", 2, np.random.default_rng(0), 0.3).assign(
        zone="A", demand_kg_per_day=900
    )
    both = solve(stations=stations, design="mixed", carrier="gas")
    assert both.works.at["Mill", "cost_eur_per_kg"] == pytest.approx(plan.cost_eur_per_kg)
    assert "Mill" not in both.plants.index
    assert "cannot buy from an extension of Mill" in caplog.text
    assert "for the works only, and not for stations" in caplog.text
    assert h2supply.evaluate(both, PRICES).years["works_regret"].item() == pytest.approx(
        0, abs=2e-3
    )


@pytest.mark.slow
def test_own_generators_alone_can_meet_a_renewable_rule():
    found = solve(OWN | {"renewable.matching": "hourly"}, {})
    (flows,) = found.flows.values()
    assert flows["import_mw"][PRICES["A"] > 20].max() < 1e-6
    assert found.works.at["Mill", "kg_co2e_per_kg"] == 0


WIND = {"generators": {"wind": OWN["generators"]["wind"]}}


@pytest.mark.parametrize(
    ("supply", "columns", "message"),
    [
        (
            WIND,
            {"import_mw": 0, "wind_max_mw": 20},
            r"island Mill cannot meet.*wind_max_mw 20.*% of it",
        ),
        (
            {"electrolyser.part_load": {25: 52}},
            {},
            "a share above 0 and up to 1, like 0.25, and not 25",
        ),
        (
            {"electrolyser.part_load": {0.5: 0.6}},
            {},
            "makes more at a load of 0.5 than at full load",
        ),
        ({"electrolyser.part_load": {1: 50}}, {}, "has 50 at full load, but kwh_per_kg is 56.4"),
        (
            WIND | {"generators.wind.availability": "gap.csv"},
            {},
            "gap.csv: missing hours: 2030-01-01 05",
        ),
        (WIND | {"generators.wind.availability": "elsewhere.csv"}, {}, r"elsewhere\.csv.*\bA\b"),
        (WIND | {"generators.wind.availability": "wind"}, {}, "Only the workflow has a market"),
        ({"reserves.up": {"prices": "gap.csv", "max_share": 1}}, {}, "gap.csv: missing hours"),
        ({"generators.import": WIND["generators"]["wind"]}, {}, "import_mw has another meaning"),
        (WIND, {"wind_mw": 9, "wind_max_mw": 8}, "wind_mw is above wind_max_mw at Mill"),
        ({}, {"delivery_h": 0.5}, "delivery_h at Mill must be whole hours"),
        (
            WIND | {"limits.x": {"of": "electrolyser_mw", "at_most": 5}},
            {},
            r"can meet supply\.limits\.x",
        ),
    ],
)
@pytest.mark.slow_beyond(11)
def test_bad_input_gets_one_clear_message(supply, columns, message):
    with pytest.raises(InputError, match=message):
        solve(supply, columns)


def test_what_needs_a_master_problem_is_refused_by_name(plan):
    with pytest.raises(InputError, match="a project has no master problem"):
        plan.write_model("m.lp")
    with pytest.raises(InputError, match="extra_functionality: a project has no master problem"):
        solve(extra_functionality=lambda model, plants: None)
