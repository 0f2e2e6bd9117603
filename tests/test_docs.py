import re
import runpy
import shlex
import shutil
from datetime import timedelta

import pytest

import h2supply
from browser import check_for_a_client, needs_chromium
from builders import ROOT, hours
from h2supply.cli.main import main
from h2supply.config.load import load_config
from h2supply.workflow.layout import Layout

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("resources/bundled/**/*.md")]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def test_the_generated_parts_are_current():
    generate = runpy.run_path(ROOT / "docs/generate.py")
    for page, make in generate["PAGES"].items():
        assert make() in page.read_text("utf-8")
    assert "| `finance.wacc` | `0.04` | `0.08` |" in generate["reference"]()


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


def test_links_lead_somewhere():
    links = [
        (p, to) for p in PAGES for to in re.findall(r"\]\(([^):#]+)[)#]", p.read_text("utf-8"))
    ]
    assert len(links) > 50
    assert [(page.name, to) for page, to in links if not (page.parent / to).exists()] == []


@pytest.mark.parametrize(
    "page",
    [
        "configuration",
        "planning",
        "feedback",
        "storage",
        "realistic-market",
        "roads",
        "stations",
        "choosing",
        "renewable",
        "years",
        "constraints",
        "project",
    ],
)
def test_configuration_examples_are_valid(page, tmp_path):
    examples = blocks(f"docs/{page}.md", "yaml")
    assert examples
    for example in examples:
        (tmp_path / "example.yaml").write_text(example, encoding="utf-8")
        assert Layout(load_config(tmp_path / "example.yaml")).supply


@pytest.mark.slow
def test_the_python_examples_run_and_list_the_interface(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "resources/bundled/starter", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks("docs/api.md", "python")), names := {})
    assert names["plan"].gap <= 0.001
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert [
        name for name in h2supply.__all__ if not re.search(rf"`(h2supply\.)?{name}\b", page)
    ] == []


@pytest.mark.slow
def test_the_guide_to_constraints_runs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "resources/bundled/starter", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks("docs/constraints.md", "python")), {})
    (tmp_path / "limits.yaml").write_text(blocks("docs/constraints.md", "yaml")[0], "utf-8")
    for command in "".join(blocks("docs/constraints.md", "sh")).splitlines():
        assert main(shlex.split(command)[1:]) == 0
    assert h2supply.load("capped").limits.at["se3-grid", "binds"]
    assert "Other good plans" in (tmp_path / "others/report.html").read_text("utf-8")


@pytest.mark.slow
@needs_chromium
def test_the_guide_to_foresight_runs(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "resources/bundled/starter", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "futures.csv").write_text(blocks("docs/foresight.md", "csv")[0], "utf-8")
    (tmp_path / "real.yaml").write_text("use: planning")
    for command in "".join(blocks("docs/foresight.md", "sh")).splitlines():
        assert main(shlex.split(command)[1:]) == 0
    assert "This is the only decision to take now" in capsys.readouterr().out
    assert "the expected NPV is" in (tmp_path / "build-out/report.html").read_text("utf-8")
    check_for_a_client(tmp_path / "build-out/report.html")


@pytest.mark.slow
@needs_chromium
def test_the_guide_to_shared_pipes_runs(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "resources/bundled/starter", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "works.csv").write_text(blocks("docs/pipes.md", "csv")[0], "utf-8")
    for command in "".join(blocks("docs/pipes.md", "sh")).splitlines():
        assert main(shlex.split(command)[1:]) == 0
    assert "They break even at a tariff" in capsys.readouterr().out
    assert "<h1>Shared pipes save" in (tmp_path / "backbone/report.html").read_text("utf-8")
    check_for_a_client(tmp_path / "backbone/report.html")


@pytest.mark.slow
@needs_chromium
def test_the_tutorial_decides_something_without_a_warning(tmp_path, monkeypatch, capfd, caplog):
    monkeypatch.chdir(tmp_path)
    given = [*blocks("docs/tutorial.md", "csv"), *blocks("docs/tutorial.md", "yaml")]
    for name, text in zip(("stations.csv", "sites.csv", "mine.yaml"), given, strict=True):
        (tmp_path / name).write_text(text, encoding="utf-8")
    # Invented prices, laid out as ENTSO-E's download is.
    rows = ['"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|SE3"']
    for hour in hours(14, "2024-01-08"):
        span = " - ".join(f"{time:%d.%m.%Y %H:%M}" for time in (hour, hour + timedelta(hours=1)))
        rows.append(f'"{span}","{30 + 3 * hour.hour + hour.day}.25","EUR"')
    (tmp_path / "SE3.csv").write_text("\n".join(rows))
    for command in "".join(blocks("docs/tutorial.md", "sh")).splitlines():
        assert main(shlex.split(command)[1:]) == 0
    assert "Warning" not in "".join(capfd.readouterr())
    assert [each.message for each in caplog.records if each.levelname == "WARNING"] == []
    mixed, page = h2supply.load("mixed"), (tmp_path / "report.html").read_text("utf-8")
    assert "central" in set(mixed.plants["kind"])
    assert mixed.cost_eur_per_kg < h2supply.load("on-site").cost_eur_per_kg
    assert f"Hydrogen for {mixed.cost_eur_per_kg:.2f} EUR/kg" in page
    assert all(words in page for words in ("net present value", "four in five lie from"))
    check_for_a_client(tmp_path / "report.html")
