"""One scenario: a region, the straw that can be had there, and the economics."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from h2supply.finance import DAYS_PER_YEAR
from h2supply.studies.biomass.config.economics import MODES, Economics
from h2supply.studies.biomass.optimisation import costs
from h2supply.studies.biomass.preparation.region import Region


@dataclass(frozen=True, eq=False)
class Problem:
    """The inputs of one scenario, labelled by `site`, `field`, `city`, `mode` or `arc`."""

    region: Region
    economics: Economics
    straw_pct: float

    @cached_property
    def sites(self) -> pd.Index:
        return self.region.sites.index.rename("site")

    @cached_property
    def fields(self) -> pd.DataFrame:
        return self.region.fields.rename_axis("field")

    @cached_property
    def cities(self) -> pd.DataFrame:
        return self.region.cities.rename_axis("city")

    @cached_property
    def modes(self) -> pd.Index:
        return pd.Index([mode for mode in MODES if mode in self.economics.modes], name="mode")

    @cached_property
    def field_km(self) -> pd.DataFrame:
        return self.region.field_km.reindex(index=self.sites, columns=self.fields.index)

    @cached_property
    def city_km(self) -> pd.DataFrame:
        return self.region.city_km.reindex(index=self.sites, columns=self.cities.index)

    @cached_property
    def arcs(self) -> pd.DataFrame:
        """The candidate pipelines. Those between cities appear once in each direction."""
        links = self.region.pipelines
        back = links[links["kind"] == "city"].rename(columns={"start": "end", "end": "start"})
        return pd.concat([links, back], ignore_index=True).rename_axis("arc")

    @property
    def harvest_tonnes_per_year(self) -> pd.Series:
        return self.fields["straw_tonnes_per_year"] * self.straw_pct / 100

    @property
    def demand_kg_per_day(self) -> pd.Series:
        return self.cities["demand_kg_per_day"]

    def prices(self, default_usd_per_kg: float) -> pd.Series:
        return self.cities["price_usd_per_kg"].fillna(default_usd_per_kg)

    def max_capacity_kg_per_day(self, mode: str) -> float:
        """Return the most gasifier capacity, in kg/day, that straw and demand allow by one mode."""
        e = self.economics
        by_straw = self.harvest_tonnes_per_year.sum() * costs.capacity_per_harvest(e)
        return min(by_straw, self.demand_kg_per_day.sum() / costs.sold_per_capacity(e, mode))

    def max_sales_kg_per_day(self, mode: str) -> float:
        return self.max_capacity_kg_per_day(mode) * costs.sold_per_capacity(self.economics, mode)

    @cached_property
    def straw_usd_per_tonne(self) -> pd.DataFrame:
        radius_km = self.fields["radius_km"]
        return costs.straw(self.economics, 1, radius_km, self.field_km).usd_per_year

    @cached_property
    def whole_city_pipe_km(self) -> pd.Series:
        size, radius_km = self.cities["station_kg_per_day"], self.cities["radius_km"]
        return costs.whole_city_pipe_km(self.economics, self.demand_kg_per_day, size, radius_km)

    @cached_property
    def haul_usd_per_kg(self) -> dict[str, pd.DataFrame]:
        """The cost of cabs, drivers and driving from each site to each city, by truck mode.

        It is in USD per kg that leaves the terminal.
        """
        return {mode: self._haul(mode) for mode in self.modes if mode != "pipeline"}

    @cached_property
    def local_usd_per_kg(self) -> pd.DataFrame:
        """The cost of the stations and of delivery to them, in USD per kg sold, by city and mode.

        It holds only what is in proportion to a city's sales.
        """
        return pd.DataFrame({mode: self._local(mode) for mode in self.modes}, columns=self.modes)

    def _haul(self, mode: str) -> pd.DataFrame:
        e, kg_per_day = self.economics, 1 / DAYS_PER_YEAR
        cabs = costs.cabs(e, mode, kg_per_day / costs.sent_per_capacity(e, mode))
        return (cabs + costs.trips_to_city(e, mode, kg_per_day, self.city_km)).usd_per_year

    def _local(self, mode: str) -> pd.Series:
        e, kg_per_day = self.economics, 1 / DAYS_PER_YEAR
        size, radius_km = self.cities["station_kg_per_day"], self.cities["radius_km"]
        cost = costs.stations(e, mode, kg_per_day, size)
        if mode != "pipeline":
            cost += costs.parked_trailers(e, mode, kg_per_day, size)
            cost += costs.trips_in_city(e, mode, kg_per_day, radius_km)
        elif e.city.partly_piped == "district":
            km = self.whole_city_pipe_km * kg_per_day / self.demand_kg_per_day
            cost += costs.urban_pipe(e, km)
        return cost.usd_per_year
