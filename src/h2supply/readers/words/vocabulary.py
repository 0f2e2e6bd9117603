"""What the words of a heading, a title or a label say about a series: the one table of them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from h2supply.errors import InputError
from h2supply.readers.words import units
from h2supply.readers.words.zones import EIC, known_zone, split_zones, tokens

# Each meaning with the words that carry it, in lower case and without accents.
_QUANTITIES = {
    "price": r"\w*(prices?|pris(er)?|preise?|prijs|hinta)|prix|precio|prezzo|cena|(el)?spot"
    r"|lb?mp|mcp|auction|auktion|sdac|rrp|smp|spp|pun|nps|hind|preco",
    "load": r"(total)?load|\w*(consumption|demand|forbrukning|forbrug|forbruk|verbrauch)|netzlast"
    r"|last|consommation|consumo|demanda|tarbimine|kulutus",
    "generation": r"generation|produ[ck]tion|produksjon|\w*erzeugung|tootmine|tuotanto",
    "wind": r"wind(power)?|vind(kraft)?|eolien(ne)?|eolic[ao]|tuule?(energia|voima)?",
    "solar": r"solar|pv|photovoltai\w+|solkraft|solaire|paike(se)?",
    "hydro": r"hydro(power)?|vattenkraft|wasserkraft|hydraulique",
    "nuclear": r"nuclear|karnkraft|kernenergie|nucleaire",
    "exchange": r"exchange|flows?|imports?|exports?",
    "transfer_capacity": r"capacit(y|ies)|ntc|atc",
    "temperature": r"(?!dagg|havs|min|max)\w*temperature?|temp|tavg|tmean",
    "wind_speed": r"(wind)?speed|vindhastighet|windgeschwindigkeit",
    "irradiance": r"irradia(nce|tion)|radiation|ghi|\w*irradians",
    "volume": r"volumes?|volumen?|volym|turnover|buy|sell|purchases?|sales?",
    "weather": r"precipitation|prcp|rain|snow|humidity|pressure|\w*nederbord\w*|\w*fuktighet",
    "emissions": r"emissions?|intensity",
    "rate": r"exr|fx|rate",
}
_MARKS = {
    "extreme": r"t?(min|max)(imum|imi|imal)?|(min|max)(imi)?temp\w*|lowest|highest|lagsta|hogsta",
    "forecast": r"forecasts?|prognos\w*|predicted|prevision|planeeritud",
    # Prices of something other than day-ahead power, and temperatures of other things than air.
    "not price": r"intraday|ida|imbalance|balancing|regulating|regulation|[am]frr|fcr|reserves?"
    r"|spread|difference|anrainer|neighbours|gas|ttf|coal|oil|carbon|eua|hydrogen|futures?"
    r"|loss(es)?|congestion",
    "not temperature": r"dew(point)?|daggpunkt\w*|soil|sea|water|apparent|bulb",
    "not load": r"residual\w*",
    "percent": r"percent",
    "day ahead": r"dayahead|da|dam",
    "filler": r"the|of|in|i|for|per|and|at|by|all|values?|data|series|actual|aggregated|total|mean"
    r"|average|avg|hourly|daily|monthly|electricity|el|strom|power|energy|market|wholesale|clearing"
    r"|marginal|settlement|area|zone|zonal|bidding|bzn|mba|cta|cty|sca|currency|unit|amount|air"
    r"|entsoe|entso|e|transparency|epex|nord|pool|nordpool|original\w*|berechnete|auflosungen"
    r"|calculated|resolutions?|without|sequence|output|share|availability|cf|varde|wert|national|locational|(19|20)\d\d",
}
_WORDS = re.compile(
    "|".join(f"(?P<_{n}>{words})" for n, words in enumerate((_QUANTITIES | _MARKS).values()))
)
_PHRASES = {
    r"day[ _-]*ahead": "dayahead",
    r"intra[ _-]*day": "intraday",
    r"co[ _]?2": "carbon",
    r"[(\[]%[)\]]": "percent",
    r"(capacity|load)[ _-]*factors?|(of|per)( installed)? capacity|(peak|base)[ _-]*load": "",
    r"pt\d+[mh]|(15|30|60)[ _-]*min(utes?)?": "",
}
_AUCTION = re.compile(r"(?i)(sequence|seq|auction|auktion)[\W_]*([1-9])(?!\d)|exaa")
_FITS = {
    "price": {"price"},
    "load": {"load"},
    **{carrier: {carrier, "generation"} for carrier in units.CARRIERS},
    "exchange": {"exchange"},
    "transfer_capacity": {"transfer_capacity", "exchange"},
    "temperature": {"temperature"},
    "wind_speed": {"wind_speed", "wind"},
    "irradiance": {"irradiance", "solar"},
}


class OtherQuantityError(InputError):
    """A file holds something other than what it is read for."""


@dataclass(frozen=True)
class Meaning:
    quantities: frozenset[str]
    measures: frozenset[str]
    """What its units measure."""
    marks: frozenset[str]
    auction: int | None
    zones: tuple[str, ...]
    rest: tuple[str, ...]
    """The words that are not known, which may be a name."""

    @property
    def zone(self) -> str | None:
        return self.zones[0] if len(self.zones) == 1 else None

    def names(self, quantity: str) -> bool:
        """Return whether the text says that it is this quantity, by a word or by its unit."""
        return quantity in self.quantities | self.measures

    def instead_of(self, quantity: str) -> str | None:
        """Return what the text says that it is, if that rules out the quantity, or else None."""
        if quantity not in _FITS:
            return None
        if others := self.quantities - _FITS[quantity]:
            return " and ".join(sorted(others)).replace("_", " ")
        measure = "power" if quantity in units.POWER else quantity
        per_energy = quantity == "price" == min(self.quantities, default="")  # "price (MWh)"
        foreign = self.measures - ({"power"} if per_energy else set())
        if foreign and measure not in self.measures:
            return min(foreign).replace("_", " ")
        if "percent" in self.marks and quantity in ("price", "temperature"):
            return "a percentage"
        if f"not {quantity}" in self.marks:
            return f"another kind of {quantity}" if self.names(quantity) else "something else"
        if "extreme" in self.marks and quantity != "transfer_capacity":
            return "a minimum or maximum"
        return None


@lru_cache(maxsize=4096)
def meaning(text: str) -> Meaning:
    text = EIC.sub(lambda code: known_zone(code[0]) or code[0], text[:500])
    auction = _AUCTION.search(text)
    text = _AUCTION.sub(r"\1 ", text)
    measures, text = units.split_units(text)
    for phrase, word in _PHRASES.items():
        text = re.sub(f"(?i){phrase}", f" {word} ", text)
    zones, words = split_zones(tokens(text))
    found = {word: _meaning_of(word.casefold()) for word in words}
    rest = [word for word in words if found[word] is None]
    if not zones and len(rest) == 1 and (zone := known_zone(rest[0])):
        zones, rest = [zone], []  # "price_fi"
    quantities = {name for name in found.values() if name in _QUANTITIES}
    marks = {name for name in found.values() if name in _MARKS}
    if not quantities and "day ahead" in marks and "forecast" not in marks:
        quantities = set() if measures - {"price"} else {"price"}
    return Meaning(
        frozenset(quantities),
        frozenset(measures),
        frozenset(marks),
        int(auction[2] or 2) if auction else None,
        tuple(zones),
        tuple(rest),
    )


def _meaning_of(word: str) -> str | None:
    found = _WORDS.fullmatch(word)
    return [*_QUANTITIES, *_MARKS][int(str(found.lastgroup)[1:])] if found else None
