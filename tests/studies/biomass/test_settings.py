import pytest

from h2supply.errors import InputError
from h2supply.studies.biomass.optimisation import costs

RATE = "sensitivity.swings.Discount rate"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand_pct": 30}, "30 needs an entry under biomass.demand_levels"),
        ({"straw_pct": [150]}, "biomass.straw_pct.0: must be less than or equal to 100"),
        ({"price_usd_per_kg": -1}, "biomass.price_usd_per_kg"),
        ({"economics.gasifier.exponent": 1.2}, "biomass.economics.gasifier.exponent"),
        ({"economics.modes": ["ship"]}, "biomass.economics.modes"),
        ({"supply_curve.highest_usd_per_kg": 1}, "must be above lowest_usd_per_kg"),
        ({f"{RATE}.keys": "irr"}, "'irr' is not a number under biomass.economics"),
        ({f"{RATE}.high": 15}, "Discount rate.high: discount_rate: must be less than 1"),
        ({f"{RATE}.low": 0.2}, "Discount rate: low must be below high"),
        ({"geography.fields.file": "none.csv"}, "none.csv: no such file.*geography.fields.file"),
    ],
)
def test_bad_settings_are_refused_by_their_key(configured, changes, message):
    with pytest.raises(InputError, match=message):
        configured(changes).require_files()


def test_only_the_thesis_case_is_compared_with_the_thesis(configured, defaults):
    assert len(defaults.scenarios) == 16
    assert defaults.swung == ["demand10-straw50", "demand25-straw50"]
    assert configured({"demand_pct": 10, "price_usd_per_kg": 1}).is_thesis_case
    assert not configured({"geography.fields.file": "own.csv"}).is_thesis_case
    assert not configured({"economics.discount_rate": 0.07}).is_thesis_case
    assert not configured({"straw_pct": 60}).is_thesis_case


def test_swings_change_what_table_38_says(defaults):
    e, swings = defaults.economics, defaults.sensitivity.swings
    dear = swings["Pipeline capital"].applied(e, "high").pipeline
    per_mile = [1.6 * dear.rural_usd_per_km, 1.6 * dear.urban_usd_per_km]
    assert per_mile == pytest.approx([1_230_680, 1_846_020], rel=1e-5)

    steep = swings["Gasifier scaling exponent"].applied(e, "high")
    ratios = [
        costs.gasifier(steep, kg).capital_usd / costs.gasifier(e, kg).capital_usd
        for kg in (1e5, 2e5)
    ]
    assert ratios == pytest.approx([1, 2 ** (0.8 - 0.712)], rel=1e-3)
