"""Remake configuration.md from the schema, and the README's rule graph: `make docs`."""

import inspect
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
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


def rule_graph() -> str:
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "paper", "--rulegraph"]
    with TemporaryDirectory() as folder:
        dot = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    edges = {(names[start], names[end]) for start, end in re.findall(r"(\d+) -> (\d+)", dot)}

    def reached(rule: str) -> set[str]:
        following = {end for start, end in edges if start == rule}
        return following.union(*map(reached, following))

    # An edge that a longer path implies would only clutter the picture.
    direct = [(a, b) for a, b in sorted(edges) if not any(b in reached(c) for c in reached(a))]
    return "```mermaid\nflowchart LR\n" + "".join(f"    {a} --> {b}\n" for a, b in direct) + "```\n"


def with_block(page: Path, text: str) -> str:
    block = re.compile(r"(<!-- generated -->\n).*?(<!-- end -->)", re.DOTALL)
    return block.sub(lambda found: found[1] + text + found[2], page.read_text(encoding="utf-8"))


if __name__ == "__main__":
    for page, text in {
        ROOT / "docs/configuration.md": reference(),
        ROOT / "README.md": rule_graph(),
    }.items():
        page.write_text(with_block(page, text), encoding="utf-8")
