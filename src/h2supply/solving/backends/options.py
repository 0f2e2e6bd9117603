"""From the solver settings to one solver's own options, with none of them lost unnoticed."""

import logging
import math
from functools import cache, lru_cache
from typing import Any

from h2supply.config.common import Solver
from h2supply.errors import InputError
from h2supply.solving.backends import libraries, programs
from h2supply.solving.backends.base import Backend, Options

logger = logging.getLogger(__name__)

_BACKENDS: dict[str, type[Backend]] = {
    "highs": libraries.Highs,
    "scip": libraries.Scip,
    "cbc": programs.Cbc,
    "glpk": programs.Glpk,
    "gurobi": libraries.Gurobi,
    "cplex": libraries.Cplex,
    "xpress": libraries.Xpress,
    "copt": libraries.Copt,
    "mosek": libraries.Mosek,
}


def backend_of(settings: Solver) -> Backend:
    return _named(settings.name)


def check_options(settings: Solver) -> None:
    """Refuse any option that the solver refuses, and warn of settings that have no effect."""
    backend = backend_of(settings)
    for option, value in settings.options.items():
        if option in ("write_model_file", "write_model_to_file"):
            raise InputError(
                f"solver.options.{option}: one plan takes many solves, or none, so this would "
                "write no model of use. Use `h2supply solve --write-model F`, or "
                "plan.write_model(F)."
            )
        _try_once(backend.name, option, value)
        setting = backend.setting_behind(option)
        if setting and getattr(settings, setting) is not None:
            _warn_once(
                f"solver.options.{option} is not used, as solver.{setting} sets it. "
                f"Put the value in solver.{setting}."
            )
    for setting, idle in (("gap", None), ("time_limit_s", None), ("threads", 1)):
        if setting not in backend.option_names and getattr(settings, setting) != idle:
            _warn_once(f"solver.{setting} is not used: h2supply cannot set it in {backend.name}.")


def own_options(settings: Solver) -> Options:
    """Return all the options that the solver is given, under its own names."""
    backend = backend_of(settings)
    values = {s: v for s in backend.option_names if (v := getattr(settings, s)) is not None}
    rest = {o: v for o, v in settings.options.items() if backend.setting_behind(o) not in values}
    return rest | {backend.option_names[setting]: value for setting, value in values.items()}


def time_limit_s(settings: Solver) -> float:
    """Return the time limit in seconds, whether it is a setting or the solver's own option."""
    backend, options = backend_of(settings), own_options(settings).items()
    limits = (float(value) for o, value in options if backend.setting_behind(o) == "time_limit_s")
    return min(limits, default=math.inf)


def _named(name: str) -> Backend:
    return _BACKENDS.get(name, Backend)(name)


@lru_cache(typed=True)
def _try_once(name: str, option: str, value: Any) -> None:
    """Raise `InputError` if the solver refuses an option.

    An accepted option is cached, since a search solves many times with the same options.
    """
    try:
        _named(name).try_option(option, value)
    except Exception as error:  # Each solver has errors of its own.
        cause = str(error).strip("'. ")
        raise InputError(f"solver.options.{option}: {name} refuses {value!r}: {cause}.") from error


@cache
def _warn_once(message: str) -> None:
    logger.warning("%s", message)
