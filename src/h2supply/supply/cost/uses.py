"""What the cost terms are asked about: a plant, a station with its delivery, or a shared pipe."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from h2supply.supply.data.carriers import Mode, Technology
from h2supply.supply.data.existing import Block, added

Amount = Any  # a number, or an array with one for each plant, hour or link


@dataclass(frozen=True)
class Flows:
    """What a project's hourly flows add up to in a year. Its EUR are at each hour's price."""

    import_mwh: Amount = 0.0
    import_eur: Amount = 0.0
    export_eur: Amount = 0.0
    running_mwh: Amount = 0.0  # the MW of stacks that run, at whatever load
    started_mw: Amount = 0.0
    heat_mwh: Amount = 0.0
    reserves_eur: Amount = 0.0
    shortfall_eur: Amount = 0.0
    power_only_eur: float = 0.0  # what the site would cost without hydrogen, which is not above 0


@dataclass(frozen=True)
class PlantUse:
    """A plant's sizes and what it makes in a year, from which the cost terms are worked out."""

    technology: Technology
    capacity_kg_per_day: Amount = 0.0  # at full output
    made_kg: Amount = 0.0
    price_weighted_kg: Amount = 0.0  # Σ kg made × that hour's EUR/kWh; times kWh/kg, it is EUR
    columns: Mapping[str, Amount] = field(default_factory=dict)  # of its assets, in plants.csv
    connection_eur: Amount = 0.0
    zone: str = ""
    contracts_mw: Mapping[str, float] = field(default_factory=dict)
    blocks: tuple[Block, ...] = ()  # the part of the capacity that stood already
    contracts_gain_eur: float = 0.0  # what those below the market price earn on its own use
    flows: Flows = Flows()  # of a project

    @property
    def capacity_mw(self) -> Amount:
        """The size of the plant's electrolyser, in MW."""
        return self.technology.electrolyser_mw(self.capacity_kg_per_day)

    @property
    def added_kg_per_day(self) -> Amount:
        """The part of the plant's capacity that the plan builds, in kg a day."""
        if not self.blocks:
            return self.capacity_kg_per_day
        existing = sum(block.capacity_kg_per_day for block in self.blocks)
        return added(self.capacity_kg_per_day, existing)


@dataclass(frozen=True)
class Delivery:
    """An offtaker's demand, and the way by which that hydrogen reaches it."""

    mode: Mode
    kg_per_day: Amount
    units: Amount  # the number of standard stations that it counts as
    distance_km: Amount = 0.0
    driving_h: Amount = 0.0
    ferry_km: Amount = 0.0  # the part of the distance
    capacity_kg_per_day: Amount = 0.0  # of a fitted station
    dispenses: Amount = True  # whether it is a station whose dispensers the plan pays for


@dataclass(frozen=True)
class PipeUse:
    """A shared pipe of one diameter, and what it carries."""

    km: Amount
    investment_eur_per_km: Amount  # at its diameter and its share of a new pipe's cost
    kg_per_day: Amount


Use = PlantUse | Delivery | PipeUse
