"""Checking a tree of settings against the schema, with messages that name the key."""

from collections.abc import Sequence
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from h2supply.errors import InputError, suggestion

Model = TypeVar("Model", bound=BaseModel)


def checked(schema: type[Model], tree: Any, data_dir: str, where: str, prefix: str = "") -> Model:
    """Return the tree as an instance of the schema.

    If it is invalid, raise an `InputError` whose message starts with `where`.
    """
    try:
        return schema.model_validate(tree, context={"data_dir": data_dir})
    except ValidationError as failure:
        # A misspelt key also leaves the right one missing: the misspelling is the cause.
        errors = failure.errors()
        error = next((e for e in errors if e["type"] == "extra_forbidden"), errors[0])
        key = prefix + ".".join(str(part) for part in error["loc"])
        cause = _cause(schema, error).rstrip(".")
        message = ": ".join(filter(None, [where, key, cause]))
        raise InputError(message if message.endswith("?") else f"{message}.") from None


def _cause(schema: type[BaseModel], error: ErrorDetails) -> str:
    match error["type"]:
        case "extra_forbidden":
            return "unknown key. " + _nearest_key(schema, error["loc"])
        case "missing":
            return "a value is needed"
        case "value_error":
            return str(error["ctx"]["error"])
        case "model_type" | "dict_type":
            return f"expected keys and values under it, not {error['input']!r}"
    return f"{error['msg'].replace('Input should', 'must')}, not {error['input']!r}"


def _nearest_key(schema: type[BaseModel], path: Sequence[str | int]) -> str:
    """Suggest a key of that name in another section, or else the most similar key in its own."""
    name = str(path[-1])
    siblings = _keys_at(schema, path[:-1])
    nearest = suggestion(name, siblings)
    elsewhere = [key for key in _all_keys(schema) if key.rpartition(".")[2] == name]
    return f"Did you mean '{elsewhere[0]}'?" if len(elsewhere) == 1 else nearest


def section_of(annotation: Any) -> type[BaseModel] | None:
    """Return the pydantic model that an annotation holds, directly or in a container, or None."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(section_of, get_args(annotation))), None)


def _keys_at(schema: type[BaseModel], path: Sequence[str | int]) -> list[str]:
    if not path:
        return list(schema.model_fields)
    annotation = schema.model_fields[str(path[0])].annotation
    rest = path[2:] if get_origin(annotation) in (dict, list) else path[1:]
    section = section_of(annotation)
    return _keys_at(section, rest) if section else []


def _all_keys(schema: type[BaseModel]) -> list[str]:
    keys = []
    for name, field in schema.model_fields.items():
        keys.append(name)
        if get_origin(field.annotation) is None and (section := section_of(field.annotation)):
            keys += [f"{name}.{key}" for key in _all_keys(section)]
    return keys
