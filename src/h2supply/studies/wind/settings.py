"""Settings of the wind study."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from h2supply.config.base import Count, File, NonNegative, Positive, Section, Share, as_list
from h2supply.config.common import Solver
from h2supply.config.run import Name
from h2supply.studies.wind.terms import Model, Uncertain


def _rising(values: list[float]) -> list[float]:
    return sorted(set(values))


Prices = Annotated[
    list[Positive], BeforeValidator(as_list), Field(min_length=1), AfterValidator(_rising)
]
Shares = Annotated[
    list[Share], BeforeValidator(as_list), Field(min_length=1), AfterValidator(_rising)
]


class Regulator(Section):
    """What subsidies cost, and what they buy."""

    retail_price_eur_per_kg: Positive
    """The pump price that the regulator holds."""
    retail_cost_eur_per_kg: NonNegative
    """The cost of selling at the pump."""
    co2_kg_per_kg: Positive
    """The CO2 that a kg of hydrogen avoids."""


class Subsidies(Section):
    """A grid of incentives, solved under market selection up to full coverage."""

    prices_eur_per_kg: Prices
    """Hydrogen prices."""
    equipment_subsidies: Shares
    """Shares of capacity costs."""


class Policies(Section):
    """The two policies at the same output."""

    prices_eur_per_kg: Prices
    """Hydrogen prices."""
    equipment_subsidy: Share
    """The share of capacity costs that the regulator pays at each of them."""


def _over(defaults: Any, changes: Any) -> Any:
    changes = {} if changes is None else changes
    return (
        defaults | changes if isinstance(defaults, dict) and isinstance(changes, dict) else changes
    )


class Case(Section):
    """A set of cities with its wind and its power price."""

    note: str = ""
    """Where the data come from. The report shows it."""
    cities: File | None = None
    """`name, lat, lon`, and `demand_kg_per_day` or `population`. `null` takes the stations of the
    workflow's demand stage."""
    total_demand_kg_per_h: Positive | None = None
    """Demand at a market share of 1, shared out by `population`. `null` for `demand_kg_per_day`."""
    outline: File | None = None
    """Shapes to draw the map on, and to check the cities against."""
    km_per_degree: Positive | None = None
    """Measure distance on a flat grid of degrees. `null` for great circles."""
    wind_mw: Uncertain
    """The producer's wind output."""
    price_eur_per_mwh: Uncertain
    """The power price, the same in every city."""
    model: Model
    """Overrides of `wind.model`. The scenarios and the comparisons start from the result."""
    scenarios: dict[str, Model] = Field(min_length=1)
    """Each a name with overrides of the case's model. Without any, one called `base`."""
    mapped_scenario: str | None = None
    """The scenario to draw. `null` for the first."""
    median_plants: Count | None = None
    """The sites that the p-median heuristic gets. `null` for as many as the best plan has."""
    subsidies: Subsidies | None = None
    """`null` leaves this comparison out."""
    policies: Policies | None = None
    """`null` leaves this comparison out."""

    @model_validator(mode="before")
    @classmethod
    def _inherit(cls, tree: Any) -> Any:
        if isinstance(tree, dict) and isinstance(
            named := tree.get("scenarios") or {"base": {}}, dict
        ):
            return tree | {"scenarios": {n: _over(tree.get("model"), s) for n, s in named.items()}}
        return tree

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.mapped_scenario not in (None, *self.scenarios):
            raise ValueError(f"mapped_scenario: there is no scenario '{self.mapped_scenario}'")
        if self.total_demand_kg_per_h and not self.cities:
            raise ValueError("total_demand_kg_per_h needs cities with a population")
        return self

    @property
    def shown_scenario(self) -> str:
        return self.mapped_scenario or next(iter(self.scenarios))

    @property
    def uses_market(self) -> bool:
        return "market" in (self.wind_mw.kind, self.price_eur_per_mwh.kind)

    @property
    def files(self) -> dict[str, str]:
        """The paths of the files that the case names, each with the key that names it."""
        named: dict[str, list[str]] = {
            "cities": [self.cities] if self.cities else [],
            "outline": [self.outline] if self.outline else [],
            "wind_mw.files": self.wind_mw.files or [],
            "price_eur_per_mwh.files": self.price_eur_per_mwh.files or [],
        }
        return {path: key for key, paths in named.items() for path in paths}


class Trial(Section):
    """Random networks of one size."""

    cities: int = Field(ge=2)
    """Cities in each network."""
    networks: Count
    """Every city of every network is tried as the site."""
    side_km: Positive
    """The side of the square that they lie in."""
    hydrogen_price_eur_per_kg: Positive
    """What the producer is paid."""


class Heuristics(Section):
    """The trials of the single-plant heuristics."""

    total_demand_kg_per_h: Positive
    """Shared out over each network by uniform random weights."""
    wind_mw: Uncertain
    """Normal or uniform."""
    price_eur_per_mwh: Uncertain
    """Normal or uniform."""
    model: Model
    """Overrides of `wind.model`."""
    trials: dict[str, Trial] = Field(min_length=1)
    """A row of the table each."""

    @model_validator(mode="after")
    def _parametric(self) -> Self:
        if {self.wind_mw.kind, self.price_eur_per_mwh.kind} - {"normal", "uniform"}:
            raise ValueError("the trials take normal and uniform distributions only")
        return self


class Search(Section):
    """How hard the searches and the checks work."""

    seed: int = Field(ge=0)
    """Of the random networks and the simulation."""
    simulated_hours: int = Field(ge=100, le=10_000_000)
    """Hours drawn to check the closed forms."""
    service_levels: Count
    """Evenly spaced service levels that the search over capacity starts from."""
    enumerate_up_to: int = Field(ge=1, le=20)
    """The most cities for which every subset is tried. Beyond it, branch-and-bound is used."""


class Wind(Section):
    """The wind study."""

    solver: Solver
    """The gap and the time limit apply to each network design as a whole."""
    search: Search
    model: Model
    """What every case and scenario starts from."""
    regulator: Regulator
    cases: dict[Name, Case] = Field(min_length=1)
    """Each gets a folder of results. The first one's scenarios also make `summary.csv`."""
    heuristics: Heuristics | None = None
    """`null` leaves the trials out."""

    @model_validator(mode="before")
    @classmethod
    def _inherit(cls, tree: Any) -> Any:
        if not isinstance(tree, dict):
            return tree

        def complete(part: Any) -> Any:
            if not isinstance(part, dict):
                return part
            return part | {"model": _over(tree.get("model"), part.get("model"))}

        cases = tree.get("cases")
        if isinstance(cases, dict):
            cases = {name: complete(case) for name, case in cases.items()}
        return tree | {"cases": cases, "heuristics": complete(tree.get("heuristics"))}
