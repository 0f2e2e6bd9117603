"""`h2supply run`: the workflow from an installed package, in any folder."""

import json
import os
import re
import sys
from argparse import Namespace
from contextlib import suppress
from importlib.util import cache_from_source, find_spec
from pathlib import Path
from typing import Any

import yaml

from h2supply.config.base import WORKFLOW_DIR
from h2supply.config.merge import as_utf8
from h2supply.errors import InputError

_SETS_CORES = re.compile(r"-[jc]|--(jobs|cores|profile)")
_SYNONYMS = {"-C": "--config", "--configfiles": "--configfile"}
_SECTION = re.compile(r"[a-zA-Z_][\w-]*\w")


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
    """Return the arguments for Snakemake: the user's, and defaults for what those leave open."""
    end = given.index("--") if "--" in given else len(given)
    arguments: list[str] = []
    gathered: dict[str, list[str]] = {"--configfile": [], "--config": []}
    targets, option = given[end + 1 :], ""
    for word in given[:end]:
        prefix, value = "", word
        if word.startswith("-"):
            name, equals, value = word.partition("=")
            option, prefix = _SYNONYMS.get(name, name), name + equals
        if option not in gathered:
            located = value and option == "--profile"
            arguments.append(prefix + _located(value, folder) if located else word)
        elif value and option == "--configfile":
            gathered[option].append(_located(value, folder))
            if prefix:  # --configfile=F takes no second file, so targets may follow as for --config
                option = "--config"
        elif "=" in value:
            gathered[option].append(_nested(value))
        elif value:
            targets.append(value)
    if not any(_SETS_CORES.match(word) for word in arguments):
        arguments += ["--cores", "all"]
    if (folder / "config.yaml").is_file() and not gathered["--configfile"]:
        gathered["--configfile"].append("config.yaml")
    gathered["--configfile"] = [_readable(name, folder) for name in gathered["--configfile"]]
    # Of an option that is repeated, Snakemake would take only the last.
    for option, values in gathered.items():
        arguments += [option, *values] if values else []
    arguments += ["--snakefile", str(WORKFLOW_DIR / "Snakefile")]
    return [*arguments, "--", *targets] if targets else arguments


def _nested(entry: str) -> str:
    """Return a `--config` entry with its dotted key rewritten as a nested mapping.

    Snakemake refuses `finance.wacc=0.06`, and takes `finance={"wacc": "0.06"}`.
    """
    key, _, text = entry.partition("=")
    section, *path = key.split(".")
    if not _SECTION.fullmatch(section) or not all(path):
        raise InputError(f"--config: '{key}' is not a key like finance.wacc.")
    if not path:
        return entry
    value = _value(text)
    for name in reversed(path):
        value = {name: value}
    return f"{section}={json.dumps(value, ensure_ascii=False)}"


def _value(text: str) -> Any:
    """Parse a list or a mapping as YAML. Leave anything else as text, which the schema reads."""
    if text.startswith(("[", "{")):
        with suppress(yaml.YAMLError):  # as with {data_dir}/sites.csv
            return yaml.load(text, Loader=yaml.BaseLoader)
    return text or "null"


def _located(name: str, folder: Path) -> str:
    """Return the path of a file in the current folder, the working folder or the workflow's own.

    The last of these holds the shipped configurations. A name that is in none is returned as it is.
    """
    candidates = (base / name for base in (Path.cwd(), folder, WORKFLOW_DIR))
    return str(next((path for path in candidates if path.exists()), name))


def _readable(name: str, folder: Path) -> str:
    """Return the name of a configuration file that Snakemake can read, or of a UTF-8 copy.

    Snakemake opens a configuration first, and only as UTF-8, so its faults are reported here.
    """
    if not (path := folder / name).is_file():
        return name
    readable = as_utf8(path, folder / ".snakemake" / "config")
    return name if readable == path else str(readable)


def _bytecode_settings(folder: Path) -> dict[str, str]:
    """Return the environment variables that say whether and where Python writes bytecode.

    Nothing is written into site-packages, yet PyPSA is never compiled anew for every job.
    """
    spec = find_spec("pypsa")
    if spec and spec.origin and Path(cache_from_source(spec.origin)).exists():
        return {"PYTHONDONTWRITEBYTECODE": "1"}
    return {"PYTHONPYCACHEPREFIX": str(folder / ".snakemake" / "bytecode")}
