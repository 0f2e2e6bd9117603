"""What a user sets in vain is named, and what has an effect is not."""

from importlib import import_module

import pytest
import yaml

from builders import ROOT
from h2supply.config.idle import idle_keys
from h2supply.config.ignored import ignored_in_study, ignored_settings, not_shared_with
from h2supply.config.load import load_config
from h2supply.errors import InputError
from h2supply.studies.wind.idle import INSTEAD
from h2supply.workflow.foresight import with_futures

STUDIES = ("wind", "solar", "biomass")
SHIPPED = [
    *ROOT.glob("config/*.yaml"),
    *(ROOT / f"config/studies/{study}.yaml" for study in STUDIES),
    *ROOT.glob("tests/stored/*/*.yaml"),
    ROOT / "resources/bundled/starter/config.yaml",
]
PLAIN = "replace: [scenarios]\nscenarios: {a: {}}\n"


def load(text):
    return load_config(overrides=yaml.safe_load(text))


def warnings(config):
    found = ignored_settings(config)
    for study in STUDIES:
        schema = getattr(import_module(f"h2supply.studies.{study}.settings"), study.title())
        idle = import_module(f"h2supply.studies.{study}.idle").idle_keys
        found += ignored_in_study(config, study, idle(config.study(study, schema)))
    return found


@pytest.mark.parametrize("count", ["200", "null"])
def test_a_setting_that_every_scenario_overrides(count):
    config = load(f"demand: {{stations: {{count: {count}}}}}")
    (message,) = warnings(config)
    assert message.startswith("demand.stations.count: ignored, since every scenario overrides it")
    assert all(name in message for name in config.scenarios)
    assert "presets.flat and presets.seasonal" in message


def test_only_the_scenarios_that_override_it_are_named():
    (message,) = warnings(load("supply.design: mixed"))
    assert "decentralised-flat" in message
    assert "mixed-flat" not in message


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_the_shipped_configurations_set_nothing_in_vain(path):
    assert warnings(with_futures(load_config(path))) == []


def test_an_edited_copy_of_the_defaults_is_judged_by_its_edits(tmp_path):
    text = (ROOT / "config/config.yaml").read_text("utf-8")
    (tmp_path / "mine.yaml").write_text(text.replace("    count: null", "    count: 200"), "utf-8")
    (message,) = warnings(load_config(tmp_path / "mine.yaml"))
    assert message.startswith("demand.stations.count: ")


@pytest.mark.parametrize(
    "text",
    [
        "finance.wacc: 0.06\nscenarios: {mixed-flat: {finance.wacc: 0.08}}",
        "finance.wacc: 0.06\nsweeps: {w: {scenarios: mixed-flat, key: finance.wacc, values: [0]}}",
        "presets.flat.demand.stations.count: 200",
        "demand.seasonal.coefficients: [1, 0.01]",
        PLAIN + "demand.stations.count: 200",
        PLAIN + "demand.seasonal.peak_to_mean: 2\n"
        "sweeps: {p: {scenarios: a, key: demand.profile, values: [seasonal]}}",
        "presets.dear.finance.wacc: 0.1\n"
        "sweeps: {p: {scenarios: mixed-flat, key: use, values: [dear]}}",
        "weather.regressions.load.constant: 1\nweather.power_curve.spread: 0.1",
        "wind.model.fixed_cost_eur_per_h: 50\nwind.regulator.co2_kg_per_kg: 9",
        "solar.screening: {max_road_km: 5, elevation: {max_m: 99}, slope: {max_degrees: 3}}",
        "biomass: {demand_pct: 10, economics: {modes: [gas], gas: {truck: {cab_usd: 1}}}}",
    ],
)
def test_what_has_an_effect_gives_no_warning(text):
    assert warnings(load(text)) == []


OWN_STATIONS = PLAIN + "demand.stations.file: s.csv\n"
GRID = "market.grid: {buses: b.csv, lines: l.csv, sum_limits: true}\n"
LAKE = (
    "market.reservoirs.lake: {capacity_mw: {SE1: 1}, storage_twh: {SE1: 1}, inflow: hydro, "
    "min_output: 0, start_level: 1, end_level: 1}\n"
)
PRICED = PLAIN + "use: planning\nbusiness.price_eur_per_kg: 9\n"
MONTHLY = "monthly: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]"


@pytest.mark.parametrize(
    ("context", "key", "value", "cause"),
    [
        ("", "demand.seasonal.peak_to_mean", 1.5, "demand.profile is flat"),
        (PLAIN, "demand.seasonal.coefficients", [1], "demand.profile is flat"),
        (OWN_STATIONS, "demand.fleets.cars.count", 5, "demand.stations.file"),
        (OWN_STATIONS, "demand.stations.count", 5, "demand.stations.file"),
        (OWN_STATIONS, "region.population", "p.csv", "demand.stations.file"),
        ("demand.fleets.trucks: null", "region.highways", "h.gpkg", "siting: highway"),
        ("sites.file: s.csv", "sites.count", 9, "sites.file"),
        (PLAIN + "supply.design: decentralised", "sites.file", "s.csv", "decentralised"),
        ("", "region.country", "DE", "only picks rows"),
        ("", "market.generators.nuclar.marginal_cost_eur_per_mwh", 5, "has no capacity"),
        (
            "market.generators.oil.plants.file: p.csv",
            "market.generators.oil.capacity_mw.SE3",
            5,
            "plants gives the capacity",
        ),
        (GRID, "market.links.SE1-SE2.capacity_mw", 5, "sum_limits replaces"),
        ("", "market.grid.line_mw.380", 5, "sum_limits is false"),
        ("", "market.grid.buses", "b.csv", "there are no lines"),
        ("", "market.links.SE1-SE2.zones", ["SE1", "SE1"], "to itself"),
        ("", "market.surplus_eur_per_mwh", -5, "no output is forced"),
        (LAKE, "market.reservoirs.lake.guide_band", 0.1, "has no guide"),
        ("", "series.laod.files", "l.csv", "Did you mean 'load'?"),
        (PLAIN, "series.temperature.files", "t.csv", "only seasonal demand"),
        (f"series.wind: {{{MONTHLY}}}", "series.wind.years", 2020, "is monthly"),
        (
            "series.x.files: x.csv\nmarket.fixed_exports: x",
            "series.x.pooled",
            True,
            "taken as MW",
        ),
        ("series.load.files: l.csv", "weather.regressions.load.weekend", 0, "takes its place"),
        ("series.wind.files: w.csv", "weather.power_curve.spread", 0.1, "not modelled"),
        ("market.generators.solar: null", "weather.irradiance", "i.csv", "not modelled"),
        ("", "scenarios.mixed-flat.demand.seasonal.peak_to_mean", 2, "is flat"),
        ("", "presets.flat.demand.seasonal.peak_to_mean", 2, "is flat"),
        (PRICED, "business.grants_every_step", True, "there is no pathway"),
        (
            PRICED + "supply.electrolyser.stack_eur_per_kw: 0",
            "business.stack_replacement",
            True,
            "stack_eur_per_kw is 0",
        ),
        ("", "business.inflation", 0.02, "business.price_eur_per_kg is not set"),
        ("", "wind.model.objective", "section_4_2", "every scenario of the case sweden"),
        ("", "wind.cases.spain.model.hydrogen_price_eur_per_kg", 9, "the case spain: 1, 2"),
        ("", "wind.heuristics.model.policy", "proportional", "market selection"),
        ("wind.cases.spain: null", "wind.regulator.co2_kg_per_kg", 9, "no case has"),
        ("solar.roads.file: null", "solar.screening.max_road_km", 5, "roads.file"),
        ("solar.screening.elevation.file: null", "solar.screening.elevation.min_m", 5, "unset"),
        ("solar.screening.land_use.file: null", "solar.screening.land_use.excluded", 5, "unset"),
        ("solar.screening.slope.max_degrees: null", "solar.screening.slope.file", "s", "unset"),
        ("", "biomass.demand_levels.30.station_kg_per_day", 900, "does not list 30"),
        ("", "biomass.sensitivity.straw_pct", [50, 60], "no tornado for 60"),
        ("", "biomass.geography.cities.vehicles_per_person", 0.5, "total demand"),
        ("biomass.geography.cities.merge: false", "biomass.geography.cities.buffer_km", 1, "merge"),
        ("biomass.geography.sites.file: s", "biomass.geography.sites.spacing_km", 1, "the sites"),
        ("biomass.economics.modes: [gas]", "biomass.economics.liquid.truck.cab_usd", 1, "liquid"),
    ],
)
def test_a_setting_that_others_leave_without_effect(context, key, value, cause):
    (message,) = warnings(load_config(overrides=(yaml.safe_load(context) or {}) | {key: value}))
    assert message.startswith(f"{key}: ")
    assert cause in message


def test_a_sweep_over_a_setting_without_effect():
    sweep = "{scenarios: mixed-flat, key: demand.seasonal.peak_to_mean, values: [1, 2]}"
    assert warnings(load(f"sweeps.peak: {sweep}")) == [
        "sweeps.peak: demand.seasonal.peak_to_mean changes nothing, since demand.profile is flat."
    ]


def test_a_misspelt_preset():
    assert warnings(load("presets.flatt.demand.stations.count: 200")) == [
        "presets.flatt: ignored, since no `use` names it. Did you mean 'flat'?"
    ]


def test_a_preset_may_use_another_but_not_itself():
    config = load("use: mine\npresets.mine: {use: planned-grid, finance.wacc: 0.1}")
    assert config.base.market.links["SE1-SE2"].capacity_mw == 3300
    with pytest.raises(InputError, match="the preset 'a' uses itself"):
        load("use: a\npresets: {a: {use: b}, b: {use: a}}")


def test_the_wind_that_only_a_regression_needs_is_used():
    settings = load("market.generators.wind: null").base
    assert "weather.power_curve" not in dict(idle_keys(settings))


def test_a_study_names_the_main_settings_that_it_does_not_follow():
    config = load("solver: {name: scip, gap: 0.1}\nwind.solver.gap: 0.1")
    assert not_shared_with(config, "wind", INSTEAD) == [
        "solver.name: the wind study ignores this, and follows wind.solver."
    ]


def test_an_edit_of_an_unused_preset_in_an_earlier_release_s_copy_is_named():
    copy = yaml.safe_load((ROOT / "tests/stored/2/defaults.yaml").read_text("utf-8"))
    assert warnings(load_config(overrides=copy)) == []
    copy["presets"]["realistic-market"]["market"]["neighbours"]["FI"]["series"] = "mine"
    (message,) = warnings(load_config(overrides=copy))
    assert message.startswith("presets.realistic-market")
