"""Opening a report in headless Chromium."""

import re
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
needs_chromium = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")


@contextmanager
def opened(report, width=1200):
    """The page. Afterwards: it logged no error, asked for nothing, and fits the width."""
    faults, address = [], report.as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": width, "height": 900})
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda r: r.url.startswith((address, "data:")) or faults.append(r.url))
        page.goto(address)
        yield page
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        browser.close()
    assert faults == []


_CUT_TABLES = """[...document.querySelectorAll("table")].filter((table) =>
    table.parentElement.scrollWidth > table.parentElement.clientWidth
    || table.getBoundingClientRect().right > innerWidth).map((table) => table.rows[0].innerText)"""
_EMPTY_COLUMNS = """[...document.querySelectorAll("thead th")].filter((heading) =>
    [...heading.closest("table").tBodies[0].rows].every((row) =>
        ["", "–"].includes(row.cells[heading.cellIndex].textContent))).map((h) => h.textContent)"""
_EMPTY_SECTIONS = """[...document.querySelectorAll("h2, h3, #answer dt")].filter((heading) => {
    let next = heading.nextElementSibling;
    while (next && !next.innerText.trim() && !next.querySelector("img"))
        next = next.nextElementSibling;
    return !next || ["H2", "DT", heading.tagName].includes(next.tagName);
}).map((heading) => heading.innerText)"""
_DEAD_LINKS = """[...document.querySelectorAll("a[href^='#']:not([role])")].map((a) => a.hash)
    .filter((hash) => !document.querySelector(hash))"""


def flaws(page):
    """What would keep a page from going to a client, with all its details open."""
    page.evaluate("document.querySelectorAll('details').forEach((each) => each.open = true)")
    page.wait_for_timeout(200)
    labels = page.locator("h1, h2, h3, dt, th, td:first-child").all_text_contents()
    found = {
        "cut tables": page.evaluate(_CUT_TABLES),
        "empty columns": page.evaluate(_EMPTY_COLUMNS),
        "empty sections": page.evaluate(_EMPTY_SECTIONS),
        "dead links": page.evaluate(_DEAD_LINKS),
        "keys as labels": [text for text in labels if re.search(r"[a-z]\.[a-z]+[._][a-z]", text)],
        "numbered names": re.findall(r"\w+ \(\d\)", page.evaluate("document.body.textContent")),
    }
    return {kind: each for kind, each in found.items() if each}


def check_for_a_client(report, has_map=True):
    """On a phone, on a laptop, whose first screen has the whole answer, and on paper."""
    for width in (390, 1280):
        with opened(report, width) as page:
            answer = page.locator("#answer").bounding_box()
            assert width < 1280 or answer["y"] + answer["height"] <= 900
            assert (page.locator("#map .town").count() > 2) == has_map
            assert flaws(page) == {}
    with opened(report, 688) as page:  # A4, less its margins
        page.emulate_media(media="print")
        assert flaws(page) == {}
        assert page.pdf(prefer_css_page_size=True).startswith(b"%PDF")
