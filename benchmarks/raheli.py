"""Repeat the comparison of curves by Raheli, Werner and Kazempour, for docs/project.md.

    python benchmarks/raheli.py SERIES CURVE

SERIES has their year of DK2's prices and a wind farm's capacity factor, and CURVE their
electrolyser's kg an hour by load. Each schedule is valued on that true curve.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import h2supply
from h2supply import files

WIND_MW, EUR_PER_KG, KG_PER_DAY, START_EUR = 2, 2.1, 379, 50


def profit_and_kg(series: pd.DataFrame, curve: pd.Series, loads: list[float]) -> np.ndarray:
    """They sell all wind that is not used, at negative prices too."""
    kwh_per_kg = 1000 * curve.index / curve
    unit = {"investment_eur_per_kw": 0, "stack_eur_per_kw": 0, "water_eur_per_kg": 0}
    unit |= {"min_load": 0.15, "standby_share": 0.01, "start_eur_per_mw": START_EUR}
    unit |= {"kwh_per_kg": kwh_per_kg[1], "part_load": kwh_per_kg[loads].to_dict()}
    works = {"name": "A", "lat": 55.6, "lon": 12, "zone": "DK2", "demand_kg_per_day": KG_PER_DAY}
    works |= {"build_mw": 1, "max_mw": 1, "wind_mw": WIND_MW, "import_mw": 0, "export_mw": WIND_MW}
    works |= {"tank_max_kg": 0, "delivery_h": 24, "shortfall_eur_per_kg": EUR_PER_KG}
    with TemporaryDirectory() as folder:
        files.write_series(series[["wind"]].set_axis(["DK2"], axis=1), Path(folder, "wind.csv"), 1)
        wind = {"availability": f"{folder}/wind.csv", "investment_eur_per_kw": 0}
        supply = {
            "electrolyser": unit,
            "central": {"grid_eur_per_kw_year": 0, "grid_eur_per_mwh": 0},
        }
        supply["generators"] = {"wind": wind | {"lifetime_years": 25, "om_share": 0}}
        prices = series[["price"]].set_axis(["DK2"], axis=1)
        plan = h2supply.solve(works=pd.DataFrame([works]), prices=prices, supply=supply, gap=1e-4)
        (flows,) = plan.flows.values()
    is_on = flows["running_mw"] > 0.5
    kg = np.interp(flows["electrolysis_mw"], curve.index, curve) @ is_on
    sold_mw = WIND_MW * series["wind"] - flows["electrolysis_mw"] - 0.01 * flows["standby_mw"]
    eur = sold_mw @ series["price"] + EUR_PER_KG * kg - START_EUR * flows["start_mw"].sum()
    return np.array([eur, kg])


def main(series_file: str, curve_file: str) -> None:
    series = pd.read_csv(series_file).iloc[:, 1:3].set_axis(["price", "wind"], axis=1)
    series.index = pd.date_range("2019-01-01", periods=len(series), freq="h", name="time")
    curve = pd.read_csv(curve_file, index_col="load")["kg_per_h_per_MW"]
    fine = profit_and_kg(series, curve, list(curve.index[:-1]))
    for loads in ([0.15, curve.index[np.argmax(curve / curve.index)]], [0.15]):
        eur, kg = profit_and_kg(series, curve, loads) / fine - 1
        named = ", ".join(f"{load:g}" for load in loads)
        print(f"Loads of {named} and 1: profit {eur:+.2%}, hydrogen {kg:+.2%}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
