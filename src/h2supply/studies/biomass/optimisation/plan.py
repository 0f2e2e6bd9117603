"""A plan is its flows. Its capacities, sales and true, nonlinear costs follow from them."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from functools import cached_property

import pandas as pd

from h2supply.finance import DAYS_PER_YEAR
from h2supply.studies.biomass.config.economics import MODES
from h2supply.studies.biomass.optimisation import costs
from h2supply.studies.biomass.optimisation.costs import Cost
from h2supply.studies.biomass.optimisation.problem import Problem

TRUCK_MODES = ("gas", "liquid")
STAGES = ("straw", "gasifier", "terminal", "transport", "local_delivery", "stations")


@dataclass(frozen=True, eq=False)
class Plan:
    problem: Problem
    straw_tonnes_per_year: pd.DataFrame
    """Harvested, by site and field."""
    trucked_kg_per_day: dict[str, pd.DataFrame]
    """Leaving the terminal by each truck mode, by site and city."""
    piped_kg_per_day: pd.Series
    """By arc, net of all losses down to the vehicle."""
    sold_kg_per_day: pd.DataFrame
    """By city and mode."""

    @classmethod
    def nothing(cls, problem: Problem) -> Plan:
        return cls(
            problem,
            problem.field_km * 0,
            dict.fromkeys(TRUCK_MODES, problem.city_km * 0),
            problem.arcs["km"] * 0.0,
            pd.DataFrame(0.0, problem.cities.index, MODES),
        )

    @cached_property
    def terminal_kg_per_day(self) -> pd.DataFrame:
        """The gasifier capacity that feeds each terminal, by site and mode."""
        e, arcs = self.problem.economics, self.problem.arcs
        sent = {mode: kg.sum(axis="columns") for mode, kg in self.trucked_kg_per_day.items()}
        piped = self.piped_kg_per_day[arcs["kind"] == "site"].groupby(arcs["start"]).sum()
        sent["pipeline"] = piped / costs.sold_per_sent(e, "pipeline")
        table = pd.DataFrame(
            {mode: sent[mode] / costs.sent_per_capacity(e, mode) for mode in MODES}
        )
        return table.reindex(self.problem.sites).fillna(0)

    @property
    def capacity_kg_per_day(self) -> pd.Series:
        return self.terminal_kg_per_day.sum(axis="columns")

    @cached_property
    def sold_kg_per_year(self) -> float:
        return float(self.sold_kg_per_day.sum(axis=None)) * DAYS_PER_YEAR

    @property
    def is_empty(self) -> bool:
        return self.sold_kg_per_year == 0

    @property
    def site(self) -> str | None:
        """The site of the largest plant, or None if nothing is built."""
        return None if self.is_empty else self.capacity_kg_per_day.idxmax()

    @property
    def mode(self) -> str | None:
        """The mode that delivers the most hydrogen, or None if nothing is built."""
        return None if self.is_empty else self.sold_kg_per_day.sum().idxmax()

    @property
    def rural_pipe_km(self) -> float:
        return float(self.problem.arcs["km"][self.piped_kg_per_day > 0].sum())

    @property
    def piped_share(self) -> pd.Series:
        """The share of each city's demand that is delivered by pipeline."""
        return self.sold_kg_per_day["pipeline"] / self.problem.demand_kg_per_day

    @property
    def urban_pipe_km(self) -> pd.Series:
        share = costs.share_of_city_pipe(self.problem.economics, self.piped_share)
        return self.problem.whole_city_pipe_km * share

    @cached_property
    def costs(self) -> pd.DataFrame:
        """A table with a row per stage: the items of its `Cost`, and their sum `usd_per_year`."""
        stages = self._stage_costs()
        rows = [
            asdict(stages[name]) | {"usd_per_year": stages[name].usd_per_year} for name in STAGES
        ]
        return pd.DataFrame(rows, pd.Index(STAGES, name="stage"))

    @cached_property
    def cost_usd_per_year(self) -> float:
        return float(self.costs["usd_per_year"].sum())

    @property
    def cost_usd_per_kg(self) -> float:
        return float("inf") if self.is_empty else self.cost_usd_per_year / self.sold_kg_per_year

    def profit_usd_per_year(self, prices_usd_per_kg: pd.Series | float) -> float:
        """Return the revenue at these prices less the true cost, in USD a year: equation (1)."""
        revenue = (self.sold_kg_per_day.sum(axis="columns") * prices_usd_per_kg).sum()
        return float(revenue) * DAYS_PER_YEAR - self.cost_usd_per_year

    def _stage_costs(self) -> dict[str, Cost]:
        p, e = self.problem, self.problem.economics
        size, radius_km = p.cities["station_kg_per_day"], p.cities["radius_km"]
        items = [
            (
                "straw",
                costs.straw(e, self.straw_tonnes_per_year, p.fields["radius_km"], p.field_km),
            ),
            ("gasifier", costs.gasifier(e, self.capacity_kg_per_day)),
            ("transport", costs.rural_pipe(e, self.rural_pipe_km)),
            ("local_delivery", costs.urban_pipe(e, self.urban_pipe_km)),
        ]
        for mode in MODES:
            capacity, sold = self.terminal_kg_per_day[mode], self.sold_kg_per_day[mode]
            items += [
                ("terminal", costs.terminal(e, mode, capacity)),
                ("stations", costs.stations(e, mode, sold, size)),
            ]
            if (sent := self.trucked_kg_per_day.get(mode)) is not None:
                items += [
                    ("transport", costs.cabs(e, mode, capacity)),
                    ("transport", costs.parked_trailers(e, mode, sold, size)),
                    ("transport", costs.trips_to_city(e, mode, sent, p.city_km)),
                    ("local_delivery", costs.trips_in_city(e, mode, sold, radius_km)),
                ]
        stages = dict.fromkeys(STAGES, Cost())
        for stage, cost in items:
            stages[stage] += cost.total()
        return stages
