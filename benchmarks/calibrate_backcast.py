"""Choose the realistic market's hydro settings, on the calibration year alone.

    python benchmarks/calibrate_backcast.py resources/backcast

Needs the tables that `snakemake backcast` prepares. From the middle of each range, it improves one
setting at a time by the mean absolute error over all zones and hours.
"""

import sys
from functools import cache

from h2supply import files
from h2supply.config.load import load_config
from h2supply.market.dispatch import clear_market
from h2supply.market.network import build_network
from h2supply.market.outcome import prices_eur_per_mwh
from h2supply.studies.backcast.settings import Backcast, model_settings

BID_SHAPE = (0, 0.1, 0.25, 0.5, 1)
RANGES = {
    "top_bid": (20, 40, 80),
    "guide_band": (0.001, 0.003, 0.01),
    "min_output": (0.1, 0.15, 0.2),
}


@cache
def error(top_bid: float, guide_band: float, min_output: float) -> float:
    bids = [share * top_bid for share in BID_SHAPE]
    hydro = {"bids_eur_per_mwh": bids, "guide_band": guide_band, "min_output": min_output}
    config = load_config(overrides={"backcast.models.realistic.market.reservoirs.hydro": hydro})
    backcast = config.study("backcast", Backcast)
    folder = f"{sys.argv[1]}/{backcast.calibration_year}"
    settings = model_settings(config, backcast, "realistic", backcast.calibration_year, folder)
    network = build_network(settings)
    clear_market(network, settings.solver)
    errors = (
        (prices_eur_per_mwh(network) - files.read_series(f"{folder}/observed.csv")).abs().mean()
    )
    print(hydro, errors.round(2).to_dict(), f"mean {errors.mean():.3f}", flush=True)
    return errors.mean()


best = {name: values[len(values) // 2] for name, values in RANGES.items()}
for name, values in RANGES.items():
    best[name] = min(values, key=lambda value: error(**best | {name: value}))
print("Best:", best)
