"""The files of a result, and the version of their format."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 2
INPUTS_FILE = "inputs.zip"
FILE_NAMES = (
    "plants.csv",
    "links.csv",
    "served.csv",
    "production.csv",
    "load.csv",
    "network.geojson",
    "blocks.csv",
    INPUTS_FILE,
    "summary.json",
)
STORAGE_FILE = "storage.csv"
# Those that only some results have.
OPTIONAL_FILES = (STORAGE_FILE, "contracts.csv", "matching.csv", "background.geojson")


def plant_carriers(plants: pd.DataFrame, carrier: str) -> pd.Series:
    """Under the thesis's costing, plants name no carrier: all have the scenario's."""
    return plants["carrier"] if "carrier" in plants else plants.assign(carrier=carrier)["carrier"]


def link_modes(links: pd.DataFrame, plants: pd.DataFrame, carrier: str) -> pd.Series:
    """Nor do links name a mode: trucks carry all that is not made on site."""
    if "mode" in links:
        return links["mode"]
    return links["plant"].map(plants["kind"]).replace("central", carrier).rename("mode")
