"""Time a project for a full year, and rewrite its table in docs/performance.md.

    python benchmarks/project.py PRICES WIND SOLAR [--zone SE3]

The three files hold one year. The plant in PyPSA is that of the test which compares the two. The
prices of reserves are invented.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import yaml
from page import Row, publish
from run import ROOT

import h2supply
from h2supply import files
from h2supply.readers.timeseries.series import read_prices
from industry import H2SUPPLY, timed

IN_PYPSA = f"""
import sys
from pathlib import Path
sys.path.insert(0, {str(ROOT / "tests")!r})
from h2supply.supply.results.archive import read_problem
from h2supply.supply.results.result import Result
from projects import in_pypsa
problem = read_problem(Result(Path("out")))
Path("pypsa.txt").write_text(str(in_pypsa(problem) / problem.yearly_kg))
"""


def rows(prices: Path, wind: Path, solar: Path, zone: str, folder: Path) -> Iterator[Row]:
    hourly = read_prices([prices], zones=[zone])[[zone]]
    for way, seed in (("up", 1), ("down", 2)):
        eur = np.random.default_rng(seed).gamma(2, 5, hourly.shape).round(2)
        files.write_series(0 * hourly + eur, folder / f"{way}.csv", 1)
    own = {"generators.wind.availability": str(wind), "generators.solar.availability": str(solar)}
    every = {
        "electrolyser.heat": {"share": 0.22, "price_eur_per_mwh": 25},
        "reserves": {way: {"prices": f"{way}.csv", "max_share": 0.3} for way in ("up", "down")},
        "renewable.matching": "hourly",
        "renewable.contracts.hydro": {"price_eur_per_mwh": 95, "max_mw_per_mw": 0.3},
    }
    limited = {"import_mw": 14, "export_mw": 10, "heat_mw": 3, "shortfall_eur_per_kg": 15}
    for label, presets, supply, columns in (
        ("Wind, sun and a battery", [], {"electrolyser.scale_exponent": 1}, {}),
        ("With economies of scale", [], {}, {}),
        ("Every asset, hourly matching and a minimum load", ["alkaline"], every, limited),
    ):
        works = {"name": "A", "lat": 59, "lon": 16, "zone": zone, "demand_kg_per_day": 8000}
        files.write_csv(pd.DataFrame([works | columns]), folder / "works.csv")
        config = {f"supply.{key}": value for key, value in (own | supply).items()}
        config["use"] = ["planning", "own-wind", "own-solar", "battery", *presets]
        (folder / "config.yaml").write_text(yaml.safe_dump(config))
        given = ["--works", "works.csv", "--prices", prices, "--config", "config.yaml"]
        seconds, mb = timed([H2SUPPLY, "solve", *given, "--out", "out"], folder)
        plan, theirs = h2supply.load(folder / "out"), "–"
        if "electrolyser.scale_exponent" in supply:
            their_s, _ = timed([sys.executable, "-c", IN_PYPSA], folder)
            theirs = f"{float((folder / 'pypsa.txt').read_text()):.4f} EUR/kg in {their_s} s"
        found = {"EUR/kg": f"{plan.cost_eur_per_kg:.4f}", "Gap": f"{plan.gap:.2%}"}
        yield {"Work": label} | found | {"Seconds": seconds, "Peak MB": mb, "In PyPSA": theirs}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("prices", "wind", "solar"):
        parser.add_argument(name, type=lambda path: Path(path).resolve())
    parser.add_argument("--zone", default="SE3")
    options, found = parser.parse_args(), []
    with TemporaryDirectory() as folder:
        for row in rows(options.prices, options.wind, options.solar, options.zone, Path(folder)):
            print(row, flush=True)
            found.append(row)
    publish("project", found)


if __name__ == "__main__":
    main()
