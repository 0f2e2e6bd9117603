"""`h2supply run`: the workflow from an installed package, in any folder."""

import os
import re
import sys
from argparse import Namespace
from importlib.util import cache_from_source, find_spec
from pathlib import Path

from h2supply.config.base import WORKFLOW_DIR

_SETS_CORES = re.compile(r"-[jc]|--(jobs|cores|profile)")


def run(options: Namespace) -> int:
    folder = options.dir.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    command = [
        sys.executable,
        "-m",
        "snakemake",
        *snakemake_arguments(options.snakemake_arguments, folder),
    ]
    os.chdir(folder)
    os.execve(sys.executable, command, os.environ | _bytecode_settings(folder))


def snakemake_arguments(given: list[str], folder: Path) -> list[str]:
    """What the user gave, and the defaults that it leaves open."""
    arguments, option = [], ""
    for word in given:
        if word.startswith("-"):
            option, equals, value = word.partition("=")
            prefix = option + equals
        else:
            prefix, value = "", word
        names_file = value and option in ("--configfile", "--configfiles", "--profile")
        arguments.append(prefix + _located(value, folder) if names_file else word)
    if not any(_SETS_CORES.match(word) for word in given):
        arguments += ["--cores", "all"]
    if (folder / "config.yaml").is_file() and not any(w.startswith("--configfile") for w in given):
        arguments += ["--configfile", "config.yaml"]
    return [*arguments, "--snakefile", str(WORKFLOW_DIR / "Snakefile")]


def _located(name: str, folder: Path) -> str:
    """A file seen from here, from the working folder, or among the shipped configurations."""
    candidates = (base / name for base in (Path.cwd(), folder, WORKFLOW_DIR))
    return str(next((path for path in candidates if path.exists()), name))


def _bytecode_settings(folder: Path) -> dict[str, str]:
    """Write nothing into site-packages, yet never compile PyPSA anew for every job."""
    spec = find_spec("pypsa")
    if spec and spec.origin and Path(cache_from_source(spec.origin)).exists():
        return {"PYTHONDONTWRITEBYTECODE": "1"}
    return {"PYTHONPYCACHEPREFIX": str(folder / ".snakemake" / "bytecode")}
