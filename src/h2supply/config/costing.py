"""What each costing can work with, so that no setting under `supply` is passed over."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from h2supply.config.base import WORKFLOW_DIR
from h2supply.config.merge import Tree, lookup, read_yaml
from h2supply.config.stated import flattened

# Whole sections, and names of keys wherever they stand.
PLANNING_ONLY = {
    *("lohc", "pipeline", "compression", "hydrogenation", "technology_data"),
    *("technology_data_factor", "renewable", "emissions", "works", "sources"),
    *("works_scale", "sources_scale", "pipes", "network"),
    *("reference_mw", "electrolyser.scale_exponent", "scale_ends_mw", "sizing", "min_kg_per_day"),
    *("stack_eur_per_kw", "stack_hours", "water_eur_per_kg"),
    *("grid_eur_per_kw_year", "grid_eur_per_mwh", "zones_eur_per_mwh", "buffer_days"),
    *("heat_eur_per_kwh", "station_heat_kwh_per_kg"),
    *("hours_per_year", "handling_h", "parked_trailers", "leased"),
    *("limits", "extra_functionality", "generators", "battery", "reserves"),
    *("part_load", "min_load", "standby_share", "start_eur_per_mw", "heat"),
}
# Stored configurations and results state these, which were the defaults of their release.
FORMER_DEFAULTS = {"emissions.grid_g_per_mj": 4.1}
_HINT = "Add `use: planning` for real costs"


@cache
def _shipped() -> Tree:
    return read_yaml(WORKFLOW_DIR / "config/config.yaml")


def default(key: str) -> Any:
    """Return the default value of a key under `supply`."""
    return lookup(_shipped(), f"supply.{key}")


def preset(key: str, name: str = "planning") -> Any:
    """Return the value that a shipped preset gives to a key under `supply`."""
    return lookup(_shipped(), f"presets.{name}.supply.{key}")


def is_planning_only(key: str) -> bool:
    section, _, rest = key.partition(".")
    return section == "supply" and bool(PLANNING_ONLY & {rest, *rest.split(".")})


def require_supported(supply: Mapping[str, Any]) -> None:
    """Raise a `ValueError` that names the first setting which the costing cannot honour."""
    faults = _against_planning if supply["costing"] == "planning" else _against_thesis
    for fault in faults(supply):
        raise ValueError(fault)


def _against_thesis(supply: Mapping[str, Any]) -> Iterator[str]:
    carrier, design = supply["carrier"], supply["design"]
    if carrier not in ("gas", "liquid"):
        yield f"the thesis's costing has only gas and liquid, but the carrier is {carrier}. {_HINT}"
    if carrier == "liquid" and design != "centralised":
        yield f"the {design} design is gas only, but the carrier is liquid. {_HINT}, which allow it"
    if supply["limits"]:
        yield f"limits are read only under `costing: planning`. {_HINT}, or leave them out"
    for key, value in flattened(supply).items():
        is_changed = value != default(key) and (key, value) not in FORMER_DEFAULTS.items()
        if is_planning_only(f"supply.{key}") and is_changed:
            yield f"{key} is read only under `costing: planning`. {_HINT}, or leave it out"


def _against_planning(supply: Mapping[str, Any]) -> Iterator[str]:
    if supply["minimum_output"]:
        yield "minimum_output does not work with `costing: planning`. Set it to false"
    if supply["formulation"] == "hourly":
        yield "`formulation: hourly` does not work with `costing: planning`. Use `decomposed`"
    is_fitted = supply["station"]["sizing"] == "fitted"
    if is_fitted and supply["station"]["learning_rate"]:
        yield "station.learning_rate counts standard stations. With `sizing: fitted`, set it to 0"
    exponents = (".scale_exponent", ".station_scale_exponent") if is_fitted else ".scale_exponent"
    for key, value in flattened(supply).items():
        if key.endswith(exponents) and value > 1:
            yield f"{key} must be at most 1 under `costing: planning`, not {value:g}"
        if key.endswith((".loss", ".station_loss")) and value == 1:
            yield f"{key} must be less than 1, or nothing is left to sell"
