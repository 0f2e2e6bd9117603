"""A region at one level of demand, reduced to what the model needs."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from h2supply import files
from h2supply.studies.biomass.config.settings import REGION_FILES

_TEXT = ("name", "site", "place", "start", "end")


@dataclass(frozen=True, eq=False)
class Region:
    """The fields, cities and sites of a region, with the distances and pipelines between them.

    Places are indexed by name, and have `lat` and `lon`.
    """

    fields: pd.DataFrame
    """With the gross `straw_tonnes_per_year` and `radius_km`."""
    cities: pd.DataFrame
    """With `demand_kg_per_day`, `radius_km`, `station_kg_per_day` and `price_usd_per_kg`."""
    sites: pd.DataFrame
    field_km: pd.DataFrame
    """By road, a row per site and a column per field."""
    city_km: pd.DataFrame
    """By road, a row per site and a column per city."""
    pipelines: pd.DataFrame
    """Candidates: the `kind` of their `start` (site or city), the city at their `end`, and `km`."""

    def write(self, folder: files.PathLike) -> None:
        km = pd.concat({"field": self.field_km.stack(), "city": self.city_km.stack()})
        tables = [t.reset_index(names="name") for t in (self.fields, self.cities, self.sites)]
        tables += [km.rename_axis(["kind", "site", "place"]).reset_index(name="km"), self.pipelines]
        with files.staged(folder) as scratch:
            for name, table in zip(REGION_FILES, tables, strict=True):
                files.write_csv(table, scratch / name)

    @classmethod
    def read(cls, folder: files.PathLike) -> Region:
        *places, distances, pipelines = (
            files.read_csv(Path(folder, name), _TEXT) for name in REGION_FILES
        )
        fields, cities, sites = (table.set_index("name").astype(float) for table in places)
        km = distances.set_index(["kind", "site", "place"])["km"].astype(float)
        return cls(fields, cities, sites, km["field"].unstack(), km["city"].unstack(), pipelines)
