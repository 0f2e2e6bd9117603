"""The electrolyser, with the steps that compress, liquefy or bind what it makes.

    electrolysis ≤ capacity
    made = electrolysis / its MWh per kg
    conversion = made × its MWh per kg

Its capital is concave in its size, so that is chosen outside the linear program.
"""

import numpy as np

from h2supply.model.parts import Asset, Costs, Site, Values
from h2supply.model.rules import SitePrices


class Electrolyser(Asset):
    allows_sorting = True

    def add_to(self, site: Site) -> None:
        rules = site.rules
        if isinstance(site.capacity_mw, float):  # A bound is far quicker than a row for each hour.
            electrolysis = site.add_hourly("electrolysis_mw", upper=site.capacity_mw)
        else:
            electrolysis = site.add_hourly("electrolysis_mw")
            site.add_constraint("electrolysis_within_capacity", electrolysis <= site.capacity_mw)
        conversion_per_mw = rules.conversion_mwh_per_kg / rules.electrolysis_mwh_per_kg
        site.power_mw.append(-(1 + conversion_per_mw) * electrolysis)
        site.hydrogen_kg.append(electrolysis.sum("hour") / rules.electrolysis_mwh_per_kg)

    def costs(self, site: Site, prices: SitePrices) -> Costs:
        return {"electrolysis_mw": prices.running_eur_per_kg / site.rules.electrolysis_mwh_per_kg}

    def results(self, site: Site, values: Values) -> dict[str, np.ndarray]:
        return {
            "production_kg": values(site["electrolysis_mw"]) / site.rules.electrolysis_mwh_per_kg
        }
