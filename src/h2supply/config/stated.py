"""The keys that a user has set, as opposed to those that only have a default."""

from collections.abc import Iterable, Mapping
from typing import Any

from h2supply.config.base import as_list
from h2supply.config.merge import Tree

# A file that repeats more defaults than this is a copy of them, and sets only what it changes.
_MOST_REPEATS = 20
# The defaults of an earlier release that have changed since, which a copy of its file still has.
_REGRESSIONS = "presets.realistic-market.weather.regressions"
_MARKET = "presets.realistic-market.market"
_EARLIER_DEFAULTS = {
    f"{_REGRESSIONS}.thermal-price.heating_per_c": 0.015,
    f"{_REGRESSIONS}.thermal-price.weekend": -0.2,
    f"{_REGRESSIONS}.thermal-price.wind": -0.5,
    f"{_REGRESSIONS}.thermal-price.daily": [[-0.15, -0.05], [-0.1, -0.15]],
    f"{_REGRESSIONS}.hydro-price.heating_per_c": 0.03,
    f"{_REGRESSIONS}.hydro-price.weekend": -0.08,
    f"{_REGRESSIONS}.hydro-price.wind": -0.15,
    f"{_REGRESSIONS}.hydro-price.daily": [[-0.06, -0.02], [-0.03, -0.04]],
    f"{_MARKET}.reservoirs.hydro.bids_eur_per_mwh": [0, 4, 10, 20, 40],
    f"{_MARKET}.neighbours.NO3.series": "hydro-price",
    f"{_MARKET}.neighbours.NO4.series": "hydro-price",
    f"{_MARKET}.neighbours.FI.series": "thermal-price",
    f"{_MARKET}.neighbours.LT.series": "thermal-price",
}


def flattened(tree: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return a flat dictionary that has each value of the tree under its dotted path."""
    flat: dict[str, Any] = {}
    for key, value in tree.items():
        if isinstance(value, Mapping):
            flat |= flattened(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def is_under(key: str, section: str) -> bool:
    return key == section or key.startswith(f"{section}.")


def used_presets(layers: Iterable[Tree], presets: Mapping[str, Tree]) -> list[str]:
    """Return the names of the presets that these layers use, directly or through other presets."""
    used: list[str] = []
    pending = list(layers)
    while pending:
        for name in as_list(pending.pop(0).get("use") or []):
            if isinstance(name, str) and name in presets and name not in used:
                used.append(name)
                pending.append(presets[name])
    return used


def stated_values(layers: Iterable[Tree], defaults: Tree, merged: Tree) -> dict[str, Any]:
    """Return the values that the layers and their presets have set, by dotted path.

    A value that a later layer has removed again is left out.
    """
    default, final = flattened(defaults), flattened(merged)
    stated: dict[str, Any] = {}
    for layer in layers:
        for name in used_presets([layer], merged["presets"]):
            preset = flattened(merged["presets"][name])
            stated |= {key: value for key, value in preset.items() if value is not None}
        own = flattened(layer)
        repeats = {key for key, value in own.items() if _is_a_default(key, value, default)}
        copied = repeats if len(repeats) > _MOST_REPEATS else set()
        stated |= {key: value for key, value in own.items() if key not in copied}
    return {key: value for key, value in stated.items() if final.get(key) == value}


def _is_a_default(key: str, value: Any, default: Mapping[str, Any]) -> bool:
    return any(key in known and known[key] == value for known in (default, _EARLIER_DEFAULTS))
