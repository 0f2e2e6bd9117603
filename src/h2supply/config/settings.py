"""The settings of one scenario."""

import json
from collections.abc import Iterator
from typing import Any, Self

from pydantic import Field, TypeAdapter, model_validator

from h2supply.config.appraisal import Business, Uncertainty
from h2supply.config.base import Section
from h2supply.config.common import Evaluate, Feedback, Finance, Horizon, Solver
from h2supply.config.demand import Demand
from h2supply.config.limits import Alternatives
from h2supply.config.market import Market
from h2supply.config.ranges import Values, require_possible
from h2supply.config.reading import Reading
from h2supply.config.region import Region, Series, Sites, Weather
from h2supply.config.supply import Supply
from h2supply.errors import InputError, suggestion


class Settings(Section):
    """Everything that a scenario may override."""

    solver: Solver
    finance: Finance
    horizon: Horizon
    reading: Reading
    region: Region
    sites: Sites
    weather: Weather
    series: dict[str, Series]
    """Hourly series from files or by month. One named like a modelled series takes its place."""
    market: Market
    demand: Demand
    supply: Supply
    feedback: Feedback
    evaluate: Evaluate = Field(default_factory=Evaluate)
    business: Business = Field(default_factory=Business)
    uncertainty: Uncertainty | None = None
    alternatives: Alternatives | None = None

    @classmethod
    def of_job(cls, text: str, threads: int | None = None) -> "Settings":
        """Return the settings that a job was given as JSON, with the threads that it was granted.

        Only the given sections are set. Reading any other fails, so a job cannot use a setting
        whose change would not rerun it.
        """
        sections: dict[str, Any] = {}
        for name, values in json.loads(text).items():
            kind = cls.model_fields[name].rebuild_annotation()
            # An adapter would build a section's schema for itself, and the section then once more.
            check = getattr(kind, "model_validate", None) or TypeAdapter(kind).validate_python
            sections[name] = check(values)
        if threads:
            sections["solver"] = sections["solver"].model_copy(update={"threads": threads})
        return cls.model_construct(**sections)

    @property
    def own_network(self) -> str | None:
        """The path of the user's own PyPSA network if that serves as the market, or else None."""
        return None if self.supply.prices else self.market.network

    @property
    def feeds_back(self) -> bool:
        """Whether the market is cleared again with the plan's load."""
        return not self.supply.prices and self.feedback.rounds > 0

    def market_series(self) -> dict[str, str]:
        """Map the name of each series that the market needs to the key that asks for it.

        This includes the series that it needs only as the input of a regression.
        """
        used = {} if self.own_network else self.market.series_used()
        for name in (pending := list(used)):
            if (regression := self.weather.regressions.get(name)) and name not in self.series:
                keys = dict.fromkeys(regression.follows, "follows")
                for other, key in (keys | ({"wind": "wind"} if regression.wind else {})).items():
                    if other not in used:
                        pending.append(other)
                    used.setdefault(other, f"weather.regressions.{name}.{key}")
        return used

    @model_validator(mode="after")
    def _zones_are_known(self) -> Self:
        known = self.region.zones
        if not (known or self.own_network):
            raise ValueError("region.zones: a value is needed")
        if len(set(known)) < len(known):
            raise ValueError("region.zones: a zone is listed twice")
        for key, zone in self._named_zones():
            if zone not in known:
                raise ValueError(
                    f"{key}: '{zone}' is not in region.zones. {suggestion(zone, known)}"
                )
        return self

    @model_validator(mode="after")
    def _no_regression_follows_itself(self) -> Self:
        regressions = self.weather.regressions
        for name, regression in regressions.items():
            if any(
                other in regressions and regressions[other].follows for other in regression.follows
            ):
                raise ValueError(
                    f"weather.regressions.{name}.follows: names one that follows others"
                )
        return self

    @model_validator(mode="after")
    def _people_are_known(self) -> Self:
        if self.demand.kg_per_person_year and not self.region.people:
            raise ValueError("demand.kg_per_person_year: needs region.people")
        return self

    @model_validator(mode="after")
    def _market_stays_linear(self) -> Self:
        if self.feedback.is_flexible and self.supply.minimum_output:
            raise ValueError(
                "feedback.flexible: a market with supply.minimum_output in it has no prices. "
                "Set one of them to false"
            )
        return self

    @model_validator(mode="after")
    def _feedback_is_possible(self) -> Self:
        if self.feedback.flexible and not self.feedback.rounds:
            raise ValueError("feedback.flexible: needs at least one of feedback.rounds")
        if self.feedback.replans and self.supply.prices:
            raise ValueError("feedback: supply.prices leaves no market to feed the load back into")
        if self.feedback.replans and self.market.pricing == "uniform":
            raise ValueError(
                "feedback: rounds plan on each bus's price, so market.pricing must be nodal"
            )
        return self

    @model_validator(mode="after")
    def _ranges_are_possible(self) -> Self:
        if self.uncertainty and self.uncertainty.ranges and self.supply.is_planning:
            try:
                require_possible(
                    self.uncertainty.ranges, Values(finance=self.finance, supply=self.supply)
                )
            except InputError as error:
                raise ValueError(str(error)) from None
        return self

    def _named_zones(self) -> Iterator[tuple[str, str]]:
        if self.own_network:
            return
        yield from (("market.load_twh", zone) for zone in self.market.load_twh)
        for name, generator in self.market.generators.items():
            zones = generator.capacity_mw | generator.additions_mw
            yield from ((f"market.generators.{name}", zone) for zone in zones)
        for name, link in self.market.links.items():
            yield from ((f"market.links.{name}", zone) for zone in link.zones)
        for name, reservoir in self.market.reservoirs.items():
            yield from ((f"market.reservoirs.{name}", zone) for zone in reservoir.capacity_mw)
        for name, neighbour in self.market.neighbours.items():
            yield from ((f"market.neighbours.{name}.cables", zone) for zone in neighbour.cables)
        if self.weather.reference_zone:
            yield "weather.reference_zone", self.weather.reference_zone
