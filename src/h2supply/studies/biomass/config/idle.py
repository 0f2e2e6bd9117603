"""The study's keys that other settings leave without effect."""

from h2supply.config.idle import Idle, each
from h2supply.errors import listing
from h2supply.studies.biomass.config.economics import MODES
from h2supply.studies.biomass.config.settings import Biomass

# The main settings that the study does not follow, and its own in their place.
INSTEAD = {"solver": "biomass.solver", "finance": "biomass.economics.discount_rate"}


def idle_keys(biomass: Biomass) -> Idle:
    yield from _geography(biomass)
    yield from _demand(biomass)
    yield from _modes(biomass)
    yield from _sensitivity(biomass)


def _geography(biomass: Biomass) -> Idle:
    if biomass.geography.sites.file:
        remark = "ignored, since biomass.geography.sites.file gives the sites"
        yield from each(remark, "geography.sites.searches", "geography.sites.spacing_km")
    if not biomass.geography.roads.file:
        yield "geography.roads.max_access_km", "ignored, since there is no file of roads"


def _demand(biomass: Biomass) -> Idle:
    levels = {f"demand_levels.{pct}": biomass.demand_levels[pct] for pct in biomass.demand_pct}
    for pct in sorted(biomass.demand_levels.keys() - biomass.demand_pct):
        yield f"demand_levels.{pct}", f"ignored, since biomass.demand_pct does not list {pct}"
    if not biomass.geography.cities.merge:
        filters = ("min_kg_per_day_per_km2", "min_cluster_kg_per_day")
        yield from each(
            "ignored, since biomass.geography.cities.merge is false",
            *("geography.cities.buffer_km", *(f"{at}.{key}" for at in levels for key in filters)),
        )
    if "cities" not in biomass.geography.stand_ins:
        remark = "ignored, since only the bundled towns are scaled"
        yield from each(remark, *(f"{at}.stand_in_kg_per_day" for at in levels))
    elif any(level.stand_in_kg_per_day for level in levels.values()):
        driving = ("vehicles_per_person", "vehicle_km_per_year", "vehicle_km_per_kg")
        yield from each(
            "without effect on total demand, since the bundled towns are scaled to "
            "stand_in_kg_per_day. Set that to null under biomass.demand_levels",
            *(f"geography.cities.{key}" for key in driving),
        )


def _modes(biomass: Biomass) -> Idle:
    modes = biomass.economics.modes
    for mode in (mode for mode in MODES if mode not in modes):
        remark = f"ignored, since biomass.economics.modes leaves out {mode}"
        yield f"economics.{mode}", remark
        if mode == "pipeline":
            piping = ("pipe_km_per_radius_km", "pipe_exponent", "partly_piped")
            yield from each(remark, "geography.pipelines", *(f"economics.city.{k}" for k in piping))
        for name, swing in biomass.sensitivity.swings.items():
            if all(key.startswith(f"{mode}.") for key in swing.keys):
                yield f"sensitivity.swings.{name}", remark
    if set(modes) == {"pipeline"}:
        yield "economics.city.truck_km_per_radius_km", "ignored, since no mode has trucks"


def _sensitivity(biomass: Biomass) -> Idle:
    for key in ("demand_pct", "straw_pct"):
        if not_run := sorted({*getattr(biomass.sensitivity, key)} - {*getattr(biomass, key)}):
            remark = f"there is no tornado for {listing(not_run)}, which biomass.{key} leaves out"
            yield f"sensitivity.{key}", remark
    if not biomass.swung:
        remark = "ignored, since sensitivity.demand_pct and straw_pct name no scenario that is run"
        yield "sensitivity.swings", remark
