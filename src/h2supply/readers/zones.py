"""The many spellings of a bidding zone."""

import re
from collections.abc import Iterable

_AREA_TYPE = re.compile(r"(?i)^(BZN|MBA|CTA|CTY|SCA)\s*\|\s*")
_NUMBERED = re.compile(r"(?i)([a-z]{2})(?:[-_ ]\1)?[-_ ]?0?([1-9]\d?)")


def zone_name(text: str) -> str:
    """`SE3` for `SE_3`, `se3`, `SE03`, `BZN|SE3` or `SE-SE3`. Longer names stay as they are."""
    name = _AREA_TYPE.sub("", text.strip())
    if len(name) == 2 and name.isascii():
        return name.upper()
    numbered = _NUMBERED.fullmatch(name)
    return numbered[1].upper() + numbered[2] if numbered else name


def zone_key(text: str) -> str:
    """What all spellings of a zone, or of a link `A>B`, have in common."""
    return ">".join(re.sub(r"[-_\s]+", "-", zone_name(end)).casefold() for end in text.split(">"))


def respell(names: Iterable[str], known: Iterable[str] = ()) -> list[str]:
    """Each name as it is spelt among the `known`, or else as it is spelt first."""
    spelling = {zone_key(name): name for name in known}
    return [spelling.setdefault(zone_key(name), zone_name(name)) for name in names]
