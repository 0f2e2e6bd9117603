"""The grid, which sells power at the hour's price plus a fee, and may buy it at that price.

    import ≤ its limit, and export ≤ its limit
    import + export ≤ connection

Only a site with its own power has a connection of its own size. Any other pays on its electrolyser.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from h2supply.model.parts import Asset, Costs, Site
from h2supply.model.rules import SitePrices

if TYPE_CHECKING:
    from linopy import LinearExpression


class Grid(Asset):
    allows_sorting = True

    def add_to(self, site: Site) -> None:
        options = site.rules.options
        carried = 1 * site.add_hourly("import_mw", upper=options.import_mw)
        if options.has_own_power:
            carried += site.add_hourly("export_mw", upper=options.export_mw)
            site.add_constraint("within_connection", carried <= site.add_variable("connection_mw"))
        site.power_mw.append(net_import_mw(site))

    def costs(self, site: Site, prices: SitePrices) -> Costs:
        return {"import_mw": prices.import_eur_per_mwh}


def net_import_mw(site: Site) -> LinearExpression:
    if "export_mw" in site:
        return site["import_mw"] - site["export_mw"]
    return 1 * site["import_mw"]
