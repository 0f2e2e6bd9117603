"""Time works that share pipes, and rewrite their table in docs/performance.md.

    python benchmarks/pipes.py --steiner DIR --case DIR [--keep DIR]

--steiner holds SteinLib's set B and its optima.csv. --case holds a year's prices.csv, and a
sites.csv of at least 140 rows, at 40 of which works of invented sizes are placed.
"""

import argparse
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from page import Row, publish
from run import ROOT, measure

import h2supply

sys.path.insert(0, str(ROOT / "tests"))
from pipes import steiner_case  # type: ignore[import-not-found]


def steiner_row(folder: Path) -> Row:
    optima, seconds, proven = pd.read_csv(folder / "optima.csv", index_col="instance"), [], 0
    for name, optimum in optima["optimum"].items():
        started = time.monotonic()
        plan = h2supply.solve(**steiner_case(folder / f"{name}.stp"))
        seconds.append(time.monotonic() - started)
        eur = plan.summary["cost_eur_per_year"]
        proven += abs(eur - optimum) < 1e-6 and plan.summary["status"] == "optimal"
        print(f"{name}: {eur:g} of {optimum}, gap {plan.gap:.2%}, {seconds[-1]:.1f} s", flush=True)
    return {
        "Work": "SteinLib B",
        "Result": f"{proven} of {len(optima)} published optima, proven",
        "Gap": "0.01%",
        "Seconds": f"{min(seconds):.0f} to {max(seconds):.0f}",
        "Peak MB": "–",
    }


def large_row(case: Path, folder: Path) -> Row:
    rng = np.random.default_rng(1)
    places = pd.read_csv(case / "sites.csv").sample(140, random_state=rng)
    kg_per_day = np.exp(rng.uniform(np.log(1_000), np.log(150_000), 40)).round(-2)
    places[:40].assign(demand_kg_per_day=kg_per_day).to_csv(folder / "works.csv", index=False)
    caverns = np.where(np.arange(100) < 10, 60, np.nan)
    places[40:].assign(tank_eur_per_kg=caverns).to_csv(folder / "sites.csv", index=False)
    words: list[object] = [Path(sys.executable).with_name("h2supply"), "solve", "--pipes=auto"]
    words += ["--works=works.csv", "--sites=sites.csv", "--prices", case / "prices.csv"]
    seconds, mb, failed = measure([*words, "--gap=0.01", "--out=large"], folder)
    if failed:
        raise SystemExit((folder / "output.txt").read_text())
    plan = h2supply.load(folder / "large")
    return {
        "Work": "40 works and 100 sites, for a year",
        "Result": f"{plan.cost_eur_per_kg:.3f} EUR/kg, with {plan.network['km']:,.0f} km of pipes",
        "Gap": f"{plan.gap:.2%}",
        "Seconds": f"{seconds:.0f}",
        "Peak MB": f"{mb:.0f}",
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--steiner", type=Path, metavar="DIR", required=True)
    parser.add_argument("--case", type=Path, metavar="DIR", required=True)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the run's files here")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        (folder := Path(options.keep or scratch).resolve()).mkdir(exist_ok=True)
        print(large := large_row(options.case.resolve(), folder), flush=True)
        publish("pipes", [steiner_row(options.steiner), large])
