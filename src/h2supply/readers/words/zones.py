"""The many spellings of a bidding zone."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

_AREA_TYPE = re.compile(r"(?i)^(BZN|MBA|CTA|CTY|SCA)\s*\|\s*")
_NUMBERED = re.compile(r"(?i)([a-z]{2})(?:[-_ ]\1)?[-_ ]?0?([1-9]\d?)")
EIC = re.compile(r"(?i)(?<![a-z0-9])\d\dY[A-Z0-9-]{13}(?![a-z0-9])")

# Each zone's code, its Energy Identification Code, and its other names.
_KNOWN = """
AL 10YAL-KESH-----5 Albania
AT 10YAT-APG------L Austria, Österreich
BE 10YBE----------2 Belgium, Belgien
BG 10YCA-BULGARIA-R Bulgaria, Bulgarien
CH 10YCH-SWISSGRIDZ Switzerland, Schweiz
CZ 10YCZ-CEPS-----N Czechia, Czech Republic, Tschechien
DE 10Y1001A1001A83F Germany, Deutschland, Tyskland
DE-LU 10Y1001A1001A82H Germany/Luxembourg, Deutschland/Luxemburg, DELU, GER
DE-AT-LU 10Y1001A1001A63L Germany/Austria/Luxembourg
DK 10Y1001A1001A65H Denmark, Dänemark, Danmark
DK1 10YDK-1--------W DK West
DK2 10YDK-2--------M DK East
EE 10Y1001A1001A39I Estonia, Estland, Eesti
ES 10YES-REE------0 Spain, Spanien, España
FI 10YFI-1--------U Finland, Finnland, Suomi, Soome
FR 10YFR-RTE------C France, Frankreich
GB 10YGB----------A Great Britain
GR 10YGR-HTSO-----Y Greece, Griechenland
HR 10YHR-HEP------M Croatia, Kroatien
HU 10YHU-MAVIR----U Hungary, Ungarn
IE 10YIE-1001A00010 Ireland, Irland
IE-SEM 10Y1001A1001A59C
IT 10YIT-GRTN-----B Italy, Italien, Italia
IT-NORD 10Y1001A1001A73I IT North, Italien Nord, Italy North, Northern Italy
IT-CNOR 10Y1001A1001A70O IT Centre North
IT-CSUD 10Y1001A1001A71M IT Centre South
IT-SUD 10Y1001A1001A788 IT South
IT-CALA 10Y1001C--00096J IT Calabria
IT-SARD 10Y1001A1001A74G IT Sardinia
IT-SICI 10Y1001A1001A75E IT Sicily
LT 10YLT-1001A0008Q Lithuania, Litauen, Leedu
LU 10YLU-CEGEDEL-NQ Luxembourg, Luxemburg
LV 10YLV-1001A00074 Latvia, Lettland, Läti
ME 10YCS-CG-TSO---S Montenegro
MK 10YMK-MEPSO----8 North Macedonia
NL 10YNL----------L Netherlands, Niederlande, Nederland
NO 10YNO-0--------C Norway, Norwegen, Norge
NO1 10YNO-1--------2
NO2 10YNO-2--------T
NO3 10YNO-3--------J
NO4 10YNO-4--------9
NO5 10Y1001A1001A48H
PL 10YPL-AREA-----S Poland, Polen
PT 10YPT-REN------W Portugal
RO 10YRO-TEL------P Romania, Rumänien
RS 10YCS-SERBIATSOV Serbia, Serbien
SE 10YSE-1--------K Sweden, Schweden, Sverige
SE1 10Y1001A1001A44P Elområde 1
SE2 10Y1001A1001A45N Elområde 2
SE3 10Y1001A1001A46L Elområde 3
SE4 10Y1001A1001A47J Elområde 4
SI 10YSI-ELES-----O Slovenia, Slowenien
SK 10YSK-SEPS-----K Slovakia, Slowakei
XK 10Y1001C--00100H Kosovo
"""
_SAME_PRICE = {"de-lu": ("de", "lu"), "ie": ("ie-sem",)}


def zone_name(text: str) -> str:
    """Return `SE3` for `SE_3`, `se3`, `SE03`, `BZN|SE3` or `SE-SE3`, and likewise for others.

    Longer names stay as they are.
    """
    name = _AREA_TYPE.sub("", text.strip())
    if len(name) == 2 and name.isascii():
        return name.upper()
    numbered = _NUMBERED.fullmatch(name)
    return numbered[1].upper() + numbered[2] if numbered else name


@lru_cache(maxsize=4096)
def known_zone(text: str) -> str | None:
    """Return the code of the European zone that a name or an EIC code stands for, or None."""
    return _codes().get(_folded(tokens(zone_name(text))))


def usual_name(text: str) -> str:
    """Return a zone's usual name: `DE-LU` for `de_lu`, and `SE4` for `Schweden 4`.

    Countries and unknown zones keep their names.
    """
    code = known_zone(text)
    return code if code and (len(code) > 2 or EIC.fullmatch(text)) else zone_name(text)


def zone_key(text: str) -> str:
    """Return a key that is the same for all spellings of a zone, or of a link `A>B`."""
    ends = (known_zone(end) or zone_name(end) for end in text.split(">"))
    return ">".join(re.sub(r"[-_\s]+", "-", end).casefold() for end in ends)


def price_keys(zone: str) -> list[str]:
    """Return a zone's key, then those of the countries or the market with the same price."""
    return [zone_key(zone), *_SAME_PRICE.get(zone_key(zone), ())]


def respell(names: Iterable[str], known: Iterable[str] = ()) -> list[str]:
    """Return each name as it is spelt among the `known`, or else as it is spelt first.

    Among several spellings, a zone's own code wins.
    """
    names = list(names)
    codes = [name for name in names if known_zone(name) == name]
    spelling = {zone_key(name): name for name in (*codes, *known)}
    return [spelling.setdefault(zone_key(name), zone_name(name)) for name in names]


def tokens(text: str) -> list[str]:
    """Return the runs of letters and of digits in a text, without accents."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return re.findall(r"[^\W\d_]+|\d+", plain)


def split_zones(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return the known zones among some words, and the other words.

    A country's code counts only in capitals, since `at` and `no` are words too.
    """
    zones, others, at = [], [], 0
    while at < len(words):
        for length in range(min(4, len(words) - at), 0, -1):
            code = _codes().get(_folded(words[at : at + length]))
            if code and (length > 1 or len(words[at]) > 2 or words[at].isupper()):
                zones.append(code)
                break
        else:
            others.append(words[at])
        at += length
    # "Sweden SE3" is one zone.
    parts = {zone[:2] for zone in zones if len(zone) > 2}
    return [zone for zone in dict.fromkeys(zones) if zone not in parts], others


def _folded(words: Iterable[str]) -> tuple[str, ...]:
    return tuple(word.casefold().lstrip("0") for word in words)


@cache
def _codes() -> dict[tuple[str, ...], str]:
    names: dict[str, list[str]] = {}
    for line in _KNOWN.strip().splitlines():
        code, eic, *others = line.split(" ", 2)
        names[code] = [code, eic, *(others[0].split(", ") if others else ())]
        if code[-1].isdigit():
            names[code] += [f"{country} {code[-1]}" for country in names[code[:2]]]
    return {_folded(tokens(name)): code for code in names for name in names[code]}
