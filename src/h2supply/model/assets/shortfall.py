"""Demand that the plant does not meet.

shortfall ≤ demand, where the buyer names a price for it
unmet = 0, unless a built plant cannot meet a new demand
"""

import numpy as np

from h2supply.model.parts import Asset, Site, Values


class Shortfall(Asset):
    allows_sorting = True

    def add_to(self, site: Site) -> None:
        site.hydrogen_kg.append(1 * site.add_variable("unmet_kg", site.rules.periods, upper=0))
        if site.rules.options.may_fall_short:
            shortfall = site.add_variable("shortfall_kg", site.rules.periods)
            site.add_constraint("shortfall_within_demand", shortfall <= site.demand_kg)
            site.hydrogen_kg.append(1 * shortfall)

    def results(self, site: Site, values: Values) -> dict[str, np.ndarray]:
        return {"unmet_kg": values(site["unmet_kg"])}
