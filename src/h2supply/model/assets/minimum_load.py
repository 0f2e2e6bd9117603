"""An electrolyser that is on at its minimum load or more, on standby, or off.

    running + standby + off = capacity
    electrolysis ≥ minimum load × running
    start ≥ off in the hour before − off
    standby draws its share of each MW

As a linear program, this lets parts of the electrolyser be in different states, and so gives a
lower bound. In a true schedule, one of the three is the whole capacity in each hour.
"""

from h2supply.model.assets.part_load import running_mw
from h2supply.model.parts import Asset, Site, before
from h2supply.model.rules import OperatingRules

STATES = ("running_mw", "standby_mw", "off_mw")


class MinimumLoad(Asset):
    def is_used(self, rules: OperatingRules) -> bool:
        return rules.options.min_load > 0

    def add_to(self, site: Site) -> None:
        options = site.rules.options
        running, standby, off = map(site.add_hourly, STATES)
        site.add_constraint("running_stacks", running == running_mw(site.rules, site.variables))
        site.add_constraint("one_state", running + standby + off == site.capacity_mw)
        site.add_constraint("minimum_load", site["electrolysis_mw"] >= options.min_load * running)
        site.add_constraint("starts", site.add_hourly("start_mw") >= before(off) - off)
        site.power_mw.append(-options.standby_share * standby)
        site.further_use_mw.append(options.standby_share * standby)
