"""Solve Holmberg's 71 instances: python benchmarks/facility_location.py DIR.

DIR holds p1 to p71, and optima.csv with `instance, sites, customers, optimum`.
"""

import argparse
import runpy
import time
from pathlib import Path

import pandas as pd
from page import Row, publish

from h2supply.config.common import Solver
from h2supply.facility_location.search import locate

HOLMBERG = runpy.run_path(str(Path(__file__).resolve().parents[1] / "tests/holmberg.py"))


def solved(path: Path, optimum: int) -> tuple[float, bool, bool]:
    """Seconds of processor time, and whether the cost is the published one, and is proven."""
    started = time.process_time()
    found = locate(HOLMBERG["instance"](path), Solver(name="highs", gap=HOLMBERG["GAP"]))
    seconds = time.process_time() - started
    print(f"{path.name}: {found.cost_eur:.0f} against {optimum}, {seconds:.1f} s", flush=True)
    return seconds, abs(found.cost_eur - optimum) < 1e-3, found.cost_eur - found.bound_eur < 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR")
    folder = parser.parse_args().folder
    table = pd.read_csv(folder / "optima.csv")
    table[["seconds", "equal", "proven"]] = [
        solved(folder / row.instance, row.optimum) for row in table.itertuples()
    ]
    sizes = [f"{table['sites'].agg(end)} × {table['customers'].agg(end)}" for end in ("min", "max")]
    row: Row = {
        "Sites × customers": " to ".join(sizes),
        "Instances": len(table),
        "Equal and proven": (table["equal"] * table["proven"]).sum(),
        "Median seconds": f"{table['seconds'].median():.1f}",
        "Most seconds": f"{table['seconds'].max():.1f}",
    }
    publish("holmberg", [row])


if __name__ == "__main__":
    main()
