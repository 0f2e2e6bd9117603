"""Results beside those of the thesis. Nothing here feeds a model."""

import pandas as pd

from h2supply import files
from h2supply.studies.wind.jobs import PUBLISHED

CASE = "spain"


def compare(tables: dict[str, pd.DataFrame], trials: pd.DataFrame | None) -> pd.DataFrame:
    """Return each published value beside its match in the Spanish case's `tables` or the trials.

    Values without a match are left out.
    """
    rows: dict[str, pd.DataFrame] = {}
    if "summary" in tables:
        rows["Table 4.1"] = tables["summary"].set_index("scenario")
    if "subsidies" in tables:
        rows["Table 4.2"] = _by_terms(tables["subsidies"])
    if "policies" in tables:
        rows["Section 4.3"] = _cost_of_equity(_by_terms(tables["policies"]))
    if trials is not None:
        rows["Table 2.3"] = rows["Table 2.4"] = trials.set_axis(
            trials["trial"] + " " + trials["method"]
        )
    table = files.read_csv(PUBLISHED, ("row",))
    table["computed"] = [
        rows[source][quantity].get(row, float("nan")) if source in rows else float("nan")
        for source, row, quantity in table[["source", "row", "quantity"]].to_numpy()
    ]
    difference = table["computed"] / table["published"].where(table["published"] != 0) - 1
    return table.assign(difference_pct=100 * difference).dropna(subset="computed")


def _by_terms(table: pd.DataFrame) -> pd.DataFrame:
    terms = table[["equipment_subsidy", "hydrogen_price_eur_per_kg"]].to_numpy()
    return table.set_axis([f"{share:g} at {price:g}" for share, price in terms])


def _cost_of_equity(policies: pd.DataFrame) -> pd.DataFrame:
    chosen, spread = (
        policies[policies["policy"] == p] for p in ("market_selection", "proportional")
    )
    ratio = spread.select_dtypes("number") / chosen.select_dtypes("number")
    return pd.DataFrame(
        {
            "plants_market_selection": chosen["plants"],
            "plants_proportional": spread["plants"],
            "profit_loss_pct": 100 * (1 - ratio["profit_eur_per_h"]),
            "extra_subsidy_pct": 100 * (ratio["equipment_subsidy_eur_per_year"] - 1),
        }
    )
