"""Reserves: the electrolyser is paid to stand ready to draw less (up) or more (down).

    up ≤ its share × capacity, and the same for down
    up ≤ electrolysis
    down ≤ capacity − electrolysis
    net export + up ≤ the limit on export, and the connection
    net import + down ≤ the limit on import, and the connection

Nothing is activated.
"""

from math import inf

from h2supply.model.assets.grid import net_import_mw
from h2supply.model.parts import Asset, Site
from h2supply.model.rules import OperatingRules


class Reserves(Asset):
    def is_used(self, rules: OperatingRules) -> bool:
        return bool(rules.options.reserve_shares)

    def add_to(self, site: Site) -> None:
        options = site.rules.options
        power, net_import = site["electrolysis_mw"], net_import_mw(site)
        for way, share in options.reserve_shares.items():
            offered = site.add_hourly(f"reserve_{way}_mw")
            site.add_constraint(f"{way}_within_share", offered <= share * site.capacity_mw)
            if way == "up":
                site.add_constraint("up_within_power", offered <= power)
                if_called, limit_mw = offered - net_import, options.export_mw
            else:
                site.add_constraint("down_within_capacity", offered + power <= site.capacity_mw)
                if_called, limit_mw = offered + net_import, options.import_mw
            if limit_mw < inf:
                site.add_constraint(f"{way}_within_limit", if_called <= limit_mw)
            if "connection_mw" in site:
                site.add_constraint(f"{way}_within_connection", if_called <= site["connection_mw"])
