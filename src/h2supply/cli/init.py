"""`h2supply init`: a folder that runs as it is, and is meant to be edited."""

import shlex
import shutil
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path

from h2supply import files
from h2supply.config.base import BUNDLED_DIR, WORKFLOW_DIR
from h2supply.errors import InputError, listing
from h2supply.inputs import europe

_DEFAULTS = {"defaults.yaml": WORKFLOW_DIR / "config" / "config.yaml"}
_SOLVE_PROJECT = (
    "h2supply solve --works works.csv --prices invented-prices.csv --config config.yaml "
    "--out results/solved"
)


def run(options: Namespace) -> int:
    folder, prices = options.dir, getattr(options, "prices", None) or []
    command = f"h2supply run --dir {shlex.quote(str(folder))}"
    if getattr(options, "project", False):
        if prices or getattr(options, "country", None):
            raise InputError(
                "--project: is an example in Sweden, and takes neither --country nor --prices. "
                "Name your own prices in its config.yaml."
            )
        _of_project(folder, command)
        return 0
    if names := getattr(options, "country", None):
        _of_countries(folder, names, prices)
        print(f"Now: {command}\nconfig.yaml marks what stands in for data of your own.")
        return 0
    if prices:
        raise InputError("--prices: goes with --country, as in --country DE.")
    _write(folder, _bundled("starter"))
    print(f"Edit them, then: {command}")
    print("The costs are the thesis's. For real ones, turn on the line `use:` in config.yaml.")
    print("For a study of a European country, see h2supply init --help.")
    print("For one site with its own power, add --project.")
    return 0


def _bundled(example: str) -> dict[str, Path]:
    return {path.name: path for path in sorted((BUNDLED_DIR / example).iterdir())}


def _of_project(folder: Path, command: str) -> None:
    _write(folder, _bundled("starter-project"))
    print("The works, its prices, its wind and its sun are invented. Replace them with your own.")
    print(f"Now: {command}\nOr, in that folder and without the workflow:\n  {_SOLVE_PROJECT}")


def _of_countries(folder: Path, names: list[str], prices: list[Path]) -> None:
    from h2supply.cli import country  # with pandas

    words = (word.strip() for name in names for word in name.split(",") if word.strip())
    countries = list(dict.fromkeys(map(europe.country, words)))
    eur_per_mwh = country.require_prices(countries, prices)
    named, copies = [], dict[str, Path]()
    for path in dict.fromkeys(path.resolve() for path in prices):
        if path.is_relative_to(folder.resolve()):
            named.append(path.relative_to(folder.resolve()).as_posix())
        elif path.is_dir():  # a network of PyPSA's, as CSV files
            named.append(str(path))
        else:
            name = path.name if path.name not in copies else f"{len(copies) + 1}/{path.name}"
            named.append(f"prices/{name}")
            copies[name] = path
    text = country.configuration(countries, named, eur_per_mwh)
    _write(folder, {"config.yaml": text} | {f"prices/{name}": at for name, at in copies.items()})


def _write(folder: Path, contents: Mapping[str, Path | str]) -> None:
    """Write these files and the defaults into a folder, unless it has one of them already.

    Each value of `contents` is a file to copy, or the text to write.
    """
    contents = {**contents, **_DEFAULTS}
    if present := [name for name in contents if (folder / name).exists()]:
        raise InputError(f"{folder} already has {listing(present)}. Nothing was changed.")
    with files.staged(folder) as scratch:
        for name, content in contents.items():
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, Path):
                shutil.copyfile(content, scratch / name)
            else:
                (scratch / name).write_text(content, encoding="utf-8")
    print(f"Wrote {', '.join(contents)} to {folder}")
