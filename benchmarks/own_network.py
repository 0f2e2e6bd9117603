"""Time the workflow on a PyPSA network, nodal beside uniform, against PyPSA's own three solves.

    python benchmarks/own_network.py scigrid_de_solved.nc [--keep DIR]

The stations are Germany's stand-in urban nodes, at 3 t a day each. PyPSA solves the network as it
is, and with each scenario's load.csv added by hand.
"""

import argparse
import logging
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pypsa
import yaml
from run import measure

from h2supply import files
from h2supply.inputs import europe
from h2supply.market.network import pypsa_options

SCENARIOS = {"nodal": {}, "uniform": {"market.pricing": "uniform"}}


def study(network: Path, folder: Path) -> None:
    germany = europe.country("DE")
    nodes = files.read_csv(europe.FOLDER / "urban_nodes.csv").query("country == 'DE'")
    files.write_csv(nodes.assign(demand_kg_per_day=3000), folder / "stations.csv")
    fees = {"central": germany.large_eur_per_mwh, "onsite": germany.medium_eur_per_mwh}
    config = {
        "run": "own",
        "use": ["other-region", "planning", "fitted-stations"],
        "market.network": str(network.resolve()),
        "demand.stations": {"file": "stations.csv"},
        "supply": {
            kind: {"grid_eur_per_kw_year": 0, "grid_eur_per_mwh": eur} for kind, eur in fees.items()
        },
        "supply.design": "mixed",
        "supply.pipeline.min_km": 3,
        "supply.emissions.grid_g_per_mj": germany.grid_g_per_mj,
        "scenarios": SCENARIOS,
    }
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))


@pypsa_options()
def by_hand(path: Path, load: Path | None) -> tuple[float, float]:
    """The objective, and the seconds that PyPSA takes to find it."""
    network = pypsa.Network(path)
    if load:
        mw = files.read_series(load).set_axis(network.snapshots)
        network.add("Load", mw.columns + " h2", bus=list(mw), p_set=mw.add_suffix(" h2"))
    started = time.perf_counter()
    network.optimize(include_objective_constant=False, log_to_console=False, progress=False)
    return network.objective, time.perf_counter() - started


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", type=Path)
    parser.add_argument("--keep", type=Path)
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    with TemporaryDirectory() as scratch:
        study(options.network, folder := options.keep or Path(scratch))
        seconds, mb, failed = measure(
            [Path(sys.executable).with_name("h2supply"), "run", "-j2"], folder
        )
        print((folder / "output.txt").read_text().partition("Elapsed time")[0 if failed else 2])
        bare_s = 0.0
        for name in ["market", *SCENARIOS] * (not failed):
            result = folder / "results/own" / name
            theirs, own_s = by_hand(
                options.network, result / "load.csv" if name in SCENARIOS else None
            )
            ours, bare_s = files.read_json(result / "totals.json")["objective_eur"], bare_s + own_s
            print(f"{name}: objective {ours:,.2f}, and by hand {theirs:,.2f} in {own_s:.1f} s")
        print(
            f"The workflow: {seconds:.1f} s and {mb:.0f} MB; allowed are {1.5 * bare_s + 30:.1f} s"
        )
