"""Remake configuration.md from the schema: `make docs`."""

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
from h2supply.config.merge import lookup
from h2supply.config.run import Run

ROOT = Path(__file__).resolve().parents[1]
BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
HEADER = "| Key | Default | Allowed | Meaning |\n|---|---|---|---|\n"


def rows(schema: type[BaseModel], prefix: str) -> Iterator[str]:
    for name, field in schema.model_fields.items():
        yield from field_rows(prefix + name, field)


def field_rows(key: str, field: FieldInfo) -> Iterator[str]:
    section = section_of(field.annotation)
    if section is None or field.description:
        meaning = " ".join((field.description or "").split())
        cells = [
            f"`{key}`",
            "" if section else default(key, field),
            "" if section else allowed(field),
            meaning,
        ]
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n"
    if section:
        entry = {dict: ".<name>", list: ".<n>"}.get(get_origin(field.annotation), "")
        yield from rows(section, f"{key}{entry}.")


def default(key: str, field: FieldInfo) -> str:
    value = lookup(defaults(), key)
    if value is None and field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True) if value is None else value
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
    parts = [f"### The run\n\n{HEADER}{''.join(plain)}"]
    for key, field in sections.items():
        parts.append(part(key, section_of(field.annotation), field_rows(key, field)))
    for study in STUDY_FILES:
        schema = getattr(import_module(f"h2supply.studies.{study}.settings"), study.title())
        parts.append(part(study, schema, rows(schema, f"{study}.")))
    return "\n".join(parts)


def part(key: str, schema: Any, table: Iterator[str]) -> str:
    purpose = inspect.cleandoc(schema.__doc__ or "")
    return f"### `{key}`\n\n" + (f"{purpose}\n\n" if purpose else "") + HEADER + "".join(table)


def with_block(page: Path, text: str) -> str:
    block = re.compile(r"(<!-- generated -->\n).*?(<!-- end -->)", re.DOTALL)
    return block.sub(lambda found: found[1] + text + found[2], page.read_text(encoding="utf-8"))


if __name__ == "__main__":
    page = ROOT / "docs/configuration.md"
    page.write_text(with_block(page, reference()), encoding="utf-8")
