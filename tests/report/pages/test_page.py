"""`h2supply report`: the page in Chromium, and the workbook."""

import re

import pytest
from openpyxl import load_workbook

import h2supply
from browser import needs_chromium, opened
from builders import ROOT, planning_tables
from h2supply.cli.main import main

pytestmark = pytest.mark.slow

PLANT, STATION = "</script><img src=x>Å", "=HYPERLINK(1)"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    sites, stations, prices, _ = planning_tables(1)
    stations = stations.rename({"station0": STATION, "station1": "007", "station2": "#N/A"})
    given = {"sites": sites[:1].rename({"site0": PLANT}), "stations": stations, "prices": prices}
    for design in ("centralised", "decentralised"):
        h2supply.solve(
            **given, design=design, use="planning", carrier="gas", out=folder / design / "out"
        )
    main(["report", *(str(path) for path in sorted(folder.glob("*/out"))), "--out", str(folder)])
    return folder


@needs_chromium
@pytest.mark.parametrize("width", [1200, 360])
def test_the_map_zooms_and_a_plant_shows_its_stations_costs_and_schedule(folder, width):
    with opened(folder / "report.html", width) as page:
        assert "The next best is" in page.inner_text("main")
        assert "Electrolyser electricity" in page.inner_text("main")
        page.select_option("#map-scenario", "centralised/out")
        assert page.locator("#map .route").count() == 5
        assert len({mark.get_attribute("fill") for mark in page.locator("#map .station").all()}) > 1
        page.locator("#map .central").click()
        panel = page.inner_text("#map-panel")
        assert panel.startswith(PLANT)
        assert all(text in panel for text in (STATION, "007", "Grid fees"))
        assert page.locator("#map-panel .schedule").count() == 2

        def spread():
            lefts = [mark.bounding_box()["x"] for mark in page.locator("#map .station").all()]
            return max(lefts) - min(lefts)

        before, scale = spread(), page.locator(".leaflet-control-scale-line")
        at_first = scale.inner_text()
        page.click(".leaflet-control-zoom-out")
        page.wait_for_function("!document.querySelector('.leaflet-zoom-anim')")
        page.wait_for_timeout(400)
        assert spread() == pytest.approx(before / 2, rel=0.1)
        assert scale.inner_text() != at_first


def test_the_workbook_keeps_text_as_text(folder):
    book = load_workbook(folder / "results.xlsx")
    assert book.sheetnames == ["Summary", "Plants", "Stations", "Assumptions"]
    names = {row[1].value: row[1].data_type for row in book["Stations"].iter_rows(min_row=2)}
    assert (names[STATION], names["007"], names["#N/A"]) == ("s", "s", "s")
    cost = h2supply.load(folder / "centralised/out").cost_eur_per_kg
    assert book["Summary"]["B2"].value == pytest.approx(cost)
    assert ("finance.wacc", 0.08, 0.08) in book["Assumptions"].values


def test_a_lone_result_says_how_to_get_its_next_best_design(folder):
    page = h2supply.write_report(folder / "centralised/out").read_text("utf-8")
    assert "For the next best design, run h2supply why-not" in page
    assert " MW electrolyser " in page and "&lt;/script&gt;" in page


@needs_chromium
def test_every_stored_result_gets_a_page_that_names_the_thesis(tmp_path):
    stored = sorted(path.parent for path in (ROOT / "tests/stored").glob("*/*/summary.json"))
    with opened(h2supply.write_report(*stored, out=tmp_path)) as page:
        for option in range(len(stored)):
            page.select_option("#map-scenario", index=option)
            page.select_option("#map-plant", index=1)
            assert re.search("(MW|kg a day), used", page.inner_text("#map-panel"))
        assert "under the thesis's assumptions" in page.inner_text("h1")
        assert "make plan" in page.inner_text(".note")
