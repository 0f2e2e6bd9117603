"""A buyer that takes its amount at any time within each window, such as a day or a week.

Σ delivered = Σ demand, in each window
"""

import pandas as pd

from h2supply.model.parts import Asset, Site
from h2supply.model.rules import OperatingRules


class DeliveryWindows(Asset):
    def is_used(self, rules: OperatingRules) -> bool:
        return rules.options.delivery_h > 1

    def add_to(self, site: Site) -> None:
        periods = site.rules.periods
        behind_kg = site.demand_kg - site.add_variable("delivered_kg", periods)
        windows = pd.Series(periods // site.rules.options.delivery_h, periods, name="window")
        site.add_constraint("delivered_in_window", behind_kg.groupby(windows).sum() == 0)
        site.hydrogen_kg.append(behind_kg)
