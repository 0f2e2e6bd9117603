"""Time the workflow on a PyPSA network, nodal beside uniform, against PyPSA's own three solves.

    python benchmarks/own_network.py scigrid_de_solved.nc [--country DE] [--keep DIR]

The stations are the country's stand-in urban nodes, at 3 t a day each. PyPSA solves the network as
it is, and with each scenario's load.csv added by hand. Capacities that are extendable stay so.
"""

import argparse
import logging
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pypsa
import yaml
from pypsa.descriptors import nominal_attrs
from run import measure

from h2supply import files
from h2supply.inputs import europe
from h2supply.market.outcome import prices_eur_per_mwh
from h2supply.readers.networks import pypsa_options

SCENARIOS = {"nodal": {}, "uniform": {"market.pricing": "uniform"}}


def study(network: Path, code: str, folder: Path) -> None:
    country = europe.country(code)
    nodes = files.read_csv(europe.FOLDER / "urban_nodes.csv")
    nodes = nodes[nodes["country"] == code]
    files.write_csv(nodes.assign(demand_kg_per_day=3000), folder / "stations.csv")
    fees = {"central": country.large_eur_per_mwh, "onsite": country.medium_eur_per_mwh}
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
        "supply.emissions.grid_g_per_mj": country.grid_g_per_mj,
        "scenarios": SCENARIOS,
    }
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))


@pypsa_options()
def by_hand(path: Path, load: Path | None) -> tuple[float, float, float]:
    """The objective, the mean price, and the seconds that PyPSA takes to find them."""
    network = pypsa.Network(path)
    if load:
        hourly = files.read_series(load).tz_localize(None)
        snapshot = network.snapshots[network.snapshots.get_indexer(hourly.index, method="ffill")]
        mw = hourly.groupby(snapshot).mean()
        network.add("Load", mw.columns + " h2", bus=list(mw), p_set=mw.add_suffix(" h2"))
    is_extendable = any(len(network.c[kind].extendables) for kind in nominal_attrs)
    started = time.perf_counter()
    network.optimize(
        include_objective_constant=False,
        log_to_console=False,
        progress=False,
        solver="ipm" if is_extendable else "choose",
    )
    seconds = time.perf_counter() - started
    return network.objective, prices_eur_per_mwh(network).mean(axis=None), seconds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", type=Path)
    parser.add_argument("--country", default="DE")
    parser.add_argument("--keep", type=Path)
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    with TemporaryDirectory() as scratch:
        study(options.network, options.country, folder := options.keep or Path(scratch))
        seconds, mb, failed = measure(
            [Path(sys.executable).with_name("h2supply"), "run", "-j2"], folder
        )
        print((folder / "output.txt").read_text().partition("Elapsed time")[0 if failed else 2])
        bare_s, means = 0.0, {}
        for name in [] if failed else ["market", *SCENARIOS]:
            result = folder / "results/own" / name
            theirs, mean, own_s = by_hand(
                options.network, result / "load.csv" if name in SCENARIOS else None
            )
            ours, bare_s = files.read_json(result / "totals.json")["objective_eur"], bare_s + own_s
            print(f"{name}: objective {ours:,.2f}, and by hand {theirs:,.2f} in {own_s:.1f} s")
            prices = files.read_series(result / "prices.csv")
            means[name] = np.array([prices.mean(axis=None), mean])
            change = means[name] - means["market"]
            print(
                f"  mean price {means[name][0]:.4f}, and by hand {mean:.4f}; change "
                f"{change[0]:+.4f} and {change[1]:+.4f}"
            )
        print(
            f"The workflow: {seconds:.1f} s and {mb:.0f} MB; allowed are {1.5 * bare_s + 30:.1f} s"
        )
