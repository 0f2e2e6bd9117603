"""Demand that goes unmet. It is held at zero, unless a built plant cannot meet a new demand."""

import numpy as np

from h2supply.model.parts import Costs, Site, Values
from h2supply.model.rules import OperatingRules, SitePrices


def is_used(rules: OperatingRules) -> bool:
    return True


def add_to(site: Site) -> None:
    site.hydrogen_kg.append(1 * site.add_variable("unmet_kg", site.rules.periods, upper=0))


def costs(site: Site, prices: SitePrices) -> Costs:
    return {}


def results(site: Site, values: Values) -> dict[str, np.ndarray]:
    return {"unmet_kg": values(site["unmet_kg"])}
