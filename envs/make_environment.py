"""Write environment.yaml from the lock file: the workflow's own dependencies, at their pins."""

import re
import tomllib
from pathlib import Path

FOLDER = Path(__file__).parent

project = tomllib.loads((FOLDER.parent / "pyproject.toml").read_text())["project"]
needed = {re.split(r"[<>=]", requirement)[0] for requirement in project["dependencies"]}
lock = (FOLDER / "requirements.lock").read_text().split()
pins = "".join(f"      - {pin}\n" for pin in lock if pin.partition("==")[0] in needed)
(FOLDER / "environment.yaml").write_text(
    "# Made from requirements.lock by `make lock`.\n"
    "name: h2supply\n"
    "channels: [conda-forge, nodefaults]\n"
    f"dependencies:\n  - python=3.11\n  - pip\n  - pip:\n{pins}"
)
