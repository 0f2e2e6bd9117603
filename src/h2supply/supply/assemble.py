"""From tables that have been read to a problem, in one way for the workflow and for Python."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from h2supply import files
from h2supply.config.network import ONE_YEAR
from h2supply.config.reading import Reading
from h2supply.config.supply import Supply
from h2supply.errors import InputError, listing
from h2supply.hooks import NamedHook
from h2supply.supply.data.assembly import make_problem
from h2supply.supply.data.assets import read_assets
from h2supply.supply.data.availability import MarketSeries
from h2supply.supply.data.industry import Industry
from h2supply.supply.data.problem import InputNames, Problem
from h2supply.supply.results.result import Result

if TYPE_CHECKING:
    import geopandas as gpd


@dataclass(frozen=True, eq=False)
class SupplyInputs:
    """All that a problem is made from, but for its stations, which may yet have to be chosen."""

    supply: Supply
    wacc: float
    reading: Reading
    names: InputNames
    sites: pd.DataFrame
    prices_eur_per_mwh: pd.DataFrame
    profile: pd.Series | None
    industry: Industry
    outlines: gpd.GeoDataFrame | None = None  # of the zones, to tell where existing plants stand
    other_zones: Collection[str] = ()  # that the settings may name, though no place lies in them
    market: MarketSeries | None = None
    hook: NamedHook | None = None  # in place of `supply.extra_functionality`
    step_before: Result | None = None  # in a build-out, which takes the place of `supply.existing`

    def problem(self, stations: pd.DataFrame, distances: pd.DataFrame | None = None) -> Problem:
        """Return the problem of supplying these stations, beside any works."""
        earlier = self.step_before or earlier_plan(self.supply)
        if earlier and earlier.network:
            raise InputError(f"{earlier.folder}: has pipes, but {ONE_YEAR}")
        problem = make_problem(
            self.sites,
            stations,
            self.prices_eur_per_mwh,
            self.profile,
            self.supply,
            self.wacc,
            self.names,
            distances,
            self.reading,
            existing=_blocks_of(self.step_before) if self.step_before else None,
            other_zones=self.other_zones,
            assets=_assets_of(earlier) if earlier else None,
            outlines=self.outlines,
            industry=self.industry,
            market=self.market,
            hook=self.hook,
        )
        if self.step_before:
            invested_eur = self.step_before.summary.get("invested_so_far_eur", {})
            return replace(problem, invested_before_eur=invested_eur)
        return problem


def earlier_plan(supply: Supply) -> Result | None:
    """Return the result whose plants.csv is `supply.existing`, unless it is of a later year.

    Its stations, vehicles, tanks and pipelines then stand too. Without the years of both plans,
    their ages are not known, and only its plants count.
    """
    if not (supply.existing and supply.year) or Path(supply.existing).name != "plants.csv":
        return None
    result = Result.beside(supply.existing)
    if not all((result.folder / name).is_file() for name in ("summary.json", "assets.csv")):
        return None
    year = result.settings["supply"].get("year")
    return result if year and year <= supply.year else None


def with_earlier_stations(candidates: pd.DataFrame, earlier: Result | None) -> pd.DataFrame:
    """Return the candidates, of which an earlier plan's stations stay open and no smaller."""
    if earlier is None or not earlier.choice:
        return candidates
    built = earlier.served
    if len(lost := built.index.difference(candidates.index)):
        raise InputError(
            f"{earlier.folder / 'served.csv'}: {listing(lost)} must stay open, but is no candidate "
            "this year."
        )
    purposes = {
        "demand": f"was built in {earlier.year} for demand",
        "rule": f"was built in {earlier.year} for AFIR",
    }
    why = built["reason"].map(purposes).fillna(built["why"].str.partition(";")[0])
    stated = candidates.reindex(columns=["open", "min_kg_per_day"])
    built_kg = built["capacity_kg_per_day"].reindex(candidates.index)
    return candidates.assign(
        open=stated["open"].eq(True) | candidates.index.isin(built.index),
        earlier=why[built["reason"] != "open"],
        min_kg_per_day=pd.concat([stated["min_kg_per_day"], built_kg], axis=1)
        .astype(float)
        .max(axis=1),
    )


def _blocks_of(plan: Result) -> pd.DataFrame:
    text = ("name", "kind", "carrier", "zone")
    tables = [files.read_csv(part.folder / "blocks.csv", text) for part in plan.parts]
    return pd.concat(tables, ignore_index=True)


def _assets_of(plan: Result) -> pd.DataFrame:
    tables = [read_assets(part.folder / "assets.csv") for part in plan.parts]
    return pd.concat(tables, ignore_index=True)
