"""Time a build-out with foresight, and rewrite its table in docs/performance.md.

    python benchmarks/foresight.py --case DIR --futures F [--until YEAR] [--keep DIR]

--case holds sites.csv, stations.csv, prices.csv and profile.csv.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from cases import given_tables
from page import Row, publish
from run import ROOT, measure

from h2supply.supply.results.foresight import StoredBuildOut


def row(work: str, words: list[object], folder: Path, result: str) -> Row:
    seconds, mb, failed = measure([Path(sys.executable).with_name("h2supply"), *words], folder)
    if failed:
        raise SystemExit((folder / "output.txt").read_text())
    summary = StoredBuildOut(folder / result).summary
    costs = {
        name: summary[f"{name.lower()}_present_eur"] for name in ("Expected", "Myopic", "Knowing")
    }
    return {
        "Work": work,
        **{f"{name}, M EUR": f"{eur / 1e6:,.0f}" for name, eur in costs.items()},
        "Gap": f"{summary['gap']:.2%}",
        "Seconds": f"{seconds:.0f}",
        "Peak MB": f"{mb:.0f}",
    }


def rows(options: argparse.Namespace, folder: Path) -> Iterator[Row]:
    (folder / "real.yaml").write_text("use: planning")
    words: list[object] = ["solve", *given_tables(options.case.resolve()), "--design=mixed"]
    words += [
        "--config=real.yaml",
        "--futures",
        options.futures.resolve(),
        "--until",
        options.until,
    ]
    yield row("Given stations", [*words, "--gap=0.02", "--out=given"], folder, "given")
    words = ["run", "-j2", "all", "--configfile", ROOT / "config/foresight.yaml"]
    yield row("`config/foresight.yaml`", words, folder, "results/sweden-foresight/foresight")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--case", type=Path, metavar="DIR", required=True)
    parser.add_argument("--futures", type=Path, metavar="F", required=True)
    parser.add_argument("--until", type=int, metavar="YEAR", default=2044)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the runs' files here")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        (folder := Path(options.keep or scratch).resolve()).mkdir(exist_ok=True)
        found = []
        for each in rows(options, folder):
            print(each, flush=True)
            found.append(each)
        publish("foresight", found)
