"""Run a whole year of each country as a user would, and print the table of docs/europe.md.

    python benchmarks/countries.py PRICES [--year 2024] [--keep DIR] [COUNTRY ...]

PRICES is a parquet file of hourly EUR/MWh, with a column per zone. A missing hour takes the price
of the day before. Memory is the most that all of a run's processes held together.
"""

import argparse
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import psutil

from h2supply.inputs import europe
from h2supply.supply.results.result import Result

COMMAND = Path(sys.executable).with_name("h2supply")


def watched(folder: Path) -> tuple[float, float]:
    """Seconds and MB."""
    started, peak = time.perf_counter(), 0
    with (folder / "output.txt").open("w") as output:
        run = psutil.Popen([COMMAND, "run", "--dir", folder, "-j2"], stdout=output, stderr=output)
        while run.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in [run, *run.children(True)]))
            time.sleep(0.2)
    if run.returncode:
        raise SystemExit((folder / "output.txt").read_text())
    return time.perf_counter() - started, peak / 1e6


def row(country: europe.Country, prices: pd.DataFrame, year: int, root: Path) -> list[str]:
    start = pd.Timestamp(f"{year}-01-01", tz="UTC") - pd.Timedelta(hours=country.utc_offset_hours)
    hours = pd.date_range(start, start + pd.DateOffset(years=1), freq="h", inclusive="left")
    own = prices.reindex(hours.rename("time"), columns=list(country.zones))
    folder = root / country.code.lower()
    folder.mkdir(parents=True)
    own.groupby(hours.hour).ffill().bfill().round(2).to_csv(path := folder / "prices.csv")
    init = [COMMAND, "init", folder, "--country", country.code, "--prices", path]
    subprocess.run(init, check=True, capture_output=True)
    seconds, mb = watched(folder)
    plan = Result(folder / "results" / country.code.lower() / "plan")
    choice = plan.summary["choice"]
    return [
        country.name.removeprefix("the "),
        f"{own.mean().mean():.0f}",
        f"{len(plan.stations)}",
        f"{choice['served_share']:.0%}",
        f"{plan.summary['gate_cost_eur_per_kg']:.2f}",
        f"{plan.cost_eur_per_kg:.2f}",
        f"{choice['gap']:.1%}",
        f"{seconds:.0f}",
        f"{mb:.0f}",
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prices", type=Path)
    parser.add_argument("countries", nargs="*", default=list(europe.countries()))
    parser.add_argument("--year", type=int, default=2024)
    parser.add_argument("--keep", type=Path)
    options = parser.parse_intermixed_args()
    table = pd.read_parquet(options.prices).astype(float)
    print("| Country | EUR/MWh | Stations | Served | At the gate | At the pump | Gap | s | MB |")
    print("|---|" + "--:|" * 8)
    with TemporaryDirectory() as scratch:
        for each in map(europe.country, options.countries):
            cells = row(each, table, options.year, options.keep or Path(scratch))
            print(f"| {' | '.join(cells)} |", flush=True)
