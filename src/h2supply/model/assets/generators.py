"""The site's own generators, such as wind and solar farms. What is not used or sold is curtailed.

output ≤ availability × size
least ≤ size ≤ most
"""

from h2supply.model.parts import Asset, Site
from h2supply.model.rules import OperatingRules


class Generators(Asset):
    def is_used(self, rules: OperatingRules) -> bool:
        return bool(rules.options.generators)

    def add_to(self, site: Site) -> None:
        for name, generator in site.rules.options.generators.items():
            size = site.add_variable(f"{name}_mw", upper=generator.most_mw)
            size.update(lower=generator.least_mw)
            output = site.add_hourly(f"{name}_output_mw")
            available = size * site.rules.by_period(generator.availability)
            site.add_constraint(f"{name}_within_availability", output <= available)
            site.power_mw.append(1 * output)
            site.own_output_mw.append(1 * output)
