"""The arguments of `solve` and `pathway`, as files and checked settings."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from h2supply import files
from h2supply.api.arguments import (
    Configs,
    Table,
    require_writable,
    scratch,
    settings_from,
    with_real_costs,
)
from h2supply.api.questions import named_files
from h2supply.config.base import as_list
from h2supply.config.ignored import ignored_by_solve
from h2supply.config.load import varied
from h2supply.config.run import Run
from h2supply.config.settings import Settings
from h2supply.errors import InputError, listing
from h2supply.hooks import NamedHook
from h2supply.supply.results.formats import PIPES_FILE
from h2supply.supply.results.output import require_no_own_table
from h2supply.supply.results.result import Result

logger = logging.getLogger(__name__)

_GIVEN = ("sites", "stations", "prices", "profile")
_CHOSEN = ("demand", "candidates", "corridors", "nodes")
# The arguments that stand for a setting, and those of them that are tables.
_VALUES = {"design": "supply.design", "carrier": "supply.carrier", "gap": "solver.gap"}
_TABLES = {
    "roads": "supply.roads.file",
    **{role: f"supply.{role}" for role in ("distances", "existing", "works", "sources")},
    "pipes": "supply.pipes",
    "futures": "foresight.futures",
}


@dataclass(frozen=True, eq=False)
class Request:
    inputs: dict[str, list[str]]  # the tables that no setting names, by their role
    settings: Run
    hook: NamedHook | None
    configs: list[files.PathLike]

    def step(self, changes: Mapping[str, Any], where: str) -> Settings:
        """Return the settings with the overrides of one step of a build-out."""
        return varied(self.settings.model_dump(mode="json"), changes, where)

    def warn_of_unused(self, step: Settings, keys: Iterable[str]) -> None:
        """Warn of any of these keys that changes nothing in that step."""
        chosen = [role for role in _CHOSEN if role in self.inputs]
        own = [key for key in keys if key not in ("use", "supply.prices")]
        for message in ignored_by_solve(
            step, own, chosen, True, bool(chosen or self.inputs["stations"])
        ):
            logger.warning("%s", message)

    def require_writable(self, out: files.PathLike | None, names: Sequence[str]) -> None:
        """Refuse a folder in which a file of these names would take the place of an input."""
        if out is None:
            return
        paths = [
            path for paths in (self.inputs | named_files(self.settings)).values() for path in paths
        ]
        if self.settings.foresight and self.settings.foresight.futures:
            paths.append(self.settings.foresight.futures)
        require_writable(Path(out), names, [*paths, *self.configs], "out")
        if self.settings.supply.works and "works.csv" in names:
            require_no_own_table(Path(out), "works.csv")
        if self.settings.supply.pipes:
            require_no_own_table(Path(out), PIPES_FILE)


@contextmanager
def requested(
    arguments: Mapping[str, Any], config: Configs, is_pathway: bool = False
) -> Iterator[Request]:
    """Yield the request, whose DataFrames are files for as long as the block lasts."""
    rest = dict(arguments)
    if isinstance(rest.get("demand"), Mapping):  # the section of the settings, and no table
        chosen = {role: None if role == "demand" else rest.pop(role, None) for role in _CHOSEN}
    else:
        chosen = {role: rest.pop(role, None) for role in _CHOSEN}
    given = {role: rest.pop(role, None) for role in _GIVEN}
    has_stations = any(table is not None for table in (given["stations"], *chosen.values()))
    if isinstance(existing := rest.get("existing"), Result):
        rest["existing"] = existing.folder / "plants.csv"
    if (
        rest.get("futures") is not None
        and rest.get("until") is None
        and not (config or "foresight" in rest)
    ):
        raise InputError("until: give the last year that counts, beside the futures.")
    with scratch() as tables:
        flags = {key: rest.pop(name, None) for name, key in _VALUES.items()}
        flags |= {key: tables.file(role, rest.pop(role, None)) for role, key in _TABLES.items()}
        flags["foresight.until"] = rest.pop("until", None)
        function = rest.pop("extra_functionality", None)
        if isinstance(function, str):
            flags["supply.extra_functionality"], function = function, None
        if (choice := rest.pop("choice", None)) is not None:
            rest["demand.stations.choice"] = dict(choice)
        if flags["supply.works"] and not has_stations:
            rest = with_real_costs(config, rest)
        used, stated = settings_from(config, rest, flags)
        if has_stations or not used.supply.works:
            require_one_question(given["stations"], chosen)
        chosen = {role: table for role, table in chosen.items() if table is not None}
        for message in ignored_by_solve(
            used, stated, chosen, is_pathway or bool(used.foresight), has_stations
        ):
            logger.warning("%s", message)
        inputs = {role: tables.files(role, table) for role, table in (given | chosen).items()}
        if not has_stations:
            _warn_of_idle_tables(inputs | named_files(used), bool(used.supply.pipes))
        hook = None if function is None else _hook(function, used)
        yield Request(inputs, used, hook, as_list(config or []))


def _hook(function: Callable[..., None], settings: Settings) -> NamedHook:
    if not settings.supply.is_planning:
        raise InputError('extra_functionality: needs real costs. Add `use="planning"`.')
    if named := settings.supply.extra_functionality:
        raise InputError(f"extra_functionality: the settings name {named} too. Give only one.")
    return NamedHook.of(function, "extra_functionality")


def require_one_question(stations: Table, chosen: Mapping[str, Table], flag: str = "") -> None:
    """Raise an `InputError` unless either stations or the tables to choose them are given.

    `flag` stands before each name in the message.
    """
    named = [flag + role for role, table in chosen.items() if table is not None]
    if stations is not None and named:
        raise InputError(
            f"Give either {flag}stations, which are built as they are, or {flag}demand and "
            f"{flag}candidates to choose them from; not {flag}stations with {listing(named)}."
        )
    if stations is None and (chosen["demand"] is None or chosen["candidates"] is None):
        raise InputError(
            f"Give {flag}stations, or else both {flag}demand and {flag}candidates to choose them, "
            f"or {flag}works alone."
        )


def _warn_of_idle_tables(inputs: Mapping[str, list[str]], has_pipes: bool) -> None:
    if has_pipes and inputs.get("distances"):
        logger.warning(
            "distances: not used, since there are no stations. Pipes state their own km."
        )
    roles = () if has_pipes else ("sites", "sources", "roads", "distances")
    if idle := [role for role in roles if inputs.get(role)]:
        logger.warning(
            f"{listing(idle)}: not used, since there are no stations to deliver to, and no pipes."
        )
