"""Reading configuration files, and laying one over another."""

import re
from collections.abc import Collection, Hashable, Mapping
from pathlib import Path
from typing import Any

import yaml

from h2supply.errors import InputError
from h2supply.files import PathLike

Tree = dict[str, Any]


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """YAML in which the zone NO stays text, and a key given twice is an error."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for index, (key, value) in enumerate(node.value):
            if value.tag.endswith(":null") and value.value == "":
                # A section whose lines are all commented out changes nothing.
                node.value[index] = (key, yaml.MappingNode("tag:yaml.org,2002:map", []))
            if key.tag == "tag:yaml.org,2002:merge" or not isinstance(key, yaml.ScalarNode):
                continue
            if key.value in seen:
                problem = f"the key '{key.value}' is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(key.value)
            key.tag = "tag:yaml.org,2002:str"
        return super().construct_mapping(node, deep)


_Loader.yaml_implicit_resolvers = {
    first: [
        (tag, re.compile("^(?:true|false)$", re.IGNORECASE) if tag.endswith(":bool") else pattern)
        for tag, pattern in resolvers
    ]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}


def read_yaml(path: PathLike) -> Tree:
    try:
        tree = yaml.load(Path(path).read_bytes(), Loader=_Loader)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from error
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else "?"
        raise InputError(f"{path}, line {line}: {error.problem}.") from error
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not readable as YAML. Save it as UTF-8.") from error
    if not isinstance(tree, dict | None):
        raise InputError(f"{path}: expected lines of 'key: value'.")
    return tree or {}


def overlay(base: Tree, overrides: Mapping[str, Any]) -> Tree:
    """Lay overrides over a tree, changing neither.

    Mappings merge, and anything else replaces. A top-level key may be a dotted path. `null` removes
    an entry, and the paths listed under `replace` are emptied first.
    """
    overrides = dict(overrides)
    replaced = overrides.pop("replace", None) or []
    for path in replaced if isinstance(replaced, list) else [replaced]:
        if not isinstance(lookup(base, str(path)), dict):
            raise InputError(f"replace: '{path}' is not a section of the configuration.")
        base = _merge(_merge(base, _nest(path, None)), _nest(path, {}))
    for path, value in overrides.items():
        base = _merge(base, _nest(path, value), keep_null=("scenarios", "sweeps", "presets"))
    return base


def with_nulls(value: Any) -> Any:
    """Snakemake's `--config` leaves `null` as text. The schema reads numbers from text itself."""
    if isinstance(value, Mapping):
        return {key: with_nulls(inner) for key, inner in value.items()}
    return None if value == "null" else value


def lookup(tree: Any, path: str) -> Any:
    """The value at a dotted path, or None."""
    for key in path.split("."):
        tree = tree.get(key) if isinstance(tree, dict) else None
    return tree


def _nest(path: str, value: Any) -> Tree:
    first, _, rest = path.partition(".")
    return {first: _nest(rest, value) if rest else value}


def _merge(base: Tree, overrides: Mapping[str, Any], keep_null: Collection[str] = ()) -> Tree:
    merged = dict(base)
    for key, value in overrides.items():
        current = merged.get(key)
        if key in merged and (value is None or (value == {} and not isinstance(current, dict))):
            del merged[key]
        elif isinstance(value, Mapping) and isinstance(current, dict):
            merge = _merge_overrides if key in keep_null else _merge
            merged[key] = merge(current, value)
        else:
            merged[key] = value
    return merged


def _merge_overrides(base: Tree, entries: Mapping[str, Any]) -> Tree:
    """Merge named sets of overrides. Inside one, `null` is itself an override and must stay."""

    def deepen(old: Any, new: Any) -> Any:
        if isinstance(old, dict) and isinstance(new, Mapping):
            return old | {key: deepen(old.get(key), value) for key, value in new.items()}
        return new

    removed = {name for name, entry in entries.items() if entry is None and name in base}
    return {name: entry for name, entry in deepen(base, entries).items() if name not in removed}
