"""Time each scenario of Table 4.1, and show what each inferred reading is worth."""

import argparse
import time

import pandas as pd

from h2supply.config.load import load_config
from h2supply.studies.wind import published, tables
from h2supply.studies.wind.design import design
from h2supply.studies.wind.inputs import read_market
from h2supply.studies.wind.settings import Wind

READINGS = {
    "default": {},
    "equation-2.7": {"model": {"objective": "equation_2_7"}},
    "printed-wind": {"wind_mw": {"high": 1008.334}},
    "great-circle": {"km_per_degree": None},
    "as-printed": {"model": {"objective": "equation_2_7"}, "wind_mw": {"high": 1008.334}},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reading", choices=READINGS, default="default")
    changes = READINGS[parser.parse_args().reading]
    wind = load_config(overrides={"wind.cases.spain": changes}).study("wind", Wind)
    case = wind.cases["spain"]
    market, rows = read_market(case), []
    for name, model in case.scenarios.items():
        wall, cpu = time.perf_counter(), time.process_time()
        plan = design(market, model, wind.solver, wind.search)
        times = {"wall_s": time.perf_counter() - wall, "cpu_s": time.process_time() - cpu}
        rows.append({"scenario": name} | tables.headline(plan) | times)
    summary = pd.DataFrame(rows)
    compared = published.compare({"summary": summary}, None)
    profits = compared[compared["quantity"] == "profit_eur_per_h"].set_index("row")
    summary["vs_published_pct"] = summary["scenario"].map(profits["difference_pct"])
    print(
        summary.to_string(
            index=False, float_format="{:.2f}".format, formatters={"gap": "{:.4%}".format}
        )
    )
    print("The first scenario's time includes importing the solver.")


if __name__ == "__main__":
    main()
