"""Reading configuration files, and laying one over another."""

import codecs
import logging
import re
from collections.abc import Collection, Hashable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from h2supply.errors import InputError
from h2supply.files import PathLike, checksum, write_text

log = logging.getLogger(__name__)

Tree = dict[str, Any]

_NAMED_OVERRIDES = ("scenarios", "pathway", "sweeps", "presets")

_QUOTED_OR_COMMENT = re.compile(r""""[^"]*"|'[^']*'|(?<![^ \t])#.*""")
# Between the words of a name it does no harm; at their edge, or in a number, it does.
_FIXED_SPACE = re.compile(
    r"(^|[ :,\[{-])[\xa0\u202f]|[\xa0\u202f]($|[ :,#\]}])|: [\d.]+[\xa0\u202f]\d{3}\b"
)


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """A YAML loader that keeps the zone NO as text, and refuses a key that is given twice."""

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
    text = read_text(path)
    lines = text.split("\n")
    for number, line in enumerate(lines, start=1):
        if _FIXED_SPACE.search(_QUOTED_OR_COMMENT.sub("x", line)):
            cause = "a non-breaking space stands where YAML needs a plain one. Type it again"
            raise InputError(f"{path}, line {number}: {cause}.")
    try:
        tree = yaml.load(text, Loader=_Loader)
    except yaml.MarkedYAMLError as error:
        at = error.problem_mark.line if error.problem_mark else len(lines)
        has_tab = "\t" in "".join(lines[at : at + 1]).partition("#")[0].rstrip(" ")
        cause = "a tab stands where YAML needs spaces" if has_tab else str(error.problem)
        raise InputError(f"{path}, line {at + 1}: {cause}.") from error
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not readable as YAML. Save it as UTF-8.") from error
    if not isinstance(tree, dict | None):
        raise InputError(f"{path}: expected lines of 'key: value'.")
    return tree or {}


def read_text(path: PathLike) -> str:
    """Return the text of a configuration file saved as UTF-8, UTF-16 or Windows-1252."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from error
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ["utf-16"] if is_utf16 else ["utf-8-sig", "cp1252"]:
        with suppress(UnicodeError):
            text = data.decode(encoding).replace("\r\n", "\n")
            word = re.search(r"\w*[^\x00-\x7f]\w*", re.sub(r"(?m)(^|\s)#.*", "", text))
            if word and encoding == "cp1252":
                message = "%s: read as Windows-1252. If '%s' is misspelt, save it as UTF-8."
                log.warning(message, path, word[0])
            return text
    raise InputError(f"{path}: not readable as YAML. Save it as UTF-8.")


def as_utf8(path: PathLike, scratch: Path) -> Path:
    """Check a configuration file's YAML, and return a path at which Snakemake can open it.

    That is the file itself if it is UTF-8, or else a UTF-8 copy in `scratch`.
    """
    read_yaml(path)
    with suppress(UnicodeError):
        Path(path).read_text(encoding="utf-8")
        return Path(path)
    copy = scratch / checksum(path)[:12] / Path(path).name
    write_text(read_text(path), copy)
    return copy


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
        base = _merge(_merge(base, _nest(base, path, None)), _nest(base, path, {}))
    for path, value in overrides.items():
        base = _merge(base, _nest(base, path, value), keep_null=_NAMED_OVERRIDES)
    return base


def with_nulls(value: Any) -> Any:
    """Replace the text `null`, as Snakemake's `--config` leaves it, with None at any depth.

    Numbers may stay text, since the schema reads them from text itself.
    """
    if isinstance(value, Mapping):
        return {key: with_nulls(inner) for key, inner in value.items()}
    return None if value == "null" else value


def lookup(tree: Any, path: str) -> Any:
    """Return the value at a dotted path in the tree, or None if there is none."""
    for key in _keys(tree, path):
        tree = tree.get(key) if isinstance(tree, dict) else None
    return tree


def _nest(tree: Tree, path: str, value: Any) -> Tree:
    for key in reversed(_keys(tree, path)):
        value = {key: value}
    return value


def _keys(tree: Any, path: str) -> list[str]:
    """Split a dotted path into the keys along it.

    A key in the tree may itself contain dots, like `wind.2030`.
    """
    keys, parts = [], path.split(".")
    while parts:
        known = tree if isinstance(tree, dict) else {}
        count = next((n for n in range(len(parts), 1, -1) if ".".join(parts[:n]) in known), 1)
        keys.append(".".join(parts[:count]))
        tree, parts = known.get(keys[-1]), parts[count:]
    return keys


def _merge(base: Tree, overrides: Mapping[str, Any], keep_null: Collection[str] = ()) -> Tree:
    merged = dict(base)
    for name, value in overrides.items():
        key = str(name) if str(name) in merged else name  # Python may give a diameter as a number.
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
