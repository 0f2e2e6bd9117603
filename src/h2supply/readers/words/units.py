"""The units that files state, against those that are expected."""

import re
from dataclasses import dataclass

from h2supply.config.reading import Reading
from h2supply.readers.tables.sheet import Sheet

CARRIERS = ("wind", "hydro", "nuclear", "thermal", "solar", "other")
POWER = ("load", "transfer_capacity", "exchange", *CARRIERS)

_SYNONYMS = {"€": "eur", "euro": "eur", "euros": "eur", "ore": "öre", "øre": "öre"}
_SYNONYMS |= {"$": "usd", "£": "gbp", "zł": "pln", "kč": "czk", "kronor": "kr", "kroner": "kr"}
_SYNONYMS |= {"skr": "sek", "nkr": "nok", "dkr": "dkk"}
_SYNONYMS |= dict.fromkeys(("c", "cent", "cents", "eurct", "eurocent", "snt"), "ct")
_CROWNS = ("sek", "nok", "dkk")
_EURO = {"eur": 1, "ct": 0.01}
_CODES = "eur|sek|nok|dkk|isk|pln|gbp|usd|chf|czk|huf|ron|bgn|hrk|rsd|uah|myr|aud|cad|nzd|jpy|cny"
_MONEY = f"{_CODES}|euros?|öre|øre|kron[oe]r|zł|kč"
# On their own, these could name a zone.
_MONEY += r"|(?:(?<=[(\[_])|(?<=in )|(?<=\bi ))(?:[snd]?kr|ore|ct|cents?|tl|try|lei)"
_NO_LETTER_BEFORE, _NO_LETTER_AFTER = r"(?<![^\W\d_])", r"(?![^\W\d_])"
_PRICE_UNIT = re.compile(
    rf"(?i){_NO_LETTER_BEFORE}(?:([^\W\d_]+|[€$£])\.?(?: ?/ ?|[ _]+(?:per|pro|pr)[ _]+)([kmg]wh|mw)"
    rf"|({_MONEY}|[€$£]|(?:kr|ore|ct|cents?)(?=[ _.-]+[km]wh))(?:[ _.-]+([kmg]wh))?)"
    rf"{_NO_LETTER_AFTER}"
)
_NOT_MONEY = re.compile(r"(?i)\w*(prices?|pris|preis)|currency|cost|value|unit")
_OTHER_RATE = re.compile(rf"(?i)({_CODES}|[€$£]) ?/ ?(?![kmg]w)[\w€]+")  # EUR/tCO2, SEK/EUR
_POWER_UNIT = re.compile(rf"(?i){_NO_LETTER_BEFORE}[kmgt]wh?{_NO_LETTER_AFTER}")
_SIZE = re.compile(r"(?i)(?<![\w.])\d[\d.,]* ?[kmgt]wh?\b")  # "a 20 MW plant" states no unit
_NOT_CELSIUS = re.compile(r"(?i)(°\s?f|fahrenheit|kelvin|[(\[_](deg ?)?[fk][)\]]?$)")
_WEATHER_UNITS = {
    "temperature": re.compile(r"(?i)° ?[cf]\b|celsius|fahrenheit|kelvin|\bdeg ?[cf]\b"),
    "wind_speed": re.compile(r"(?i)\b(m/s|km/h|knots|mph)\b"),
    "irradiance": re.compile(r"(?i)\bk?wh?/m[2²]"),
}
_JOINTS = re.compile(
    rf"(?i:(?<=[a-z€])(?=[kmg]wh)|(?<=[a-z€])(?=per[kmg]wh)|(?<=[a-z])(?=[€$£])"
    rf"|(?:(?<=price)|(?<=pris)|(?<=preis)|(?<=spot))(?=(?:{_CODES}|se\d|no\d|dk\d))"
    rf"|(?<={_CODES})(?=pri|prei))"
)
_HUMPS = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_SPELT_OUT = re.compile(
    r"(?i)\b((?:kilo|mega|giga)watts?|[kmg]w(?=[ -]?h[or]))[ -]?(h(?:ou)?rs?)?\b"
)
_EURO_CENTS = re.compile(r"(?i)\bc€|€[ -]?(cents?|ct?)\b")


@dataclass(frozen=True)
class PriceUnit:
    """The currency and the unit of energy of a price, as far as they are stated."""

    money: str | None = None
    energy: str | None = None

    def __bool__(self) -> bool:
        return bool(self.money or self.energy)

    def __or__(self, other: "PriceUnit") -> "PriceUnit":
        return PriceUnit(self.money or other.money, self.energy or other.energy)

    def __str__(self) -> str:
        money = self.money or "money"
        money = money.upper() if len(money) == 3 and money.isascii() else money
        energy = {"mwh": "/MWh", "kwh": "/kWh", "gwh": "/GWh"}.get(self.energy or "", "")
        return money + energy

    def factor(self, reading: Reading) -> float | None:
        """Return the factor from this unit to EUR/MWh, or None if the settings do not say."""
        expected = expected_unit(reading)
        same = self.money in (None, expected.money) or (
            self.money == "kr" and expected.money in _CROWNS
        )
        money = expected.money if same else self.money
        energy = self.energy or (expected.energy if same else "mwh" if money == "eur" else None)
        if self.money is None and energy != expected.energy:
            return None  # "per kWh" may be cents as well as euros
        rate = _EURO.get(money or "", reading.eur_per_currency_unit if same else None)
        per_mwh = {"mwh": 1, "kwh": 1000}.get(energy or "")
        return rate * per_mwh if rate and per_mwh else None

    def rank(self, reading: Reading) -> int:
        """Return a sort key for choosing among columns of prices.

        The expected currency comes first, then euros, then no unit at all.
        """
        if self.factor(reading) is None:
            return 3
        return 2 if self.money is None else int(self.money != expected_unit(reading).money)


def expected_unit(reading: Reading) -> PriceUnit:
    return _unit(*reading.price_unit.split("/"))


def price_unit(text: str) -> PriceUnit:
    """Return the unit in a text like `SpotPriceDKK`, `EUR_per_kWh` or `Prices in EUR (ct/kWh)`."""
    text = _OTHER_RATE.sub(" ", spaced(text))
    found = [_unit(m[1] or m[3], m[2] or m[4]) for m in _PRICE_UNIT.finditer(text)]
    # A whole unit says more than a currency alone.
    unit = max(found, key=lambda u: (bool(u.money), bool(u.energy)), default=PriceUnit())
    energy = re.search(r"(?i)[km]wh", _SIZE.sub("", text))
    return unit | PriceUnit(energy=energy[0].lower()) if energy else unit


def spaced(text: str) -> str:
    """Return a heading with its joined words separated: `Spot Price DKK` for `SpotPriceDKK`."""
    text = re.sub(r"(?i)\b(us|\$) ?(cents?|ct?)\b", "uscent", _EURO_CENTS.sub("ct", text))
    text = _SPELT_OUT.sub(lambda m: f"{m[1][0]}W{'h' if m[2] else ''}", text)
    return _HUMPS.sub(" ", _JOINTS.sub(" ", text))


def split_units(text: str) -> tuple[set[str], str]:
    """Return what the units in a text measure, like `price` or `power`, and the rest of it."""
    measures = set()
    text = _SIZE.sub(" ", spaced(text))
    patterns = {"rate": _OTHER_RATE, "price": _PRICE_UNIT, **_WEATHER_UNITS, "power": _POWER_UNIT}
    for measure, pattern in patterns.items():
        text, found = pattern.subn(" ", text)
        if found:
            measures.add(measure)
    return measures, text


def without_unit(heading: str) -> str:
    """Return a heading without its unit: `SE3` for `SE3 [EUR/MWh]` or `SE3_mw`."""
    bare = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", heading)
    bare = _POWER_UNIT.sub("", _PRICE_UNIT.sub("", bare)).strip(" _,-")
    return bare or heading


def states_unit(text: str) -> bool:
    return bool(split_units(text)[0]) or "°" in text


def is_energy(text: str) -> bool:
    return "mwh" in text.lower()


def factor(
    sheet: Sheet, quantity: str, text: str, row: int | None = None, column: int | None = None
) -> float:
    """Return the factor to multiply values by, given the text that may state their unit."""
    if quantity == "price":
        return price_factor(sheet, price_unit(text), row, column)
    power = _POWER_UNIT.search(_SIZE.sub("", spaced(text)))
    if quantity in POWER and power and power[0].lower() not in ("mw", "mwh"):
        raise sheet.error(f"is in {power[0]}, but {quantity} must be in MW.", row, column)
    if quantity == "temperature" and _NOT_CELSIUS.search(text):
        raise sheet.error("temperature must be in °C.", row, column)
    if quantity == "wind_speed" and re.search(r"(?i)\b(km/h|knots|mph)\b", text):
        raise sheet.error("wind speed must be in m/s.", row, column)
    return 1


def price_factor(
    sheet: Sheet, unit: PriceUnit, row: int | None = None, column: int | None = None
) -> float:
    reading = sheet.reading
    if (found := unit.factor(reading)) is not None:
        return found
    if PriceUnit().factor(reading) is None and unit.money in (None, expected_unit(reading).money):
        raise sheet.error(f"prices in {reading.price_unit} need reading.eur_per_currency_unit.")
    raise sheet.error(
        f"prices are in {unit}, but {reading.price_unit} is expected. Convert them, or "
        "set reading.price_unit and, for other money, reading.eur_per_currency_unit.",
        row,
        column,
    )


def describe(quantity: str, text: str, reading: Reading) -> str:
    """Return the unit that a text states, and any conversion, in words for the user to check."""
    if quantity == "price":
        return describe_price(price_unit(text), reading)
    for pattern in (*_WEATHER_UNITS.values(), _POWER_UNIT):
        if found := pattern.search(_SIZE.sub("", spaced(text))):
            return found[0]
    return "no unit stated"


def describe_price(unit: PriceUnit, reading: Reading) -> str:
    times = unit.factor(reading)
    whole = unit | (PriceUnit("eur", "mwh") if times == 1 else expected_unit(reading))
    converted = f" × {times:g} to EUR/MWh" if times != 1 else ""
    return f"{whole}{'' if unit.money else ' (assumed)'}{converted}"


def _unit(money: str, energy: str | None) -> PriceUnit:
    money, energy = money.strip().lower(), energy.lower() if energy else energy
    stated = None if _NOT_MONEY.fullmatch(money) else _SYNONYMS.get(money, money)
    return PriceUnit(stated, "mwh" if energy == "mw" else energy)
