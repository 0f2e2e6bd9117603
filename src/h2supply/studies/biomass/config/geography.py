"""The schema of the biomass study's region: its files, and how they are reduced to a model."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from h2supply.config.base import BUNDLED_DIR, Count, File, NonNegative, Positive, Section, Share
from h2supply.studies.biomass.config.economics import Fraction


def is_stand_in(path: str | None) -> bool:
    return path is not None and Path(path).resolve().parent == (BUNDLED_DIR / "biomass").resolve()


class Fields(Section):
    """Where the residue grows."""

    file: File
    """`name, lat, lon, straw_tonnes_per_year` (gross and wet), and optionally `area_km2`."""
    clusters: Count
    """More fields than this are merged into this many, by k-means."""
    restarts: Count
    """The tightest of this many k-means runs is kept."""
    seed: int = Field(ge=0)
    """For the starting points of k-means."""


class Footprint(Section):
    """The density that is assumed for a place without `area_km2`."""

    people_per_km2: Positive
    """That of a town of the reference size."""
    reference_population: Positive
    """The reference size."""
    exponent: Share
    """How density grows with population."""


class Cities(Section):
    """Where the hydrogen is sold."""

    file: File
    """`name, lat, lon` and `population` or `demand_kg_per_day` (at a demand level of 100%).
    Optionally `area_km2` and `price_usd_per_kg`."""
    merge: bool
    """Filter the places and merge them into clusters. If false, each row is a city as it stands."""
    buffer_km: NonNegative
    """Dense places merge across gaps up to this wide: each grows by half of it."""
    vehicles_per_person: Positive
    """Light vehicles of any fuel."""
    vehicle_km_per_year: Positive
    """What each is driven."""
    vehicle_km_per_kg: Positive
    """Fuel economy on hydrogen."""
    footprint: Footprint
    """For places without an area."""


class DemandLevel(Section):
    """What goes with one share of hydrogen vehicles."""

    station_kg_per_day: Positive
    """The size of a station. A city with less demand gets one smaller station."""
    min_kg_per_day_per_km2: NonNegative = 0
    """The density filter: only a place with this much demand starts a cluster."""
    min_cluster_kg_per_day: NonNegative = 0
    """The size filter: a cluster with less demand is dropped."""
    stand_in_kg_per_day: Positive | None = None
    """The total that clusters of the bundled towns are scaled to. Other files are never scaled."""


class SiteSearch(Section):
    """One use of the torque measure: the mean distance to straw and to demand."""

    straw_weight: Share
    """The weight of the distance to straw. That to demand has the rest."""
    share: Fraction = 1
    """Count only this nearest share of the straw and of the demand, as a smaller plant would."""


class Sites(Section):
    """Where a gasifier could stand."""

    file: File | None = None
    """`name, lat, lon`. If unset, sites are chosen among the centres of fields and cities."""
    searches: list[SiteSearch] = Field(min_length=1)
    """Each adds the centre of least torque."""
    spacing_km: NonNegative
    """A new site lies at least this far from those already chosen."""


class Roads(Section):
    """The ways that trucks and pipelines follow."""

    file: File | None = None
    """A layer of lines. If unset, every distance is the great circle times the detour factor."""
    detour_factor: float = Field(ge=1)
    """Distance off the given roads, over the great circle."""
    max_access_km: Positive
    """A place farther than this from every road is taken for a mistake."""


class Pipelines(Section):
    """The candidate pipelines, beyond the minimum spanning tree of the cities."""

    links_per_site: Count
    """Each site can be linked to this many of its nearest cities."""
    shortcut_ratio: Annotated[float, Field(ge=1)] | None = None
    """Two cities get a link of their own if the way between them over other candidates is more
    than this many times the road distance. If unset, none do."""


class Geography(Section):
    """The region, and how it is reduced to a model."""

    area: File | None = None
    """Polygons of the land: places are checked against it, and maps drawn on it."""
    max_haul_km: Positive
    """A field or site farther than this from every populated place is taken for a mistake."""
    fields: Fields
    """Supply."""
    cities: Cities
    """Demand."""
    sites: Sites
    """Candidate gasifiers."""
    roads: Roads
    """Distances."""
    pipelines: Pipelines
    """Candidate pipelines."""

    @property
    def files(self) -> dict[str, str]:
        """The paths of the files that are set, by their settings key."""
        named = {
            f"{name}.file": getattr(self, name).file
            for name in ("fields", "cities", "sites", "roads")
        }
        return {key: path for key, path in (named | {"area": self.area}).items() if path}

    @property
    def stand_ins(self) -> list[str]:
        """The names of those inputs, among fields, cities and roads, that use the bundled files."""
        return [
            name for name in ("fields", "cities", "roads") if is_stand_in(getattr(self, name).file)
        ]
