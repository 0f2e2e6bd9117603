import pytest

from h2supply.config.load import load_config
from h2supply.config.settings import Settings
from h2supply.errors import InputError
from h2supply.workflow import stages
from h2supply.workflow.layout import Layout


@pytest.fixture
def load(tmp_path):
    def from_text(text):
        (tmp_path / "mine.yaml").write_text(text, encoding="utf-8")
        return load_config(tmp_path / "mine.yaml")

    return from_text


def test_the_eight_main_scenarios():
    designs = ("centralised-gas", "centralised-liquid", "decentralised", "mixed")
    names = [f"{design}-{profile}" for profile in ("flat", "seasonal") for design in designs]
    assert list(load_config().scenarios) == names


def test_a_scenario_overrides_any_key_and_inherits_the_rest(load):
    scenarios = load("""
        finance: {wacc: 0.06}
        scenarios:
          mixed-flat: {solver.time_limit_s: null, market: {generators: {oil: null}}}
          mixed-seasonal: null
          plain:
        """).scenarios
    changed = scenarios["mixed-flat"]
    assert (changed.finance.wacc, changed.supply.design, changed.solver.time_limit_s) == (
        0.06,
        "mixed",
        None,
    )
    assert "oil" not in changed.market.generators
    assert "oil" in scenarios["plain"].market.generators
    assert "mixed-seasonal" not in scenarios


def test_an_empty_section_changes_nothing_and_an_empty_value_is_null(load):
    config = load("finance:\n  # wacc: 0.1\nscenarios:\n  mixed-flat:\nsolver:\n  time_limit_s:\n")
    assert (config.base.finance.wacc, config.base.solver.time_limit_s) == (0.04, None)
    assert config.scenarios["mixed-flat"].supply.design == "mixed"


def test_own_settings_win_over_a_preset(load):
    links = load("use: planned-grid\nmarket.links.SE1-SE2.capacity_mw: 1").base.market.links
    assert [link.capacity_mw for link in links.values()] == [1, 7300, 6200]


def test_a_sweep_makes_a_scenario_per_value(load):
    config = load(
        "sweeps: {wacc: {scenarios: mixed-flat, key: finance.wacc, values: [0.02, 0.08]}}"
    )
    assert list(config.variants) == ["mixed-flat-wacc-0.02", "mixed-flat-wacc-0.08"]
    swept = config.scenarios["mixed-flat-wacc-0.08"]
    assert (swept.finance.wacc, swept.demand.stations.count) == (0.08, 90)


def test_the_zone_no_is_not_false(load):
    base = load(
        "region: {zones: [SE1, SE2, SE3, SE4, NO], country: NO}\nmarket.load_twh: {NO: 9}"
    ).base
    assert (base.region.zones[-1], base.region.country, base.market.load_twh["NO"]) == (
        "NO",
        "NO",
        9,
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("suply: {}", "suply: unknown key. Did you mean 'supply'?"),
        ("biomas: {}", "biomas: unknown key. Did you mean 'biomass'?"),
        ("wacc: 0.1", "wacc: unknown key. Did you mean 'finance.wacc'?"),
        ("finance: {wacc: 4}", "finance.wacc: must be less than 1, not 4"),
        ("finance: {wacc: .nan}", "finance.wacc: must be a finite number"),
        ("finance: {wacc: true}", "finance.wacc: must be a number"),
        ("finance: 3", "finance: expected keys and values under it"),
        ("supply: {design: central}", "must be 'centralised', 'decentralised' or 'mixed'"),
        ("supply: {central: {min_mw: 200}}", "min_mw (200) is above max_mw (100)"),
        ("scenarios: {a: {demand: {scael: 2}}}", "scenario a: demand.scael: unknown key"),
        ("scenarios: {mixed-flatt: null}", "scenarios.mixed-flatt: expected keys and values"),
        ("scenarios: {market: {}}", "the name 'market' is taken"),
        ("scenarios: {../up: {}}", "'../up' names a folder"),
        (
            "market: {links: {x: {zones: [SE1, SE5], capacity_mw: 1}}}",
            "'SE5' is not in region.zones",
        ),
        ("market.generators.wind.series: wnd", "there is no series 'wnd'. Did you mean 'wind'?"),
        ("supply.price_factors: {SE7: 2}\nrun: x", "'SE7' is not in region.zones"),
        ("use: planned", "Did you mean 'planned-grid'?"),
        ("sweeps: {s: {scenarios: mixed, key: finance.wacc, values: [0]}}", "no scenario 'mixed'"),
        (
            "sweeps: {s: {scenarios: mixed-flat, key: finance.wac, values: [0]}}",
            "finance.wac: unknown",
        ),
        ("run: a\nrun: b", "line 2: the key 'run' is given twice"),
        ("run: [", "mine.yaml, line"),
        ("- a", "expected lines of 'key: value'"),
    ],
)
def test_mistakes_name_the_file_the_key_and_the_cause(load, text, message):
    with pytest.raises(InputError) as refusal:
        Layout(load(text))
    assert message in str(refusal.value)
    assert "mine.yaml" in str(refusal.value)


def test_scenarios_share_the_market_unless_they_change_it(load):
    layout = Layout(
        load("""
        scenarios:
          loose: {solver.gap: 0.1, finance.wacc: 0.1}
          a: {use: planned-grid}
          b: {use: planned-grid, demand.scale: 2}
        """)
    )
    folder_of = layout.market.folder_of
    assert folder_of["loose"] == folder_of["mixed-flat"] == "market"
    assert folder_of["a"] == folder_of["b"] != "market"


def test_a_job_cannot_reach_settings_that_would_not_rerun_it():
    settings = Settings.of_job(stages.sites(load_config().base).settings)
    assert settings.sites.count == 222
    with pytest.raises(AttributeError):
        _ = settings.finance
