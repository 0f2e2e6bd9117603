"""Settings of hydrogen demand and of where stations stand."""

from typing import Literal

from pydantic import Field

from h2supply.config.base import Count, File, NonNegative, Positive, Section, Share

LARGEST_STATION_KG = 8000
FITTED_ONLY = "Chosen stations are fitted to their sales. Add `use: [planning, fitted-stations]`."


class Fleet(Section):
    count: NonNegative
    """Number of vehicles."""
    km_per_year: NonNegative
    """Distance that each drives."""
    kg_per_100km: NonNegative
    """Hydrogen that each uses."""
    siting: Literal["highway", "municipality"]
    """Whether its stations stand along highways or in the most populous municipalities."""


class Seasonal(Section):
    coefficients: list[float] = Field(min_length=1)
    """Consumption as a polynomial in the day's mean temperature in °C, the constant first."""
    peak_to_mean: float | None = Field(None, ge=1)
    """Stretch the deviations until the peak day is this multiple of the mean. `null` does not."""


class Afir(Section):
    spacing_km: Positive = 200
    """The longest way along the corridors between two stations."""
    reach_km: Positive = 10
    """How far from a corridor, or from an urban node, a station may stand and still serve it."""
    max_gap_km: NonNegative = 0.5
    """A corridor that ends this near to another joins it."""
    width_km: NonNegative = 0.25
    """Lines that run side by side within this distance, as carriageways do, are one road."""
    stub_km: NonNegative = 5
    """A shorter branch is a slip road or a stub, and no dead end. A loop of up to twice this length
    is a junction."""
    min_kg_per_day: NonNegative = 1000
    """Among [chosen stations](choosing.md), the least that counts along a corridor."""
    from_year: int = 2030
    """With [foresight](foresight.md), the rule holds in each step that lasts into this year."""
    traffic: str | None = None
    """The attribute of the corridors, or of `region.traffic`, that weights the trucks' demand.
    `null` takes one like `trucks_per_day`, `heavy_per_day`, `traffic` or `aadt`."""
    low_sales: Share = 0.5
    """The report names the rule's stations that sell less than this share of a standard one."""


class Trucks(Section):
    spacing_km: Positive = 25
    """Between the points along the corridors at which their demand stands."""
    reach_km: NonNegative = 100
    """How far along the corridors they go."""
    access_eur_per_kg_km: NonNegative = 0.01
    """What that costs. It is little, since they pass by anyway."""


class ChoiceTerms(Section):
    reach_km: NonNegative = 40
    """The furthest that a point of demand goes to a station."""
    access_eur_per_kg_km: NonNegative = 0.2
    """What that detour costs, there and back, per kg and km of one way."""
    unserved_eur_per_kg: NonNegative | None = None
    """What hydrogen is worth: a point that would cost more goes unserved. `null` serves all."""
    max_kg_per_day: Positive = LARGEST_STATION_KG
    """The largest station."""
    meets_afir: bool = True
    """Whether the stations must meet the EU's rule, where there are corridors or urban nodes."""
    gap: Share = 0.005
    """The bound for stations and supply together is raised until it is this near, or stalls."""
    among: Literal["candidates", "thesis", "afir"] = "candidates"
    """In the workflow: `thesis` or `afir` opens exactly the stations of that siting, and chooses
    only their sizes and who buys where."""
    same_as: str | None = None
    """In the workflow: a scenario whose stations and sales this one takes as they are."""
    trucks: Trucks = Field(default_factory=Trucks)


class Stations(Section):
    file: File | None = None
    """Your own stations with their demand. Fleets and siting rules are then not used."""
    count: Count | None = None
    """Number of stations before `demand.scale`. `null` for the fewest that cover the peak day."""
    siting: Literal["thesis", "afir", "optimal", "none"] = "thesis"
    """`afir` first places the stations that [the EU's rule](stations.md) needs, and lets each
    station's demand follow what it serves. `optimal` [chooses them](choosing.md) with their
    supply. `none` has no stations, and plans `supply.works` alone."""
    existing: File | None = None
    """Table of `name, lat, lon`: stations that are open already. They count toward `count`."""
    afir: Afir = Field(default_factory=Afir)
    choice: ChoiceTerms = Field(default_factory=ChoiceTerms)
    highway_distance_km: Positive
    """How far from a highway a truck station may stand, if its county has candidates so near."""

    @property
    def are_planned(self) -> bool:
        """Whether there are any stations. Without them, the works are the whole plan."""
        return self.siting != "none" or bool(self.file)

    @property
    def are_chosen(self) -> bool:
        return self.siting == "optimal" and not self.file

    @property
    def placed_by(self) -> str:
        """The rule that places the stations, or `candidates` if their places are optimised."""
        return self.choice.among if self.are_chosen else self.siting


class Demand(Section):
    """Hydrogen demand."""

    scale: Positive
    """Multiplies demand, and with it the number of stations."""
    kg_per_person_year: Positive | None = None
    """Demand for each of `region.people`. The fleets then only share it out."""
    profile: Literal["flat", "seasonal"]
    """The same demand every day, or demand that follows the temperature."""
    fleets: dict[str, Fleet]
    seasonal: Seasonal
    stations: Stations

    @property
    def uses_highways(self) -> bool:
        fleets = (fleet for fleet in self.fleets.values() if fleet.siting == "highway")
        return any(fleet.count * fleet.km_per_year * fleet.kg_per_100km for fleet in fleets)
