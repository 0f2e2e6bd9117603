"""The keys that a user has set, as opposed to those that only have a default."""

from collections.abc import Iterable, Mapping
from typing import Any

from h2supply.config.base import as_list
from h2supply.config.merge import Tree

# A file that repeats more defaults than this is a copy of them, and sets only what it changes.
_MOST_REPEATS = 20


def flattened(tree: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Each value under its dotted path."""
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
    """The presets that these layers use, and those that they use in turn."""
    used: list[str] = []
    pending = list(layers)
    while pending:
        for name in as_list(pending.pop(0).get("use") or []):
            if isinstance(name, str) and name in presets and name not in used:
                used.append(name)
                pending.append(presets[name])
    return used


def stated_values(layers: Iterable[Tree], defaults: Tree, merged: Tree) -> dict[str, Any]:
    """What the layers and the presets that they use have set, by dotted path.

    What a later layer has removed again is left out.
    """
    default, final = flattened(defaults), flattened(merged)
    stated: dict[str, Any] = {}
    for layer in layers:
        for name in used_presets([layer], merged["presets"]):
            preset = flattened(merged["presets"][name])
            stated |= {key: value for key, value in preset.items() if value is not None}
        own = flattened(layer)
        repeats = {key for key in own.keys() & default.keys() if own[key] == default[key]}
        copied = repeats if len(repeats) > _MOST_REPEATS else set()
        copied |= _of_earlier_presets(own, default) if copied else set()
        stated |= {key: value for key, value in own.items() if key not in copied}
    return {key: value for key, value in stated.items() if final.get(key) == value}


def _of_earlier_presets(copy: Mapping[str, Any], default: Mapping[str, Any]) -> set[str]:
    """A copy's preset that lacks some of today's keys is an earlier release's, and no change."""
    lacking = {
        key.split(".")[1] for key in default.keys() - copy.keys() if key.startswith("presets.")
    }
    return {key for key in copy for name in lacking if is_under(key, f"presets.{name}")}
