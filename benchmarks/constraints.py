"""Time limits and alternatives, and rewrite their table in docs/performance.md.

    python benchmarks/constraints.py --case DIR --places DIR [--keep DIR]

--case holds sites.csv, stations.csv, prices.csv and profile.csv, and --places demand.csv and
candidates.csv.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import yaml
from cases import given_tables
from page import Row, publish
from run import measure

from h2supply.supply.results.result import Result

CAP = {"se2": {"of": "electrolyser_mw", "zone": "SE2", "at_most": 60}}
BUDGET_SHARE = 0.7


def timed(folder: Path, *words: object) -> Row:
    seconds, mb, failed = measure([Path(sys.executable).with_name("h2supply"), *words], folder)
    if failed:
        raise SystemExit((folder / "output.txt").read_text())
    return {"Seconds": f"{seconds:.0f}", "Peak MB": f"{mb:.0f}"}


def solved(folder: Path, name: str, words: list[str], config: dict[str, object]) -> Row:
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    times = timed(
        folder, "solve", *words, "--design=mixed", "--config=config.yaml", f"--out={name}"
    )
    summary = Result(folder / name).summary
    whole = summary.get("choice", summary)
    cost_eur = whole.get("total_eur_per_year", summary["cost_eur_per_year"])
    return {"Result": f"{cost_eur / 1e6:.2f} M EUR a year, gap {whole['gap']:.2%}"} | times


def rows(case: Path, places: Path, folder: Path) -> Iterator[Row]:
    given, config = given_tables(case), {"use": "planning", "solver.gap": 0.005}
    yield {"Work": "Given stations, to 0.5%"} | solved(folder, "free", given, config)
    capped = config | {"supply.limits": CAP}
    yield {"Work": "With SE2 capped at 60 MW"} | solved(folder, "capped", given, capped)

    times = timed(folder, "alternatives", "--plan=free", "--slack=0.01", "--count=5", "--out=near")
    moved = pd.read_csv(folder / "near/alternatives.csv")["moved_share"]
    found = f"{len(moved)}, with {moved.min():.0%} to {moved.max():.0%} of the MW moved"
    yield {"Work": "Five alternatives within 1%", "Result": found} | times

    chosen = [word for word in given if not word.startswith("--stations")]
    chosen += [f"--{role}={places / role}.csv" for role in ("demand", "candidates")]
    config = {"use": ["planning", "fitted-stations"], "supply.carrier": "gas"}
    config["demand.stations.choice.gap"] = 0.02
    yield {"Work": "Chosen stations, to 2%"} | solved(folder, "chosen", chosen, config)
    free_eur = sum(Result(folder / "chosen").summary["investment_eur"].values())
    budget = {"budget": {"of": "investment_eur", "at_most": BUDGET_SHARE * free_eur}}
    label = f"With {BUDGET_SHARE:.0%} of that investment"
    yield {"Work": label} | solved(folder, "budget", chosen, config | {"supply.limits": budget})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--case", type=Path, metavar="DIR", required=True)
    parser.add_argument("--places", type=Path, metavar="DIR", required=True)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the runs' files here")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        (folder := Path(options.keep or scratch).resolve()).mkdir(exist_ok=True)
        found = []
        for row in rows(options.case.resolve(), options.places.resolve(), folder):
            print(row, flush=True)
            found.append(row)
        publish("constraints", found)
