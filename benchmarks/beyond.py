"""Time roads, a large report, matching and many years, and rewrite docs/performance.md.

    python benchmarks/beyond.py --case DIR --large DIR --roads F --prices F... [--keep DIR]

--case and --large are as for run.py, and --case also holds wind.csv. --roads covers the large
case, and --prices are consecutive years for the other. The report is opened in Chromium.
"""

import argparse
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml
from cases import given_tables
from page import Row, publish
from playwright.sync_api import sync_playwright
from run import measure

from h2supply import files
from h2supply.config.base import BUNDLED_DIR
from h2supply.readers.timeseries.series import read_prices
from h2supply.supply.results.result import Result

H2SUPPLY = Path(sys.executable).with_name("h2supply")
TABLE = """
import sys
from h2supply.config.load import load_settings
from h2supply.readers.geodata.places import read_sites, read_stations
from h2supply.supply.data.road_links import RoadLinks
settings = load_settings(overrides={"use": "planning", "supply.roads.file": sys.argv[2]})
places = read_sites(sys.argv[1] + "/sites.csv"), read_stations(sys.argv[1] + "/stations.csv")
links = RoadLinks(*places, settings.supply.roads, settings.supply.transport, settings.reading)
print(f"{len(links.distances()):,} links")
"""


def timed(label: str, command: list[object], folder: Path) -> Row:
    folder.mkdir(parents=True, exist_ok=True)
    seconds, mb, failed = measure(command, folder)
    printed = (folder / "output.txt").read_text()
    if failed:
        raise SystemExit(printed)
    found = printed.splitlines()[-1]
    if (folder / "summary.json").exists():
        summary = Result(folder).summary
        found = f"{summary['cost_eur_per_kg']:.4f} EUR/kg, gap {summary['gap']:.3%}"
    return {"Work": label, "Result": found, "Seconds": f"{seconds:.1f}", "Peak MB": f"{mb:.0f}"}


def solve(tables: list[str], gap: float, config: Path, supply: dict[str, object]) -> list[object]:
    endless = {"supply.electrolyser.scale_ends_mw": None}
    config.write_text(yaml.safe_dump({"use": "planning", "supply": supply} | endless))
    options = ["--design", "mixed", "--carrier", "gas", "--gap", gap, "--config", config]
    return [H2SUPPLY, "solve", *tables, *options, "--out", "."]


def opened(label: str, report: Path) -> Row:
    """Until the map has been painted, in a browser that is running already."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        started = time.perf_counter()
        page.goto(report.as_uri())
        page.locator("#map").scroll_into_view_if_needed()
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        seconds, routes = time.perf_counter() - started, page.locator("#map .route").count()
    found = f"{report.stat().st_size / 1e6:.1f} MB, {routes:,} routes"
    return {"Work": label, "Result": found, "Seconds": f"{seconds:.1f}", "Peak MB": "–"}


def rows(options: argparse.Namespace, folder: Path) -> Iterator[Row]:
    for label, case, roads in (
        ("Sweden's table of distances", options.case, BUNDLED_DIR / "sweden/roads.geojson"),
        ("The large case's", options.large, options.roads),
    ):
        yield timed(label, [sys.executable, "-c", TABLE, case, roads], folder)

    on_roads = {"roads": {"file": str(options.roads)}}
    command = solve(given_tables(options.large), 0.01, folder / "large.yaml", on_roads)
    yield timed("The large case on its roads, to 1%", command, folder / "large")
    # Made apart, since a child's peak memory counts from the size of this process.
    subprocess.run([H2SUPPLY, "report", folder / "large"], check=True, capture_output=True)
    yield opened("Opening its report", folder / "large/report.html")

    for price in (45, 90):
        wind = {"availability": str(options.case / "wind.csv"), "price_eur_per_mwh": price}
        rule = {"matching": "hourly", "exempt_zones": ["SE1", "SE2"], "contracts": {"wind": wind}}
        supply = {"storage": {"enabled": True}, "renewable": rule}
        command = solve(given_tables(options.case), 0.005, folder / "hourly.yaml", supply)
        label = f"Hourly matching on wind at {price} EUR/MWh, with tanks, to 0.5%"
        yield timed(label, command, folder / f"hourly-{price}")

    places = given_tables(options.case)[:2]
    prices = read_prices(options.prices, zones=["SE1", "SE2", "SE3", "SE4"])
    years = prices.index.year.unique()
    for count in (1, len(years) // 2, len(years)):
        files.write_series(prices[prices.index.year.isin(years[:count])], folder / "prices.csv", 1)
        command = solve(
            [*places, f"--prices={folder / 'prices.csv'}"], 0.001, folder / "years.yaml", {}
        )
        span = f"{years[0]} to {years[count - 1]}" if count > 1 else years[0]
        yield timed(f"One plan for {span}, to 0.1%", command, folder / f"years-{count}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    for name, count in (("case", None), ("large", None), ("roads", None), ("prices", "+")):
        parser.add_argument(
            f"--{name}", required=True, nargs=count, type=lambda path: Path(path).resolve()
        )
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the runs' files here")
    options, found = parser.parse_args(), []
    with TemporaryDirectory() as scratch:
        for row in rows(options, Path(options.keep or scratch).resolve()):
            print(row, flush=True)
            found.append(row)
    publish("beyond", found)
