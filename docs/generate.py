"""Remake the references of settings from the schema: `make docs`."""

import inspect
import json
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, get_origin

from pydantic import BaseModel, TypeAdapter
from pydantic.fields import FieldInfo

from h2supply.config.check import section_of
from h2supply.config.load import STUDY_FILES, defaults
from h2supply.config.merge import lookup, overlay
from h2supply.config.run import Run

ROOT = Path(__file__).resolve().parents[1]
BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
COLUMNS = ["Key", "Default", "For planning", "Allowed", "Meaning"]
PLANNING = overlay({}, defaults()["presets"]["planning"])

Row = list[str]


def rows(schema: type[BaseModel], prefix: str) -> Iterator[Row]:
    for name, field in schema.model_fields.items():
        yield from field_rows(prefix + name, field)


def field_rows(key: str, field: FieldInfo) -> Iterator[Row]:
    section = section_of(field.annotation)
    if section is None or field.description:
        meaning = " ".join((field.description or "").split())
        if section:
            yield [f"`{key}`", "", "", "", meaning]
        else:
            usual, planned = default(key, field), lookup(PLANNING, key)
            differs = planned is not None and shown(planned) != usual
            yield [f"`{key}`", usual, shown(planned) * differs, allowed(field), meaning]
    if section:
        entry = {dict: ".<name>", list: ".<n>"}.get(get_origin(field.annotation), "")
        yield from rows(section, f"{key}{entry}.")


def default(key: str, field: FieldInfo) -> str:
    value = lookup(defaults(), key)
    if value is None and field.is_required():
        return "required"
    return shown(field.get_default(call_default_factory=True) if value is None else value)


def shown(value: Any) -> str:
    text = (
        value if isinstance(value, str) else json.dumps(value, ensure_ascii=False).replace('"', "")
    )
    return f"`{text}`" if len(text) <= 60 else "see the file"


def allowed(field: FieldInfo) -> str:
    def describe(schema: dict[str, Any]) -> list[str]:
        words = [f"`{json.dumps(choice)}`".replace('"', "") for choice in schema.get("enum", [])]
        words += [f"{sign} {schema[name]:g}" for name, sign in BOUNDS.items() if name in schema]
        return words + [word for option in schema.get("anyOf", []) for word in describe(option)]

    return ", ".join(describe(TypeAdapter(field.rebuild_annotation()).json_schema()))


def reference() -> str:
    sections = {
        key: field for key, field in Run.model_fields.items() if section_of(field.annotation)
    }
    plain = (
        row
        for key, f in Run.model_fields.items()
        if key not in sections
        for row in field_rows(key, f)
    )
    parts = [f"### The run\n\n{table(plain)}"]
    for key, field in sections.items():
        parts.append(part(f"### `{key}`", section_of(field.annotation), field_rows(key, field)))
    return "\n".join(parts)


def studies() -> str:
    parts = []
    for study in STUDY_FILES:
        schema = getattr(import_module(f"h2supply.studies.{study}.settings"), study.title())
        parts.append(part(f"## `{study}`", schema, rows(schema, f"{study}.")))
    return "\n".join(parts)


def part(heading: str, schema: Any, keys: Iterator[Row]) -> str:
    return "\n\n".join(filter(None, [heading, inspect.cleandoc(schema.__doc__ or ""), table(keys)]))


def table(keys: Iterator[Row]) -> str:
    """Without its empty columns."""
    columns = [
        (name, "---", *cells) for name, *cells in zip(COLUMNS, *keys, strict=True) if any(cells)
    ]
    return "".join(
        "| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n"
        for line in zip(*columns, strict=True)
    )


def with_block(page: Path, text: str) -> str:
    block = re.compile(r"(<!-- generated -->\n).*?(<!-- end -->)", re.DOTALL)
    return block.sub(
        lambda found: f"{found[1]}\n{text}\n{found[2]}", page.read_text(encoding="utf-8")
    )


PAGES = {ROOT / "docs/configuration.md": reference, ROOT / "docs/study-settings.md": studies}

if __name__ == "__main__":
    for page, make in PAGES.items():
        page.write_text(with_block(page, make()), encoding="utf-8")
