"""Self-contained HTML pages from the templates. Whatever goes in is escaped."""

import base64
import io
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from h2supply import files


def render(template: str, path: files.PathLike, **context: Any) -> None:
    environment = Environment(
        loader=FileSystemLoader(sorted(Path(__file__).parents[2].rglob("templates"))),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"embedded": _embedded, "cell": _cell, "leaflet": _leaflet}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    files.write_text(environment.get_template(template).render(context), path)


def _embedded(picture: Any) -> str:
    """Of a PNG file, or of a figure."""
    if hasattr(picture, "savefig"):
        picture.savefig(drawn := io.BytesIO(), format="png")
        data = drawn.getvalue()
    else:
        data = Path(picture).read_bytes()
    return "data:image/png;base64," + base64.b64encode(data).decode()


def _leaflet(name: str) -> Markup:
    """One of that library's files, without the line that points to its source map."""
    file = distribution("xstatic-leaflet").locate_file(f"xstatic/pkg/leaflet/data/{name}")
    return Markup(Path(str(file)).read_text(encoding="utf-8").partition("//# sourceMappingURL")[0])


def _cell(value: Any, spec: str | None = None) -> str:
    """A table cell, by its column's format if it has one."""
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return "–"
    return format(value, spec or (",.2f" if isinstance(value, float) else ""))
