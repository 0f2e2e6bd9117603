"""Where a run's layers come from, and the comparison with the paper that only Johor allows."""

from pathlib import Path

import pandas as pd

from h2supply import files
from h2supply.config.base import BUNDLED_DIR
from h2supply.config.load import defaults
from h2supply.studies.solar.settings import Solar

FOLDER = BUNDLED_DIR / "solar"
STAND_IN = "irradiation_stand_in.tif"
_BUNDLED = {
    "outline.geojson": "Approximation: the land whose nearest town is in Johor.",
    STAND_IN: "Stand-in: clear sky scaled to Johor Bahru's mean, with no pattern of cloud.",
    "land_cover.tif": "MODIS land cover of 2019 (NASA), in pixels of 5.6 km.",
    "elevation.tif": "Mapzen terrain from pvlib, in pixels of 9 km: too coarse to show slopes.",
    "roads.geojson": "Highways only, much simplified. © OpenStreetMap contributors.",
    "towns.csv": "GeoNames towns. They omit the countryside and count some districts twice.",
}


def _bundled_name(path: str) -> str | None:
    return Path(path).name if Path(path).resolve().parent == FOLDER.resolve() else None


def is_johor(settings: Solar) -> bool:
    return _bundled_name(settings.region) is not None


def uses_stand_in(settings: Solar) -> bool:
    return _bundled_name(settings.irradiation.file) == STAND_IN


def borrows_johors_fleet(settings: Solar) -> bool:
    """Return whether a region other than Johor has been given, but no vehicle count of its own."""
    johors = defaults()["solar"]["demand"]["vehicles"]
    return not is_johor(settings) and settings.demand.vehicles == johors


def layer_table(settings: Solar) -> pd.DataFrame:
    rows = [
        (key, Path(path).name, _BUNDLED.get(_bundled_name(path) or "", "Your file."))
        for key, path in settings.files()
    ]
    return pd.DataFrame(rows, columns=["Setting", "File", "What it is"])


def comparison(settings: Solar, ranking: pd.DataFrame, demand_sites: int) -> pd.DataFrame:
    """Return a table of the best single hub beside the paper's.

    It has no rows for a region other than Johor.
    """
    published = files.read_csv(FOLDER / "published.csv").set_index("quantity")["published"]
    best = ranking.iloc[0]
    ours = {"sites": len(ranking), "demand_sites": demand_sites}
    table = pd.DataFrame({"published": published, "this_run": pd.Series(ours | best.to_dict())})
    table = table.loc[published.index].astype(float)
    table.loc["cost_usd_per_kwp_year"] = table.loc["cost_usd_per_year"] / table.loc["pv_mwp"] / 1000
    table["difference"] = table["this_run"] / table["published"] - 1
    table = table.rename_axis("quantity").reset_index()
    return table if is_johor(settings) and best["enough_land"] else table[:0]
