"""The ranges of an uncertainty study: their defaults and limits, and settings at their values."""

from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

from h2supply.config.appraisal import Uncertainty
from h2supply.config.base import Positive, Section
from h2supply.config.check import checked
from h2supply.config.common import Finance
from h2supply.config.merge import lookup, overlay
from h2supply.config.stated import flattened
from h2supply.config.supply import Supply
from h2supply.errors import InputError, suggestion

SALES, PRICES = "demand.scale", "prices.scale"
# These are used up in making a plan's inputs, which are all that a study has.
_SPENT = ("supply.year", "supply.technology_data_factor", "supply.roads.")


class Scale(Section):
    scale: Positive = 1


class Values(Section):
    """All that a draw may change."""

    finance: Finance
    supply: Supply
    demand: Scale = Scale()
    prices: Scale = Scale()

    def at(self, values: Mapping[str, float]) -> "Values":
        tree = reduce(overlay, ({key: value} for key, value in values.items()), self.model_dump())
        return checked(Values, tree, "", "")

    def own(self, key: str) -> float:
        found = lookup(self.model_dump(), key)
        return 1.0 if found is None else float(found)


class Range(NamedTuple):
    least: float
    likeliest: float
    most: float
    source: str


def ranges_of(terms: Uncertainty, own: Values, is_of_works: bool = False) -> dict[str, Range]:
    """Sorted by key, so that the order in which they were written changes no draw."""
    if terms.ranges is None:
        found = _defaults(own)
        unwanted = [PRICES] * bool(terms.prices) + [SALES, _STATIONS] * is_of_works
        return {key: found[key] for key in sorted(found) if key not in unwanted}
    require_possible(terms.ranges, own)
    return {
        key: Range(low, mid, high, "Given")
        for key, (low, mid, high) in sorted(terms.ranges.items())
    }


def require_possible(ranges: Mapping[str, list[float]], own: Values) -> None:
    every = flattened(own.model_dump())
    is_number = (key for key, value in every.items() if type(value) in (int, float))
    numbers = {*is_number, "supply.electrolyser.scale_ends_mw", "supply.transport.ferry_eur_per_km"}
    likeliest = {key: ends[1] for key, ends in ranges.items()}
    for key in ranges:
        if key.startswith(_SPENT):
            raise InputError(f"uncertainty.ranges: {key} is settled in the plan, and cannot vary.")
        if key not in numbers and not key.startswith("supply.price_factors."):
            cause = (
                "is no number."
                if key in every
                else f"is unknown. {suggestion(key, sorted(numbers))}"
            )
            raise InputError(f"uncertainty.ranges: {key} {cause}".rstrip())
    for key, ends in ranges.items():
        for end in ends[::2]:
            try:
                own.at(likeliest | {key: end})
            except InputError as error:
                raise InputError(f"uncertainty.ranges: {error}") from None


_STATIONS = "supply.station.reference_investment_eur"


def _defaults(own: Values) -> dict[str, Range]:
    """Around the plan's own values, which are the likeliest."""

    def around(key: str, least: float, most: float, source: str) -> tuple[str, Range]:
        return key, Range(least * own.own(key), own.own(key), most * own.own(key), source)

    wacc = own.finance.wacc
    electrolyser = (
        "An assumption. At the preset's 1,886 EUR/kW it runs from the IEA's 1,250 for 2030 to just "
        "above the European Hydrogen Observatory's 2,503 of 2024, both second-hand"
    )
    stations = (
        "An assumption, in the ratios of Swedish budgets and grants of 2022: 2.0, 2.4, 2.8 M EUR"
    )
    return dict(
        [
            around(
                "supply.electrolyser.investment_eur_per_kw", 1250 / 1886, 2600 / 1886, electrolyser
            ),
            around(_STATIONS, 2.0 / 2.4, 2.8 / 2.4, stations),
            (
                "finance.wacc",
                Range(max(wacc - 0.03, 0), wacc, min(wacc + 0.03, 0.99), "An assumption"),
            ),
            around(SALES, 0.4, 1, "An assumption"),
            around(PRICES, 0.6, 1.4, "An assumption"),
        ]
    )
