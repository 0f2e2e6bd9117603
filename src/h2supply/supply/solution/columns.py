"""Columns of a plan's tables, and those that the thesis's plans leave out."""

import pandas as pd

CONTRACT_COLUMNS = [
    *("plant", "contract", "capacity_mw", "yield_mwh_per_year"),
    *("take_or_pay_eur_per_year", "at_limit"),
]


def plant_carriers(plants: pd.DataFrame, carrier: str) -> pd.Series:
    """Return the carrier of each plant.

    Under the thesis's costing, plants name no carrier: all have the scenario's.
    """
    return plants["carrier"] if "carrier" in plants else plants.assign(carrier=carrier)["carrier"]


def link_modes(links: pd.DataFrame, plants: pd.DataFrame, carrier: str) -> pd.Series:
    """Return the mode of delivery of each link.

    Under the thesis's costing, links name no mode: trucks carry all that is not made on site.
    """
    if "mode" in links:
        return links["mode"]
    return links["plant"].map(plants["kind"]).replace("central", carrier).rename("mode")
