"""The kinds of plant and the ways of delivery that the settings allow, as data."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import inf, prod
from typing import Any

from h2supply.config.supply import Carrier, Converter, GridFees, Supply, Tank
from h2supply.finance import HOURS_PER_DAY

NETWORK = "network"  # the mode of a works that gets hydrogen through shared pipes


@dataclass(frozen=True)
class Technology:
    """A kind of plant. `Problem.plant_at` adds what is peculiar to a place."""

    kind: str  # central or onsite
    carrier: str
    steps: tuple[Converter, ...]
    tank: Tank
    fees: GridFees
    electrolysis_kwh_per_kg: float  # which is zero at a source
    conversion_kwh_per_kg: float
    made_per_kg_sold: float
    price_eur_per_kg: float | None = None  # at a source, which has only the steps and runs evenly
    beside_mw: float = 0  # of the works whose electrolyser it extends
    shares_conversion: bool = False  # as in the thesis, where it is sized for the region's peak day

    @property
    def electrolyses(self) -> bool:
        return self.price_eur_per_kg is None

    @property
    def kwh_per_kg(self) -> float:
        """All the electricity that is bought at the hour's price, in kWh per kg made."""
        return self.electrolysis_kwh_per_kg + self.conversion_kwh_per_kg

    def electrolyser_mw(self, kg_per_day: Any) -> Any:
        """Return the electrolyser's size in MW at this capacity, which is zero at a source."""
        return kg_per_day * self.electrolysis_kwh_per_kg / (1000 * HOURS_PER_DAY)


@dataclass(frozen=True)
class Mode:
    """A way for a station to get its hydrogen."""

    name: str
    way: str  # truck, pipeline or onsite: which of the cost terms it pays
    plant: Technology
    carrier: Carrier
    station_kwh_per_kg: float
    buffer_days: float
    max_driving_h: float

    def can_join(self, driving_h: Any, ferry_km: Any) -> Any:
        """Return whether this mode can deliver over a link with this driving time and ferry.

        A pipeline follows the road, and takes no ferry.
        """
        return (driving_h <= self.max_driving_h) & ((self.way == "truck") | (ferry_km == 0))


def modes(supply: Supply, existing: Iterable[str] = ()) -> dict[str, Mode]:
    """Return the modes of delivery that the settings allow, by name.

    The carriers of `existing` plants get modes too. Of equally cheap modes, the first wins.
    """
    found, carriers = [], dict.fromkeys([*supply.carriers, *existing])
    if supply.design != "decentralised":
        found += [_trucked(supply, carrier) for carrier in carriers]
        if supply.pipeline.enabled and "gas" in carriers:
            found.append(_piped(supply, "pipeline", technology(supply, "central", "gas")))
    if supply.design != "centralised":
        found.append(undelivered(supply))
    return {mode.name: mode for mode in found}


def undelivered(supply: Supply, carrier: str = "gas") -> Mode:
    """Return the mode of a station to which nothing is delivered, as with an on-site plant.

    One that stands idle may have been built for another `carrier` than gas.
    """
    mode = _piped(supply, "onsite", technology(supply, "onsite", carrier))
    return replace(mode, carrier=getattr(supply, carrier))


def at_works(supply: Supply) -> Mode:
    """Return how a works gets its hydrogen: from its own plant, with nothing lost or done after it.

    That plant is large, so it pays the grid fees of central ones.
    """
    onsite = technology(supply, "onsite", "gas")
    plant = replace(onsite, fees=supply.central.fees(), made_per_kg_sold=1)
    return Mode("onsite", "onsite", plant, supply.gas, 0, buffer_days=0, max_driving_h=inf)


def technology(supply: Supply, kind: str, carrier: str) -> Technology:
    """Return the technology of a plant of this kind and carrier.

    In the costing for planning, losses are lost mass. In the thesis they only raise a step's
    electricity (4.8).
    """
    steps = tuple(supply.steps(carrier)) if kind == "central" else ()
    if supply.is_planning:
        losses = [getattr(supply, carrier).station_loss, *(step.loss for step in steps)]
        conversion, made = sum(step.kwh_per_kg for step in steps), 1 / prod(1 - x for x in losses)
    else:
        conversion, made = sum(step.kwh_per_kg * (1 + step.loss) for step in steps), 1
    return Technology(
        kind,
        carrier,
        steps,
        tank=getattr(supply.storage, carrier),
        fees=getattr(supply, kind).fees(),
        electrolysis_kwh_per_kg=supply.electrolyser.kwh_per_kg,
        conversion_kwh_per_kg=conversion,
        made_per_kg_sold=made,
        shares_conversion=bool(steps) and not supply.is_planning,
    )


def _trucked(supply: Supply, name: str) -> Mode:
    carrier, reach_h = getattr(supply, name), supply.transport.max_driving_h
    plant = technology(supply, "central", name)
    return Mode(name, "truck", plant, carrier, carrier.station_kwh_per_kg, 0, reach_h)


def _piped(supply: Supply, name: str, plant: Technology) -> Mode:
    """Return the mode of a gas station without trailers.

    The thesis prices it like one that has them.
    """
    kwh = (supply.pipeline if supply.is_planning else supply.gas).station_kwh_per_kg
    return Mode(name, name, plant, supply.gas, kwh, supply.onsite.buffer_days, inf)
