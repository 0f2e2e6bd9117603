"""The configuration that another workflow hands over when it uses this one as a module."""

from collections.abc import Mapping
from typing import Any

from h2supply.config.merge import Tree, with_nulls

_NAME_PLACES = ("zones", "country", "reference_zone")


def module_overrides(config: Mapping[Any, Any]) -> Tree:
    """Return a configuration that Snakemake has read as this package's own reader would have it.

    Snakemake's reader leaves keys as numbers, and takes NO for false.
    """
    return with_nulls(_with_names(config))


def _with_names(value: Any, key: str = "") -> Any:
    if isinstance(value, Mapping):
        return {_name(each): _with_names(inner, _name(each)) for each, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_with_names(inner, key) for inner in value]
    return "NO" if value is False and key.rpartition(".")[2] in _NAME_PLACES else value


def _name(key: Any) -> str:
    return "NO" if key is False else str(key)
