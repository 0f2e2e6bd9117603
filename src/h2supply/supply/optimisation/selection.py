"""The stations that were chosen, who buys at each, and why each is built."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely

from h2supply.errors import SolveError
from h2supply.supply.data.choice import ChoiceProblem, selling
from h2supply.supply.data.problem import Problem
from h2supply.supply.solution.sales import WHY_FOR_DEMAND, Sales

if TYPE_CHECKING:
    from h2supply.siting.afir.fewest import Siting


@dataclass(frozen=True, eq=False)
class Selection:
    choice: ChoiceProblem
    depots: pd.DataFrame  # the open ones, with their `candidate` by position and their `least` size
    buys_at: pd.Series  # the candidate of each point that is served, both by position
    gains_eur: np.ndarray  # about what each depot saves a year, against its customers' next best

    @cached_property
    def points(self) -> pd.DataFrame:
        """The points of demand, each with its `station` and its `distance_km` to it."""
        choice = self.choice
        pairs = pd.DataFrame({"point": self.buys_at.index, "candidate": self.buys_at.to_numpy()})
        found = pairs.merge(choice.ways).assign(station=choice.candidates.index[self.buys_at])
        found.index = choice.points.index[self.buys_at.index]
        return choice.points.join(found[["station", "distance_km"]])

    def problem(self) -> Problem:
        """Return the problem of supplying these stations."""
        return selling(self.choice.problem, self._stations[0])

    def sales(self, timed_out: bool) -> Sales:
        afir, courses = _afir(self._stations[1]), _courses(self.choice)
        return Sales(self.points, self.choice.measured, afir, courses, timed_out=timed_out)

    @cached_property
    def _stations(self) -> tuple[pd.DataFrame, Siting | None]:
        """The table of the open stations, and how they meet AFIR if they have to.

        Each station has its `reason`: `demand`, `rule` if only AFIR keeps it open, `open` if the
        user says so, `earlier` if it stands already, `limit` if it sells nothing but a limit or a
        hook asks for it, or `customer`.
        """
        choice, depots = self.choice, self.depots
        own = choice.candidates.iloc[depots["candidate"]]
        sold = (
            self.points.groupby("station")["demand_kg_per_day"]
            .sum()
            .reindex(own.index, fill_value=0)
        )
        sold = sold.map(lambda kg: float(f"{kg:.10g}"))  # as others will read it from the file
        needed = np.maximum(sold * choice.problem.peak, own["least"])
        is_raised = depots["least"].to_numpy() > needed
        table = pd.DataFrame(
            {
                "demand_kg_per_day": sold,
                "min_kg_per_day": own["least"].mask(is_raised, depots["least"].to_numpy()),
                "max_kg_per_day": own["most"],
            }
        )
        siting = None
        if rule := choice.requirement:
            is_large = np.maximum(needed, table["min_kg_per_day"]) >= rule.rule.min_kg_per_day
            built = own.index[choice.problem.dispenses[depots["candidate"]]]
            if not (siting := rule.met_by(built, built[is_large[built]])).meets_rule:
                raise SolveError(f"The plan fails its check, AFIR is met: {siting.faults()[0]}.")
        reasons, is_station = [], pd.Series(choice.problem.dispenses, choice.candidates.index)
        for name, gain_eur in zip(own.index, self.gains_eur, strict=True):
            roles = list(siting.roles(name).values()) if siting and is_station[name] else []
            if not is_station[name]:
                reason, why = "customer", ["has its own dispensers"]
            elif isinstance(own.at[name, "earlier"], str):
                reason, why = "earlier", [own.at[name, "earlier"]]
            elif own.at[name, "open"]:
                reason, why = "open", ["is given as open"]
            elif choice.problem.has_rows and not (roles or sold[name]):
                reason, why = "limit", ["is asked for by a limit or by the user's own rule"]
            elif (roles and gain_eur < 0) or not sold[name]:
                reason, why = "rule", []
            else:
                reason, why = "demand", [WHY_FOR_DEMAND]
            if is_raised[name]:
                roles.append("is built large enough to count")
            reasons.append((reason, "; ".join(why + roles) or "keeps the rule"))
        table[["reason", "why"]] = reasons
        return table, siting


def _afir(siting: Siting | None) -> dict[str, Any] | None:
    kept = ("meets_rule", "corridor_km", "urban_nodes", "spacing_km")
    if siting is None:
        return None
    longest = {"longest_gap_km": float(siting.gaps["length_km"].to_numpy().max(initial=0))}
    return {key: siting.summary[key] for key in kept} | longest


def _courses(choice: ChoiceProblem) -> list[Any]:
    if choice.corridors is None:
        return []
    lines = shapely.line_merge(shapely.multilinestrings(shapely.get_parts(choice.corridors.lines)))
    lines = shapely.simplify(shapely.get_parts(lines), 0.002)
    return [shapely.get_coordinates(line).round(3).tolist() for line in lines]
