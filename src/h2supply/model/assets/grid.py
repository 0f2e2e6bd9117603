"""The grid connection, which supplies any power at the hour's price plus a fee."""

import numpy as np

from h2supply.model.parts import Costs, Site, Values
from h2supply.model.rules import OperatingRules, SitePrices


def is_used(rules: OperatingRules) -> bool:
    return True


def add_to(site: Site) -> None:
    imported = site.add_variable("import_mw", site.rules.periods, site.rules.hours)
    site.power_mw.append(1 * imported)


def costs(site: Site, prices: SitePrices) -> Costs:
    return {"import_mw": prices.import_eur_per_mwh}


def results(site: Site, values: Values) -> dict[str, np.ndarray]:
    """A plan works out its import from what it makes."""
    return {}
