"""The study's keys that other settings leave without effect."""

from h2supply.config.idle import Idle
from h2supply.studies.solar.settings import Solar

# The main settings that the study does not follow, and its own in their place.
INSTEAD = {"finance": "solar.economy.interest_rate"}


def idle_keys(solar: Solar) -> Idle:
    screening = solar.screening
    elevation, slope = screening.elevation, screening.slope
    if not screening.land_use.file:
        yield "screening.land_use", "ignored, since solar.screening.land_use.file is unset"
    gives_slope = slope.max_degrees is not None and not slope.file
    if not elevation.file:
        reason = "ignored, since solar.screening.elevation.file is unset"
        yield "screening.elevation", reason
        if gives_slope:
            yield "screening.slope", reason
    elif elevation.min_m is None and elevation.max_m is None and not gives_slope:
        yield "screening.elevation.file", "ignored, since neither min_m nor max_m is set"
    if slope.max_degrees is None:
        yield "screening.slope.file", "ignored, since solar.screening.slope.max_degrees is unset"
    if not solar.roads.file:
        yield "screening.max_road_km", "ignored, since solar.roads.file is unset"
