"""Time a works beside PyPSA, and config/industry.yaml, and rewrite their table of performance.

    python benchmarks/industry.py PRICES AVAILABILITY [--zone SE3]

Both files hold one year. The plant in PyPSA is that of the test which compares the two.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml
from page import Row, publish
from run import ROOT, measure

from h2supply.supply.results.result import Result

H2SUPPLY = Path(sys.executable).with_name("h2supply")
IN_PYPSA = f"""
import sys
from pathlib import Path
sys.path.insert(0, {str(ROOT / "tests")!r})
from h2supply.supply.results.archive import read_problem
from h2supply.supply.results.result import Result
from works_in_pypsa import in_pypsa
problem = read_problem(Result(Path("out")))
Path("pypsa.txt").write_text(str(in_pypsa(problem)[0] / problem.yearly_kg))
"""


def timed(command: list[object], folder: Path) -> tuple[str, str]:
    seconds, mb, failed = measure(command, folder)
    if failed:
        raise SystemExit((folder / "output.txt").read_text())
    return f"{seconds:.1f}", f"{mb:.0f}"


def rows(prices: Path, availability: Path, zone: str, folder: Path) -> Iterator[Row]:
    (folder / "works.csv").write_text(f"name,lat,lon,zone,demand_kg_per_day\nA,59,16,{zone},1e5\n")
    wind = {"availability": str(availability), "price_eur_per_mwh": 90, "max_mw_per_mw": 100}
    rule = {"matching": "hourly", "contracts": {"wind": wind}, "cheap_eur_per_mwh": -1000}
    for label, more in (("A works", {}), ("Under hourly matching", {"renewable": rule})):
        supply = {"electrolyser": {"scale_exponent": 1}} | more
        (folder / "config.yaml").write_text(yaml.safe_dump({"use": "planning", "supply": supply}))
        given = ["--works", "works.csv", "--prices", prices, "--config", "config.yaml"]
        seconds, mb = timed([H2SUPPLY, "solve", *given, "--out", "out"], folder)
        theirs, _ = timed([sys.executable, "-c", IN_PYPSA], folder)
        yield {
            "Work": label,
            "EUR/kg": f"{Result(folder / 'out').cost_eur_per_kg:.4f}",
            "Seconds": seconds,
            "Peak MB": mb,
            "In PyPSA": f"{float((folder / 'pypsa.txt').read_text()):.4f} EUR/kg in {theirs} s",
        }
    (folder / "config.yaml").unlink()
    seconds, mb = timed([H2SUPPLY, "run", "--configfile", ROOT / "config/industry.yaml"], folder)
    cost = Result(folder / "results/sweden-industry/industry").cost_eur_per_kg
    row = {"Work": "`config/industry.yaml`", "EUR/kg": f"{cost:.4f}", "Seconds": seconds}
    yield row | {"Peak MB": mb, "In PyPSA": "–"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prices", type=Path)
    parser.add_argument("availability", type=Path)
    parser.add_argument("--zone", default="SE3")
    options, found = parser.parse_args(), []
    files = options.prices.resolve(), options.availability.resolve()
    with TemporaryDirectory() as folder:
        for row in rows(*files, options.zone, Path(folder)):
            print(row, flush=True)
            found.append(row)
    publish("industry", found)


if __name__ == "__main__":
    main()
