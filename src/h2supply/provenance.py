"""What a result was made from: its settings, the packages' versions and the inputs' checksums."""

from collections.abc import Mapping
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from platform import python_version
from typing import Any

from h2supply.files import PathLike, checksum

_PACKAGES = ("h2supply", "linopy", "highspy", "pypsa", "pandas", "numpy")


def record(settings: Mapping[str, Any], inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings, package versions and input checksums to record in a summary.json.

    `inputs` has a path, or a list of paths, for each role.
    """
    return {
        "settings": settings,
        "versions": {"python": python_version()} | {name: _version(name) for name in _PACKAGES},
        "inputs": {role: _described(given) for role, given in inputs.items()},
    }


def checksums(recorded: Mapping[str, Any]) -> set[str]:
    """Return the checksums of all the inputs in a dictionary made by `record`."""
    described = recorded.get("inputs", {}).values()
    listed = ([{"sha256": each}] if isinstance(each, str) else each for each in described)
    return {file["sha256"] for given in listed for file in given}


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "not installed"


def _described(given: PathLike | list[PathLike]) -> Any:
    if isinstance(given, list):
        return [{"file": Path(path).name, "sha256": checksum(path)} for path in given]
    return checksum(given)
