"""What is given, and the arithmetic that follows from it without any choice."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from h2supply.finance import annuity
from h2supply.studies.solar.settings import Economy, Hub, Truck

# A peak rating is the output under 1 kW/m2, which is 1,000 MW/km2.
PEAK_SUNLIGHT_MW_PER_KM2 = 1000
KW_PER_MW = 1000


def whole(amount: Any) -> Any:
    """Round up, but not for the last digits of a float: 3.0000000001 loads are three trips."""
    return np.ceil(np.round(amount, 8))


@dataclass(frozen=True)
class Problem:
    sites: pd.DataFrame
    """`irradiation_kwh_per_m2_day` and `land_km2` by site."""
    demand_kg_per_day: pd.Series
    """By destination."""
    distance_km: pd.DataFrame
    """One way, with a row per site and a column per destination."""
    hub: Hub
    truck: Truck
    economy: Economy

    def __post_init__(self) -> None:
        """Put the three tables in one order, under the names of the model's dimensions."""
        sites = self.sites.rename_axis("site")
        demand = self.demand_kg_per_day.rename_axis("destination")
        distance = self.distance_km.loc[sites.index, demand.index]
        object.__setattr__(self, "sites", sites)
        object.__setattr__(self, "demand_kg_per_day", demand)
        object.__setattr__(
            self, "distance_km", distance.rename_axis(index="site", columns="destination")
        )

    @property
    def total_kg_per_day(self) -> float:
        return float(self.demand_kg_per_day.sum())

    @property
    def kg_per_year(self) -> float:
        return self.total_kg_per_day * self.economy.operating_days

    @property
    def mwp_per_km2(self) -> float:
        """The peak rating of a square kilometre of panels, in MWp: equation (4)."""
        return self.hub.pv_efficiency * PEAK_SUNLIGHT_MW_PER_KM2

    @property
    def kg_per_day_per_km2(self) -> pd.Series:
        """Each site's hydrogen from a km² of panels, in kg a day: equations (1) and (2)."""
        kwh_per_kwp_day = self.sites["irradiation_kwh_per_m2_day"]
        return kwh_per_kwp_day * KW_PER_MW * self.mwp_per_km2 * self.hub.yield_kg_per_kwh

    @property
    def max_pv_km2(self) -> pd.Series:
        return self.sites["land_km2"] * self.hub.ground_cover

    @property
    def max_kg_per_day(self) -> pd.Series:
        return self.max_pv_km2 * self.kg_per_day_per_km2

    @property
    def trucks_per_trip(self) -> pd.DataFrame:
        """The share of a truck's working day that a round trip takes, by route: equation (9)."""
        hours = 2 * self.distance_km / self.truck.speed_km_per_h + self.truck.loading_hours
        return hours / self.truck.hours_per_day

    @property
    def full_trips(self) -> pd.Series:
        """The daily trips that carry all of each destination's demand."""
        return whole(self.demand_kg_per_day / self.truck.capacity_kg)

    @property
    def full_trucks(self) -> pd.DataFrame:
        """The trucks that each site would need to carry all of each destination's demand."""
        return whole(self.trucks_per_trip * self.full_trips)

    def costs_usd_per_year(
        self, *, hubs: Any, pv_mwp: Any, kg_per_day: Any, trucks: Any, trip_km_per_day: Any
    ) -> dict[str, Any]:
        """Return the cost of each component, in USD a year: equations (10) to (15).

        The arguments may be numbers, tables or the model's expressions. `trip_km_per_day` is the
        sum of the trips' one-way distances.
        """
        hub, truck, economy = self.hub, self.truck, self.economy
        recovery = annuity(economy.interest_rate, economy.lifetime_years)
        kwp, stored_kg = pv_mwp * KW_PER_MW, kg_per_day * hub.storage_days
        fuel_usd_per_km = truck.fuel_usd_per_litre / truck.km_per_litre
        return {
            "pv_capital": kwp * (recovery * hub.pv_capex_usd_per_kwp),
            "pv_operation": kwp * hub.pv_opex_usd_per_kwp_year,
            "electrolyser_capital": kwp * (recovery * hub.electrolyser_capex_usd_per_kw),
            "electrolyser_operation": kwp * hub.electrolyser_opex_usd_per_kw_year,
            "storage_capital": stored_kg * (recovery * hub.storage_capex_usd_per_kg),
            "storage_operation": stored_kg * hub.storage_opex_usd_per_kg_year,
            "truck_capital": trucks * (recovery * truck.capex_usd),
            "truck_fuel": trip_km_per_day * (2 * fuel_usd_per_km * economy.operating_days),
            "site_capital": hubs * (recovery * hub.site_capex_usd),
        }
