"""A fingerprint of the library code that a script uses, since Snakemake does not follow imports."""

import hashlib
import re
from functools import cache
from pathlib import Path

from h2supply.config.base import WORKFLOW_DIR

_PACKAGE = Path(__file__).resolve().parents[1]
# Parsing every module would take a second at each start.
_IMPORT = re.compile(r"^ *import (h2supply[\w.]*)", re.MULTILINE)
_FROM_IMPORT = re.compile(r"^ *from (h2supply[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


@cache
def code_hash(script: str) -> str:
    """Return a hash of the code that `scripts/<script>.py` uses.

    It covers the script, every module of this package that it can reach, and the templates that
    they name.
    """
    digest = hashlib.sha256()
    for file in sorted(used_files(WORKFLOW_DIR / "scripts" / f"{script}.py")):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


def used_files(script: Path) -> set[Path]:
    found, pending = set(), {script}
    while pending:
        found |= pending
        pending = {used for file in pending for used in _direct_uses(file)} - found
    return found


@cache
def _direct_uses(file: Path) -> set[Path]:
    text = file.read_text(encoding="utf-8")
    templates = {path for path in _templates() if f'"{path.name}"' in text}
    if file.suffix != ".py":
        return templates
    names = _IMPORT.findall(text)
    for module, members in _FROM_IMPORT.findall(text):
        names += [f"{module}.{member}" for member in re.findall(r"\w+", members)]
    return templates.union(*map(_module_files, names))


@cache
def _templates() -> list[Path]:
    return list(_PACKAGE.rglob("templates/*"))


def _module_files(name: str) -> set[Path]:
    """Return the files of this package that are run when a dotted name is imported."""
    package, *parts = name.split(".")
    if package != _PACKAGE.name:
        return set()
    stems = [_PACKAGE.joinpath(*parts[:depth]) for depth in range(1, len(parts) + 1)]
    paths = [path for stem in stems for path in (stem / "__init__.py", stem.with_suffix(".py"))]
    return {path for path in paths if path.is_file()}
