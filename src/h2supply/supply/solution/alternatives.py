"""Plans that are nearly as good as the best, and how they differ from it."""

from dataclasses import dataclass

import pandas as pd

from h2supply import geo
from h2supply.supply.solution.plan import Plan

MOVED_KM = 50  # A plant that stands further from all of another plan's counts as moved.


@dataclass(frozen=True, eq=False)
class NearOptimal:
    best: Plan
    slack: float
    plans: list[Plan]  # those that differ the most
    others: list[Plan]  # all else that was found within the slack

    def ranges(self) -> pd.DataFrame:
        """Return each zone's MW in the best plan, and the least and the most of any plan."""
        zones = self.best.problem.zones
        mw = pd.DataFrame(
            plan.plants.groupby("zone")["capacity_mw"].sum().reindex(zones, fill_value=0.0)
            for plan in (self.best, *self.plans, *self.others)
        )
        table = {"least_mw": mw.min(), "most_mw": mw.max(), "best_mw": mw.iloc[0]}
        return pd.DataFrame(table).rename_axis("zone")


def is_near(places: pd.DataFrame, plants: pd.DataFrame) -> pd.Series:
    """Return for each place whether any of these plants stands within `MOVED_KM` of it."""
    return geo.distances_km(places, plants).min(axis=1) <= MOVED_KM


def moved_share(plants: pd.DataFrame, best: pd.DataFrame) -> float:
    """Return the share of these plants' MW that stands near none of the best plan's."""
    mw = plants["capacity_mw"]
    return float(mw[~is_near(plants, best)].sum() / mw.sum()) if mw.any() else 0.0
