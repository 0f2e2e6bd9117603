"""Checking a project's sizes and flows. Like `check`, it calls none of the optimiser's code."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from h2supply.supply.solution.plan import Plan

Rules = Iterator[tuple[str, pd.Series | float]]  # each with what must not be above zero


def broken_rules(plan: Plan, plant: str, tolerance: float) -> list[str]:
    """Return the rules that a project's flows break, in words."""
    site = _Site(plan, plant)
    slack = tolerance * (10 + site.mw + site.flow("import_mw").max() + site.generated.max())
    slack_kg = tolerance * (100 + site.hourly_kg * site.row.get("delivery_h", 1))
    of_power = [*site.power(), *site.electrolyser(), *site.own_power(), *site.sales()]
    broken = [rule for rule, excess in of_power if not np.max(excess) <= slack]
    return broken + [rule for rule, excess in site.hydrogen() if not np.max(excess) <= slack_kg]


class _Site:
    def __init__(self, plan: Plan, plant: str) -> None:
        self.plan, self.plant, self.supply = plan, plant, plan.problem.supply
        self.row = plan.problem.offtakers.loc[plan.places[plant][1]].dropna()
        self.sizes, self.flows = plan.plants.loc[plant], plan.flows[plant]
        self.mw, self.hourly_kg = self.sizes["capacity_mw"], self.row["demand_kg_per_day"] / 24
        outputs = [f"{name}_output_mw" for name in self.supply.generators]
        self.generated = self.flows[outputs].sum(axis=1)
        self.net_import = self.flow("import_mw") - self.flow("export_mw")

    def flow(self, name: str) -> pd.Series:
        return self.flows[name] if name in self.flows else pd.Series(0.0, self.flows.index)

    def power(self) -> Rules:
        flow, row = self.flow, self.row
        standby = self.supply.electrolyser.standby_share * flow("standby_mw")
        used = flow("electrolysis_mw") + standby + flow("charge_mw")
        yield "no flow is negative", -self.flows.min(axis=None)
        yield (
            "the power balance",
            abs(self.net_import + self.generated + flow("discharge_mw") - used),
        )
        yield "the limit on import", flow("import_mw") - row.get("import_mw", np.inf)
        yield "the limit on export", flow("export_mw") - row.get("export_mw", 0)
        carried = flow("import_mw") + flow("export_mw")
        yield "the connection", carried - self.sizes.get("connection_mw", self.mw)

    def electrolyser(self) -> Rules:
        unit, power, running = (
            self.supply.electrolyser,
            self.flow("electrolysis_mw"),
            self.flow("running_mw"),
        )
        curve = unit.kwh_per_kg_by_load
        stacks = {load: self.flow(f"stacks_at_{load:g}_mw") for load in curve}
        stacks[1] = running - sum(stacks.values())
        mwh_per_kg = {load: curve.get(load, unit.kwh_per_kg) / 1000 for load in stacks}
        made_kg = sum(load * mw / mwh_per_kg[load] for load, mw in stacks.items())
        yield "stacks fit the electrolyser", pd.concat([running - self.mw, -stacks[1]])
        yield "stacks draw the electrolysis", abs(sum(x * mw for x, mw in stacks.items()) - power)
        yield "the curve", abs(made_kg - self.plan.production_kg[self.plant]) * mwh_per_kg[1]
        if not unit.min_load:
            return
        standby = self.flow("standby_mw")
        states = pd.concat([running, standby, self.mw - running - standby], axis=1)
        yield (
            "one state in each hour",
            abs(states.max(axis=1) - self.mw) - states.min(axis=1).clip(upper=0),
        )
        yield "the minimum load", unit.min_load * running - power
        awake = running + standby
        yield (
            "each start counts",
            abs((awake - np.roll(awake, 1)).clip(lower=0) - self.flow("start_mw")),
        )

    def own_power(self) -> Rules:
        for name in self.supply.generators:
            mw, row = self.sizes[f"{name}_mw"], self.row
            shares = self.plan.problem.series[f"generators.{name}"][row["zone"]]
            yield f"the availability of {name}", self.flow(f"{name}_output_mw") - mw * shares
            yield f"the size of {name}", abs(mw - row.get(f"{name}_mw", mw))
            yield f"the largest size of {name}", mw - row.get(f"{name}_max_mw", np.inf)
        charge, discharge = self.flow("charge_mw"), self.flow("discharge_mw")
        level, one_way = (
            self.flow("battery_level_mwh"),
            self.supply.battery.round_trip_efficiency**0.5,
        )
        stored = level - np.roll(level, 1)
        yield "the battery's balance", abs(stored - charge * one_way + discharge / one_way)
        yield "the battery's MW", charge + discharge - self.sizes.get("battery_mw", 0)
        yield "the battery's MWh", level - self.sizes.get("battery_mwh", 0)

    def sales(self) -> Rules:
        row, power, heat = self.row, self.flow("electrolysis_mw"), self.flow("heat_mw")
        yield "the share of heat", heat - self.supply.electrolyser.heat.share * power
        yield "the limit on heat", heat - row.get("heat_mw", np.inf)
        up, down, offered = (
            self.flow("reserve_up_mw"),
            self.flow("reserve_down_mw"),
            self.supply.reserves,
        )
        for mw, terms in ((up, offered.up), (down, offered.down)):
            yield "the share of reserves", mw - self.mw * (terms.max_share if terms else 0)
        yield "reserves fit the electrolyser", pd.concat([up - power, power + down - self.mw])
        connection = self.sizes.get("connection_mw", self.mw)
        most_in, most_out = row.get("import_mw", np.inf), row.get("export_mw", 0)
        yield "reserves fit the grid", self.net_import + down - min(most_in, connection)
        yield "reserves fit the grid", up - self.net_import - min(most_out, connection)

    def hydrogen(self) -> Rules:
        row, shortfall = self.row, self.flow("shortfall_kg")
        yield "the largest tank", self.sizes["storage_kg"] - row.get("tank_max_kg", np.inf)
        may_lack_kg = self.hourly_kg if "shortfall_eur_per_kg" in row else 0
        yield "shortfall has a price", shortfall - may_lack_kg
        windows = np.arange(len(shortfall)) // int(row.get("delivery_h", 1))
        ahead_kg = delivered_kg(self.plan, self.plant) - self.hourly_kg
        yield "each window's delivery", abs(ahead_kg.groupby(windows).sum())


def delivered_kg(plan: Plan, plant: str) -> pd.Series:
    """Return what a project's buyer takes in each hour, with any shortfall."""
    row, flows = plan.problem.offtakers.loc[plan.places[plant][1]].dropna(), plan.flows[plant]
    if row.get("delivery_h", 1) > 1:
        return flows["delivered_kg"]
    return pd.Series(row["demand_kg_per_day"] / 24, flows.index)
