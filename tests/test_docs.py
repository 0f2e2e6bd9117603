import re
import runpy
import shutil

import pytest

from builders import ROOT
from h2supply.config.load import load_config
from h2supply.workflow.layout import Layout

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("resources/bundled/**/*.md")]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.slow
def test_the_generated_parts_are_current():
    generate = runpy.run_path(ROOT / "docs/generate.py")
    assert generate["reference"]() in (ROOT / "docs/configuration.md").read_text("utf-8")
    assert generate["rule_graph"]() in (ROOT / "README.md").read_text("utf-8")


def test_links_lead_somewhere():
    links = [
        (p, to) for p in PAGES for to in re.findall(r"\]\(([^):#]+)[)#]", p.read_text("utf-8"))
    ]
    assert len(links) > 50
    assert [(page.name, to) for page, to in links if not (page.parent / to).exists()] == []


@pytest.mark.parametrize(
    "page", ["configuration", "planning", "feedback", "storage", "realistic-market"]
)
def test_configuration_examples_are_valid(page, tmp_path):
    examples = blocks(f"docs/{page}.md", "yaml")
    assert examples
    for example in examples:
        (tmp_path / "example.yaml").write_text(example, encoding="utf-8")
        assert Layout(load_config(tmp_path / "example.yaml")).supply


def test_the_python_example_runs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "resources/bundled/starter", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    exec(blocks("docs/running.md", "python")[0], names := {})
    assert names["plan"].status == "optimal"
