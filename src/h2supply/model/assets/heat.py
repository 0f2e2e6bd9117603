"""The electrolyser's waste heat, which a neighbour buys.

heat ≤ its share × electrolysis
heat ≤ what the neighbour takes
"""

from h2supply.model.parts import Asset, Site
from h2supply.model.rules import OperatingRules


class Heat(Asset):
    def is_used(self, rules: OperatingRules) -> bool:
        return rules.options.heat_share > 0

    def add_to(self, site: Site) -> None:
        options = site.rules.options
        sold = site.add_hourly("heat_mw", upper=options.heat_mw)
        site.add_constraint(
            "heat_within_share", sold <= options.heat_share * site["electrolysis_mw"]
        )
