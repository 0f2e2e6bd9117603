"""What a caller passes, as files and settings, so that one set of readers checks it all."""

import logging
import os
import shutil
import weakref
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any, TypeVar

import pandas as pd

from h2supply import files
from h2supply.config.base import as_list
from h2supply.config.load import load_with_stated
from h2supply.config.merge import lookup, overlay
from h2supply.config.run import Run
from h2supply.config.stated import is_under
from h2supply.errors import InputError, listing
from h2supply.supply.results.result import Result

logger = logging.getLogger(__name__)

Table = Any  # a path, a DataFrame or a GeoDataFrame; for prices also a PyPSA network, or a list
Stored = TypeVar("Stored")
Configs = files.PathLike | Sequence[files.PathLike] | None


@dataclass(frozen=True)
class Scratch:
    folder: Path

    def file(self, role: str, table: Table) -> str | None:
        if table is None or isinstance(table, str | os.PathLike):
            return None if table is None else os.fspath(table)
        path = self.folder / role
        if hasattr(table, "export_to_netcdf"):
            table.export_to_netcdf(path := path.with_suffix(".nc"))
        elif not isinstance(table, pd.DataFrame | pd.Series):
            raise InputError(
                f"{role}: must be a path or a DataFrame, not a {type(table).__name__}."
            )
        elif hasattr(table, "to_crs"):
            _with_index(table).to_parquet(path := path.with_suffix(".parquet"))
        else:
            plain = _with_index(
                table.rename("factor") if role == "profile" and table.ndim == 1 else table
            )
            plain.map(files.as_text).to_csv(path := path.with_suffix(".csv"), index=False)
        return str(path)

    def files(self, role: str, tables: Table) -> list[str]:
        parts = as_list(tables)
        names = [role] if len(parts) == 1 else [f"{role}-{n + 1}" for n in range(len(parts))]
        return list(filter(None, map(self.file, names, parts)))


@contextmanager
def scratch() -> Iterator[Scratch]:
    """Yield a temporary folder in which the caller's tables are written as files.

    An error message then names a table by its role, and not by the path that it passed through.
    """
    with TemporaryDirectory() as folder:
        try:
            yield Scratch(Path(folder))
        except InputError as error:
            if folder not in str(error):
                raise
            raise type(error)(str(error).replace(folder + os.sep, "")) from None


def _with_index(table: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """Return the table with an index of times or of names as a column. Row numbers are dropped."""
    index = table.index
    if table.ndim == 1:
        table = table.to_frame("geometry" if hasattr(table, "to_crs") else table.name)
    if isinstance(index, pd.DatetimeIndex):
        return table.rename_axis("time").reset_index()
    is_numbering = index.name is None and pd.api.types.is_integer_dtype(index)
    if is_numbering or "name" in table or index.name in table:
        return table.reset_index(drop=True)
    return table.rename_axis(index.name or "name").reset_index()


def settings_from(
    config: Configs,
    keywords: Mapping[str, Any],
    shorthands: Mapping[str, Any],
    base: Mapping[str, Any] | None = None,
) -> tuple[Run, dict[str, Any]]:
    """Return the settings, and the values that the caller stated.

    `shorthands` are keyed by dotted path, and are None if not given. All the arguments are laid
    over any `base`, and that over the defaults.
    """
    given = {key: value for key, value in shorthands.items() if value is not None}
    return load_with_stated(as_list(config or []), keywords, given, base)


def settings_beside(
    result: Result,
    config: Configs,
    keywords: Mapping[str, Any],
    shorthands: Mapping[str, Any],
    read: tuple[str, ...],
    inherited: Mapping[str, Any] | None = None,
) -> Run:
    """Return the settings for work on an existing plan, which reads only the keys under `read`.

    The plan's gap and standard time are defaults, and so are the sections that are `inherited` from
    its study.
    """
    used, stated = settings_from(config, keywords, shorthands)
    if inherited:
        given = [*stated, *keywords, *(key for key, v in shorthands.items() if v is not None)]
        used, _ = settings_from(config, keywords, shorthands, _not_replaced(inherited, given))
    if fixed := [key for key in stated if not key.startswith(read)]:
        logger.warning("%s: not used, since a plan keeps its own settings.", listing(fixed))
    own = result.summary["settings"]
    if shorthands.get("solver.gap") is None and "solver.gap" not in stated:
        solver = used.solver.model_copy(update={"gap": own["solver"]["gap"]})
        used = used.model_copy(update={"solver": solver})
    offset = {"utc_offset_hours": own["reading"]["utc_offset_hours"]}
    offset = {} if "reading.utc_offset_hours" in stated else offset
    return used.model_copy(update={"reading": used.reading.model_copy(update=offset)})


def _not_replaced(inherited: Mapping[str, Any], given: Sequence[str]) -> dict[str, Any]:
    """Return the inherited sections without the ranges or grants that the caller gives anew.

    A caller's ranges or grants take the place of the study's, and are not added to them.
    """
    replaced = [
        at
        for at in ("uncertainty.ranges", "business.grants")
        if any(is_under(key, at) for key in given)
    ]
    sections = {name: section for name, section in inherited.items() if section}
    return overlay(sections, {at: None for at in replaced if lookup(sections, at)})


def with_real_costs(config: Configs, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keywords with the preset `planning`, unless the settings choose a costing."""
    with suppress(InputError):  # which may be for a key that only planning reads
        used, stated = settings_from(config, keywords, {})
        if used.supply.is_planning or "supply.costing" in stated:
            return dict(keywords)
    return {**keywords, "use": ["planning", *as_list(keywords.get("use") or [])]}


def placed(kind: Callable[[Path], Stored], out: files.PathLike | None) -> Stored:
    """Return an object of this `kind` for results in the folder `out`.

    Without `out`, it gets a temporary folder that lives as long as the object.
    """
    if out is not None:
        return kind(Path(out).absolute())
    results = kind(folder := Path(mkdtemp(prefix="h2supply-")))
    weakref.finalize(results, shutil.rmtree, folder, ignore_errors=True)
    return results


def figure_of(stored: Any, name: str) -> Any:
    """Return an entry of a stored result's summary as if it were an attribute."""
    if name.startswith("_") or name in ("folder", "summary") or name not in stored.summary:
        raise AttributeError(name)
    return stored.summary[name]


def require_writable(
    folder: Path,
    names: Sequence[str],
    inputs: Sequence[files.PathLike],
    label: str,
    checksums: Collection[str] = (),
) -> None:
    """Refuse a folder that is a file, or in which one of these names is an input."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{label}: {existing} is a file, not a folder.")
    files.require_spared(folder, names, inputs, checksums, label)
