"""XML and JSON, where a table was expected."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

from h2supply.errors import InputError

_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|[A-Za-z_][\w:.-]*(\s+[\w:]+=|>\s*<))")


def is_xml(text: str) -> bool:
    return bool(_XML.match(text))


def is_json(text: str) -> bool:
    if re.match(r'\s*(\[\s*)*\{\s*"[^"\n]*"\s*:', text):
        return True
    try:
        return text.lstrip()[:1] in ("[", "{") and json.loads(text) is not None
    except (ValueError, RecursionError):
        return False


def parse_xml(text: str, path: Path) -> ElementTree.Element:
    """Return the root of an XML document, with the namespaces taken off its tags."""
    if "<!ENTITY" in text:
        raise InputError(f"{path}: is XML that defines entities, which is not read.")
    try:
        root = ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        raise InputError(f"{path}: is XML, but damaged or cut short ({error}).") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def not_a_table(path: Path, kind: str) -> InputError:
    return InputError(f"{path}: is {kind}, not a table. Export the data as CSV or xlsx.")
