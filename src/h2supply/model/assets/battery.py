"""A battery, which ends the horizon as it began. It loses as much on the way in as on the way out.

level = the level before + charge × efficiency − discharge / efficiency
charge + discharge ≤ its MW
level ≤ its MWh
"""

from math import sqrt

from h2supply.model.parts import Asset, Site, before
from h2supply.model.rules import OperatingRules


class Battery(Asset):
    def is_used(self, rules: OperatingRules) -> bool:
        return rules.options.round_trip_efficiency is not None

    def add_to(self, site: Site) -> None:
        efficiency = sqrt(site.rules.options.round_trip_efficiency or 1)
        charge, discharge = site.add_hourly("charge_mw"), site.add_hourly("discharge_mw")
        level = site.add_hourly("battery_level_mwh")
        stored = efficiency * charge - discharge / efficiency
        site.add_constraint("battery_balance", level == before(level) + stored)
        site.add_constraint("battery_power", charge + discharge <= site.add_variable("battery_mw"))
        site.add_constraint("battery_energy", level <= site.add_variable("battery_mwh"))
        site.power_mw.append(discharge - charge)
        site.further_use_mw.append(charge - discharge)
