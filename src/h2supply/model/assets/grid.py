"""The grid connection, which supplies any power at the hour's price plus a fee."""

from h2supply.model.parts import Asset, Costs, Site
from h2supply.model.rules import SitePrices


class Grid(Asset):
    allows_sorting = True

    def add_to(self, site: Site) -> None:
        imported = site.add_variable("import_mw", site.rules.periods, site.rules.hours)
        site.power_mw.append(1 * imported)

    def costs(self, site: Site, prices: SitePrices) -> Costs:
        return {"import_mw": prices.import_eur_per_mwh}
