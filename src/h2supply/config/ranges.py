"""The ranges of an uncertainty study: their defaults and limits, and settings at their values."""

from collections.abc import Mapping
from typing import NamedTuple

from h2supply.config.appraisal import Business, Uncertainty
from h2supply.config.base import NonNegative, Positive, Section
from h2supply.config.check import checked
from h2supply.config.common import Finance
from h2supply.config.merge import lookup, overlay
from h2supply.config.stated import flattened
from h2supply.config.supply import Supply
from h2supply.errors import InputError, suggestion

SALES, PRICES = "demand.scale", "prices.scale"
SELLING_PRICE, WORKS_PRICE = "business.price_eur_per_kg", "business.works_price_eur_per_kg"
# These are used up in making a plan's inputs, which are all that a study has.
_SPENT = ("supply.year", "supply.technology_data_factor", "supply.roads.")


class Scale(Section):
    scale: Positive = 1


class Selling(Section):
    price_eur_per_kg: NonNegative | None = None
    works_price_eur_per_kg: NonNegative | None = None


class Values(Section):
    """All that a draw may change."""

    finance: Finance
    supply: Supply
    demand: Scale = Scale()
    prices: Scale = Scale()
    business: Selling = Selling()

    def at(self, values: Mapping[str, float]) -> "Values":
        tree = self.model_dump()
        for key, value in values.items():
            if (zone := key.removeprefix("supply.price_factors.")) != key:  # which may have a dot
                tree["supply"]["price_factors"][zone] = value
            else:
                tree = overlay(tree, {key: value})
        # The curve at part load moves with the use at full load.
        unit, own = tree["supply"]["electrolyser"], self.supply.electrolyser
        if own.part_load:
            factor = unit["kwh_per_kg"] / own.kwh_per_kg
            unit["part_load"] = [(load, factor * kwh) for load, kwh in own.part_load if load < 1]
        return checked(Values, tree, "", "")

    def own(self, key: str) -> float:
        found = lookup(self.model_dump(), key)
        return 1.0 if found is None else float(found)


class Range(NamedTuple):
    least: float
    likeliest: float
    most: float
    source: str


def ranges_of(
    terms: Uncertainty,
    own: Values,
    business: Business,
    has_stations: bool = True,
    has_pipes: bool = False,
) -> dict[str, Range]:
    """Return the range of each uncertain input: those that are given, or else the defaults.

    They are sorted by key, so that the order in which they were written changes no draw.
    """
    if terms.ranges is None:
        found = _defaults(own) | _selling_prices(business, has_stations)
        unwanted = [] if has_stations else [SALES, _STATIONS]
        if not has_pipes:
            unwanted.append(_PIPES)
        if terms.prices:
            unwanted.append(PRICES)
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
    numbers |= {SELLING_PRICE, WORKS_PRICE}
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


_STATIONS, _PIPES = "supply.station.reference_investment_eur", "supply.network.cost_factor"


def _selling_prices(business: Business, has_stations: bool) -> dict[str, Range]:
    """Return the default ranges of the selling prices, which lie within 30% of the assumed ones.

    The price at the pump may also fall as far as diesel parity.
    """
    prices = {
        SELLING_PRICE: business.price_eur_per_kg,
        WORKS_PRICE: business.works_price_eur_per_kg,
    }
    found = {
        key: Range(0.7 * price, price, 1.3 * price, "An assumption")
        for key, price in prices.items()
        if price is not None
    }
    if SELLING_PRICE in found and business.diesel and has_stations:
        pump, parity = found[SELLING_PRICE], business.diesel.parity_eur_per_kg
        if parity < pump.least:
            found[SELLING_PRICE] = pump._replace(
                least=parity, source="An assumption, from diesel parity up"
            )
    return found


def _defaults(own: Values) -> dict[str, Range]:
    """Return the default ranges, in which the plan's own values are the likeliest."""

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
            *(
                around(f"supply.generators.{name}.investment_eur_per_kw", 0.8, 1.3, "An assumption")
                for name in own.supply.generators
            ),
            around(_STATIONS, 2.0 / 2.4, 2.8 / 2.4, stations),
            around(_PIPES, 0.7, 1.5, "An assumption"),
            (
                "finance.wacc",
                Range(max(wacc - 0.03, 0), wacc, min(wacc + 0.03, 0.99), "An assumption"),
            ),
            around(SALES, 0.4, 1, "An assumption"),
            around(PRICES, 0.6, 1.4, "An assumption"),
        ]
    )
