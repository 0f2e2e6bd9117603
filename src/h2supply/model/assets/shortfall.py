"""Demand that goes unmet. It is held at zero, unless a built plant cannot meet a new demand."""

import numpy as np

from h2supply.model.parts import Asset, Site, Values


class Shortfall(Asset):
    allows_sorting = True

    def add_to(self, site: Site) -> None:
        site.hydrogen_kg.append(1 * site.add_variable("unmet_kg", site.rules.periods, upper=0))

    def results(self, site: Site, values: Values) -> dict[str, np.ndarray]:
        return {"unmet_kg": values(site["unmet_kg"])}
