"""The units that files state, against those that are expected."""

import re

from h2supply.readers.sheet import Sheet

CARRIERS = ("wind", "hydro", "nuclear", "thermal", "solar", "other")
POWER = ("load", "transfer_capacity", "exchange", *CARRIERS)

_SYNONYMS = {"€": "eur", "euro": "eur", "euros": "eur", "ore": "öre", "$": "usd", "£": "gbp"}
_SYNONYMS |= dict.fromkeys(("c", "cent", "cents", "eurct", "eurocent"), "ct")
_MONEY = "eur|euros?|sek|nok|dkk|pln|gbp|usd|chf|czk|huf|ron|bgn|myr|öre|øre"
_MONEY += r"|(?<=[(\[_])(?:kr|ore|ct|cents?)"  # on their own, these could name a zone
_NO_LETTER_BEFORE, _NO_LETTER_AFTER = r"(?<![^\W\d_])", r"(?![^\W\d_])"
_PRICE_UNIT = re.compile(
    rf"(?i){_NO_LETTER_BEFORE}(?:([^\W\d_]+|[€$£])(?: ?/ ?|[ _]per[ _])([kmg]wh|mw)"
    rf"|({_MONEY}|[€$£])(?:[ _]([kmg]wh))?){_NO_LETTER_AFTER}"
)
_POWER_UNIT = re.compile(rf"(?i){_NO_LETTER_BEFORE}[kmgt]wh?{_NO_LETTER_AFTER}")
_NOT_CELSIUS = re.compile(r"(?i)(°\s?f|fahrenheit|kelvin|[(\[_](deg ?)?[fk][)\]]?$)")


def without_unit(heading: str) -> str:
    """`SE3` for `SE3 [EUR/MWh]` or `SE3_mw`."""
    bare = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", heading)
    bare = _POWER_UNIT.sub("", _PRICE_UNIT.sub("", bare)).strip(" _,-")
    return bare or heading


def states_unit(text: str) -> bool:
    return any(unit.search(text) for unit in (_PRICE_UNIT, _POWER_UNIT)) or "°" in text


def is_energy(text: str) -> bool:
    return "mwh" in text.lower()


def factor(
    sheet: Sheet, quantity: str, text: str, row: int | None = None, column: int | None = None
) -> float:
    """What to multiply values by, given the text that may state their unit."""
    if quantity == "price":
        return _price_factor(sheet, text, row, column)
    power = _POWER_UNIT.search(text)
    if quantity in POWER and power and power[0].lower() not in ("mw", "mwh"):
        raise sheet.error(f"is in {power[0]}, but {quantity} must be in MW.", row, column)
    if quantity == "temperature" and _NOT_CELSIUS.search(text):
        raise sheet.error("temperature must be in °C.", row, column)
    return 1


def _price_factor(sheet: Sheet, text: str, row: int | None, column: int | None) -> float:
    reading = sheet.reading
    money, energy = expected = _parts(*reading.price_unit.split("/"))
    # "Prices in EUR (ct/kWh)": a whole unit says more than a currency alone.
    found = max(_PRICE_UNIT.finditer(text), key=lambda unit: bool(unit[2] or unit[4]), default=None)
    if found:
        stated = _parts(found[1] or found[3], found[2] or found[4] or energy)
        if stated == ("eur", "mwh"):
            return 1
        if stated != expected:
            raise sheet.error(
                f"prices are in {found[0]}, but {reading.price_unit} is expected. Convert them, or "
                "set reading.price_unit and, for other money, reading.eur_per_currency_unit.",
                row,
                column,
            )
    rate = {"eur": 1, "ct": 0.01}.get(money, reading.eur_per_currency_unit)
    if rate is None:
        raise sheet.error(f"prices in {reading.price_unit} need reading.eur_per_currency_unit.")
    return rate * (1000 if energy == "kwh" else 1)


def _parts(money: str, energy: str) -> tuple[str, str]:
    money, energy = money.strip().lower(), energy.lower()
    return _SYNONYMS.get(money, money), "mwh" if energy == "mw" else energy
