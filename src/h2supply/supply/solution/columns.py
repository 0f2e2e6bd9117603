"""The columns that the thesis's plans leave out of their tables."""

import pandas as pd


def plant_carriers(plants: pd.DataFrame, carrier: str) -> pd.Series:
    """Under the thesis's costing, plants name no carrier: all have the scenario's."""
    return plants["carrier"] if "carrier" in plants else plants.assign(carrier=carrier)["carrier"]


def link_modes(links: pd.DataFrame, plants: pd.DataFrame, carrier: str) -> pd.Series:
    """Nor do links name a mode: trucks carry all that is not made on site."""
    if "mode" in links:
        return links["mode"]
    return links["plant"].map(plants["kind"]).replace("central", carrier).rename("mode")
