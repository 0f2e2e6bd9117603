"""Programs written against the release keep working: no function, class or argument is gone."""

import shutil
import subprocess

import griffe
import pytest

from builders import ROOT

RELEASE = "667e4c6"
# A constant or a default may take another value.
HARMLESS = {
    griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE,
    griffe.BreakageKind.PARAMETER_CHANGED_DEFAULT,
}
BECAME_A_METHOD = (griffe.Kind.ATTRIBUTE, griffe.Kind.FUNCTION)  # and is called as it was

pytestmark = pytest.mark.slow


def breaks(old_source, new_source):
    old, new = (
        griffe.load(
            "h2supply", search_paths=[path], try_relative_path=False, allow_inspection=False
        )
        for path in (old_source, new_source)
    )
    return [
        f"{each.obj.path}: {each.kind.value}"
        for each in griffe.find_breaking_changes(old, new)
        if each.kind not in HARMLESS and (each.old_value, each.new_value) != BECAME_A_METHOD
    ]


def test_nothing_that_was_released_is_gone(tmp_path):
    git = ["git", "-C", ROOT]
    if subprocess.check_output([*git, "rev-parse", "--is-shallow-repository"]).strip() == b"true":
        pytest.skip("a shallow clone does not hold the release")
    subprocess.run([*git, "archive", "--output", tmp_path / "old.tar", RELEASE, "src"], check=True)
    shutil.unpack_archive(tmp_path / "old.tar", tmp_path, filter="data")
    assert breaks(tmp_path / "src", ROOT / "src") == []


def test_the_check_sees_a_lost_function_class_and_argument(tmp_path):
    sources = {"old": "def f(a, b=1): ...\ndef g(): ...\nclass C: ...", "new": "def f(a): ..."}
    for name, text in sources.items():
        (tmp_path / name / "h2supply").mkdir(parents=True)
        (tmp_path / name / "h2supply/__init__.py").write_text(text)
    found = breaks(tmp_path / "old", tmp_path / "new")
    assert sorted(line.partition(":")[0] for line in found) == [
        "h2supply.C",
        "h2supply.f",
        "h2supply.g",
    ]
