"""Programs written against a release keep working: no module, name or argument is gone."""

import inspect
import pickle
import re
import shutil
import subprocess
import sys
from importlib import import_module

import griffe
import pytest

from builders import ROOT
from h2supply.compat.moved import MOVED

# These were never offered, and were removed rather than moved.
REMOVED = {f"h2supply.{name}" for name in ("workflow.imports", "workflow.short_lived")} | {
    "h2supply.studies.biomass.program"
}


def loaded(source):
    return griffe.load(
        "h2supply", search_paths=[source], try_relative_path=False, allow_inspection=False
    )


def released(commit, folder):
    git = ["git", "-C", ROOT]
    if subprocess.check_output([*git, "rev-parse", "--is-shallow-repository"]).strip() == b"true":
        pytest.skip("a shallow clone does not hold the release")
    subprocess.run([*git, "archive", "--output", folder / "old.tar", commit, "src"], check=True)
    shutil.unpack_archive(folder / "old.tar", folder, filter="data")
    return loaded(folder / "src")


def modules(old):
    yield old
    for member in old.members.values():
        if not member.is_alias and member.is_module:
            yield from modules(member)


def breaks(old, new):
    """What a module or a class, as griffe read it, had that the live one lacks."""
    for name, member in old.members.items():
        if member.is_alias or member.is_module or (name.startswith("_") and name != "__init__"):
            continue
        if not hasattr(new, name):
            if not (old.is_class and is_of_instances(name, new)):
                yield member.path
        elif member.is_class:
            yield from breaks(member, getattr(new, name))
        elif member.is_function and not takes(getattr(new, name), member.parameters):
            yield member.path


def is_of_instances(name, cls):
    own = (inspect.getsource(base) for base in cls.__mro__ if "h2supply" in base.__module__)
    return re.search(rf"^    {name}:|self\.{name}\b.* = ", "".join(own), re.MULTILINE)


def takes(function, parameters):
    """Whether each old argument keeps its name and place, and no new one must be given."""
    now = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    old = [p for p in parameters if p.name not in ("self", "cls")]
    names, optional = [p.name for p in now], {p.name for p in old if p.default is not None}
    placed = [p.name for p in old if p.kind.name.startswith("positional")]
    needed = {p.name for p in now if p.default is p.empty and not p.kind.name.startswith("VAR")}
    return (
        names[: len(placed)] == placed
        and {p.name for p in old} <= set(names)
        and needed <= {p.name for p in old} - optional
    )


@pytest.mark.slow
def test_every_name_of_the_first_release_is_there(tmp_path):
    old = list(modules(released("667e4c6", tmp_path)))
    assert len(old) > 150
    assert [path for each in old for path in breaks(each, import_module(each.path))] == []


@pytest.mark.slow
def test_every_module_of_the_later_releases_imports_by_its_old_path(tmp_path):
    old = set()
    for commit in ("ff18039", "70a0ad7"):
        (tmp_path / commit).mkdir()
        old |= {each.path for each in modules(released(commit, tmp_path / commit))} - REMOVED
    assert all(map(import_module, old))
    assert set(MOVED) <= old


def test_the_check_sees_a_lost_function_class_member_and_argument(tmp_path):
    (tmp_path / "h2supply").mkdir()
    (tmp_path / "h2supply/__init__.py").write_text(
        "class InputError:\n    def gone(self): ...\nclass Gone: ...\ndef gone(): ...\n"
        "def load(path): ...\ndef evaluate(plan): ...\ndef write_report(*plans, out=None): ..."
    )
    found = set(breaks(loaded(tmp_path), import_module("h2supply")))
    lost = ("InputError.gone", "Gone", "gone", "load", "evaluate")
    assert found == {f"h2supply.{name}" for name in lost}


def test_an_old_path_gives_the_same_objects_and_sets_them_too(monkeypatch):
    old, new = map(import_module, ["h2supply.supply.problem", "h2supply.supply.data.problem"])
    assert pickle.loads(b"ch2supply.supply.problem\nProblem\n.") is new.Problem
    monkeypatch.setattr(old, "MAX_LINKS", 7)
    assert new.MAX_LINKS == old.MAX_LINKS == 7
    exec("from h2supply.supply.problem import *", names := {})
    assert {"Problem", "Limits", "make_problem"} <= set(names)


def test_the_old_names_cost_nothing_until_one_is_used_and_then_warn():
    program = """
import sys, h2supply.workflow.run, h2supply.errors
assert not [name for name in sys.modules if "h2supply.compat" in name]
import h2supply.deadline
import h2supply.nothing
"""
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT / "src", capture_output=True, text=True
    )
    assert "<string>:4: DeprecationWarning: Use h2supply.solving.deadline in" in done.stderr
    assert done.stderr.endswith("No module named 'h2supply.nothing'\n")


def test_the_project_itself_uses_no_old_path():
    folders = ("src", "scripts", "rules", "benchmarks", "docs", "resources/bundled", "tests")
    for file in (f for folder in folders for f in (ROOT / folder).rglob("*.[ps][ym]*")):
        if file.suffix in (".py", ".smk") and "compat" not in file.parts:
            found = re.findall(
                r"from (h2supply[\w.]*) import (\([^)]*|.*)", file.read_text("utf-8")
            )
            paths = {f"{m}.{name}" for m, names in found for name in re.findall(r"\w+", names)}
            assert not (paths | {module for module, _ in found}) & set(MOVED), file
