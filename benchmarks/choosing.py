"""Time the choice of stations, and rewrite its table in docs/performance.md.

    python benchmarks/choosing.py --case DIR --places DIR [--limit SECONDS]

--case holds sites.csv, prices.csv and profile.csv, and --places demand.csv and candidates.csv.
"""

import argparse
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from cases import resized
from page import Row, publish
from run import measure

from h2supply import files
from h2supply.config.load import load_settings
from h2supply.errors import SolveError
from h2supply.facility_location.shortlist import best_assignment, every_link
from h2supply.facility_location.tiers.network import DepotTier
from h2supply.readers.geodata.places import read_demand, read_open_candidates, read_sites
from h2supply.readers.timeseries.series import read_prices, read_profile
from h2supply.solving.solver import relative_gap
from h2supply.supply.data.assembly import make_problem
from h2supply.supply.data.choice import Places, make_choice
from h2supply.supply.optimisation.outlets import Outlets
from h2supply.supply.plant.planners import Plants
from h2supply.supply.results.result import Result

CONFIG = "use: [planning, fitted-stations]\nsupply: {design: mixed, carrier: gas}"
MILP_TOLERANCE = 0.005  # of its curves, which leaves a station about four pieces


def one_milp(case: Path, limit_s: float) -> str:
    """The stations alone, with every plant at its least price, on all links at once."""
    settings = load_settings("config.yaml", overrides={"solver.time_limit_s": limit_s})
    sites, terms = read_sites(case / "sites.csv"), (settings.supply, settings.finance.wacc)
    series = read_prices([case / "prices.csv"]), read_profile(case / "profile.csv")
    places = Places(read_demand("demand.csv"), read_open_candidates("candidates.csv"), sites.index)
    choice = make_choice(places, settings, lambda s, _: make_problem(sites, s, *series, *terms))
    network = Outlets(choice, Plants(choice.problem, settings.solver)).network(MILP_TOLERANCE)
    instance = DepotTier(network, network.least_prices, None).instance
    allowed = every_link(instance)
    print(f"{len(allowed):,} binaries", flush=True)
    started = time.perf_counter()
    try:
        found, bound, _ = best_assignment(instance, allowed, settings.solver)
    except SolveError:
        return f"{len(allowed):,} binaries, no plan in {time.perf_counter() - started:.0f} s"
    gap = relative_gap(instance.cost_eur(found), bound)
    return f"{len(allowed):,} binaries, gap {gap:.2%} in {time.perf_counter() - started:.0f} s"


def rows(case: Path, places: Path, limit_s: float, folder: Path) -> Iterator[Row]:
    """Further places are scattered around the given ones, and share the same demand."""
    points, spots = (
        read_demand(places / "demand.csv"),
        read_open_candidates(places / "candidates.csv"),
    )
    (folder / "config.yaml").write_text(CONFIG)
    for times in (1, 10):
        demand, candidates = (resized(table, times * len(table)) for table in (points, spots))
        demand["demand_kg_per_day"] /= times
        files.write_csv(demand.reset_index(), folder / "demand.csv")
        files.write_csv(candidates.reset_index(), folder / "candidates.csv")
        words = [f"--{role}={case / role}.csv" for role in ("sites", "prices", "profile")]
        words += ["--demand=demand.csv", "--candidates=candidates.csv", "--config=config.yaml"]
        command = [Path(sys.executable).with_name("h2supply"), "solve", *words]
        seconds, mb, failed = measure([*command, "--design=mixed", "--out=out"], folder)
        if failed:
            raise SystemExit((folder / "output.txt").read_text())
        result = Result(folder / "out")
        yield {
            "Points × candidates": f"{len(demand):,} × {len(candidates):,}",
            "Stations": len(result.served),
            "Total, M EUR": f"{result.summary['choice']['total_eur_per_year'] / 1e6:.2f}",
            "Gap of the whole": f"{result.summary['choice']['gap']:.2%}",
            "Seconds": f"{seconds:.0f}",
            "Peak MB": f"{mb:.0f}",
            "The stations alone, as one MILP": _beside(case, limit_s, folder),
        }


def _beside(case: Path, limit_s: float, folder: Path) -> str:
    """HiGHS does not look at its clock in every phase."""
    command = [sys.executable, __file__, f"--case={case}", f"--limit={limit_s}"]
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, timeout=limit_s + 60)
    except subprocess.TimeoutExpired as late:
        return f"{(late.stdout or b'').decode().strip()}, no plan in {limit_s:.0f} s"
    last_line = done.stdout.decode().splitlines()[-1]
    return f"{last_line}, and it failed" if done.returncode else last_line


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--case", type=Path, metavar="DIR", required=True)
    parser.add_argument("--places", type=Path, metavar="DIR", help="without it, only the MILP")
    parser.add_argument("--limit", type=float, default=600, help="for the MILP")
    options = parser.parse_args()
    if not options.places:
        print(one_milp(options.case, options.limit))
        raise SystemExit
    with TemporaryDirectory() as scratch:
        found = []
        for row in rows(options.case.resolve(), options.places, options.limit, Path(scratch)):
            print(row, flush=True)
            found.append(row)
        publish("choosing", found)
