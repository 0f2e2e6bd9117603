"""Self-contained HTML pages from the templates. Whatever goes in is escaped."""

import base64
import io
import re
from collections.abc import Mapping
from functools import partial
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from h2supply import files
from h2supply.report.pages import tables


def render(template: str, path: files.PathLike, **context: Any) -> None:
    """Fill a template with the context, and write the page to `path`.

    Wherever a name from the context's `renamed` appears in its text, the page has the new name.
    """
    rename = partial(_renamed, context.get("renamed", {}))
    environment = Environment(
        loader=FileSystemLoader(sorted(Path(__file__).parents[2].rglob("templates"))),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=rename,
    )
    environment.filters |= {"embedded": _embedded, "leaflet": _leaflet, "renamed": rename}
    environment.filters |= {"cell": tables.cell, "parts": tables.parts}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    files.write_text(environment.get_template(template).render(context), path)


def _embedded(picture: Any) -> str:
    """Return a PNG file, or a figure, as a data URL to embed in a page."""
    if hasattr(picture, "savefig"):
        picture.savefig(drawn := io.BytesIO(), format="png")
        data = drawn.getvalue()
    else:
        data = Path(picture).read_bytes()
    return "data:image/png;base64," + base64.b64encode(data).decode()


def _leaflet(name: str) -> Markup:
    """Return the text of one of Leaflet's files, without the line that points to its source map."""
    file = distribution("xstatic-leaflet").locate_file(f"xstatic/pkg/leaflet/data/{name}")
    return Markup(Path(str(file)).read_text(encoding="utf-8").partition("//# sourceMappingURL")[0])


def _renamed(names: Mapping[str, str], value: Any) -> Any:
    if not names or isinstance(value, Markup | float | int):
        return value
    if isinstance(value, dict):
        return {_renamed(names, key): _renamed(names, each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_renamed(names, each) for each in value]
    if isinstance(value, str) and re.search(r" \(\d+\)", value):
        for old in sorted(filter(value.__contains__, names), key=len, reverse=True):
            value = value.replace(old, names[old])
    return value
