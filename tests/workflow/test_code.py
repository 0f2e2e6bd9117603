"""The fingerprint of a script's code."""

import ast

import pytest

from builders import ROOT
from h2supply.workflow.code import used_files


@pytest.mark.slow
def test_it_covers_every_module_that_python_would_import():
    used = {script: used_files(script) for script in ROOT.glob("scripts/**/*.py")}
    for file in {file for files in used.values() for file in files if file.suffix == ".py"}:
        names = []
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0
                names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        modules = {ROOT / "src" / f"{name.replace('.', '/')}.py" for name in names}
        assert {path for path in modules if path.is_file()} <= used_files(file)
    assert ROOT / "src/h2supply/model/master.py" in used[ROOT / "scripts/supply.py"]
