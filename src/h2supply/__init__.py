"""Hydrogen supply chains, and what they do to power prices. docs/api.md describes these names."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from h2supply.api.alternatives import AlternativePlans, alternatives
    from h2supply.api.appraisals import (
        BusinessCase,
        FuturesCase,
        UncertaintyStudy,
        business_case,
        uncertainty,
    )
    from h2supply.api.foresight import BuildOut
    from h2supply.api.pathways import Pathway, pathway
    from h2supply.api.plans import SupplyPlan
    from h2supply.api.reports import write_report
    from h2supply.api.solving import load, solve
    from h2supply.api.stations import StationPlan, site_stations
    from h2supply.api.years import Evaluation, evaluate
    from h2supply.errors import H2SupplyError, InputError

__all__ = [
    "AlternativePlans",
    "BuildOut",
    "BusinessCase",
    "Evaluation",
    "FuturesCase",
    "H2SupplyError",
    "InputError",
    "Pathway",
    "StationPlan",
    "SupplyPlan",
    "UncertaintyStudy",
    "alternatives",
    "business_case",
    "evaluate",
    "load",
    "pathway",
    "site_stations",
    "solve",
    "uncertainty",
    "write_report",
]

# Each is imported when it is first used, since pandas alone takes most of a second.
_MODULES = {
    "api.alternatives": ("AlternativePlans", "alternatives"),
    "api.appraisals": (
        "BusinessCase",
        "FuturesCase",
        "UncertaintyStudy",
        "business_case",
        "uncertainty",
    ),
    "api.foresight": ("BuildOut",),
    "api.pathways": ("Pathway", "pathway"),
    "api.plans": ("SupplyPlan",),
    "api.solving": ("load", "solve"),
    "api.reports": ("write_report",),
    "api.stations": ("StationPlan", "site_stations"),
    "api.years": ("Evaluation", "evaluate"),
    "errors": ("H2SupplyError", "InputError"),
}


def __getattr__(name: str) -> Any:
    for module in (module for module, names in _MODULES.items() if name in names):
        return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


class _OldPaths:
    """An import finder that serves the old paths of moved modules.

    Python asks it last, so only a module that does not exist comes this far.
    """

    @staticmethod
    def find_spec(name: str, path: Any = None, target: Any = None) -> Any:
        is_ours = name.startswith(f"{__name__}.") and not name.startswith(f"{__name__}.compat")
        return import_module(f"{__name__}.compat.moved").find_spec(name) if is_ours else None


sys.meta_path.append(_OldPaths)
