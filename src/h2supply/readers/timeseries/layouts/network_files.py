"""The tables of a saved PyPSA network, from netCDF or a CSV folder, without importing PyPSA."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import pandas as pd

from h2supply.config.reading import Reading
from h2supply.errors import InputError, listing
from h2supply.readers.tables.source import check_rows, decode, read_bytes

if TYPE_CHECKING:
    import xarray as xr

PRICE_FILE = "buses-marginal_price.csv"


class Network(Protocol):
    @property
    def attributes(self) -> dict[str, Any]:
        """Those of the network itself, such as `objective`."""

    @property
    def probability(self) -> float:
        """That of the chosen scenario."""

    def static(self, component: str) -> pd.DataFrame:
        """A row for each of the `buses`, `generators`, `snapshots` and so on."""

    def series(self, component: str, attribute: str) -> pd.DataFrame:
        """A row per snapshot. PyPSA leaves out a column that is zero throughout."""


@contextmanager
def opened(path: Path, reading: Reading) -> Iterator[Network]:
    try:
        if path.is_dir() or path.name == PRICE_FILE:
            yield _Folder(path if path.is_dir() else path.parent, reading)
        else:
            with _dataset(path) as data:
                check_rows(path, data.sizes.get("snapshots", 0), reading)
                yield _Dataset.of_scenario(data, path, reading)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path}: cannot be read as a PyPSA network ({error}).") from error


def choose(path: Path, what: str, known: list[str], chosen: object) -> str:
    """One of the network's periods or scenarios."""
    setting = f"reading.network_{what}"
    if chosen is None and len(known) > 1:
        raise InputError(f"{path}: has the {what}s {listing(known, 20)}. Pick one with {setting}.")
    if chosen is not None and str(chosen) not in known:
        others = f"only {listing(known, 20)}" if known else "nor any other"
        raise InputError(f"{path}: has no {what} {chosen} ({setting}), {others}.")
    return next(iter(known), "") if chosen is None else str(chosen)


def _dataset(path: Path) -> xr.Dataset:
    import xarray as xr

    with warnings.catch_warnings():
        # NumPy silences this warning from compiled packages itself, unless warnings are errors.
        warnings.filterwarnings("ignore", "numpy.ndarray size changed", RuntimeWarning)
        import netCDF4  # noqa: F401

    return xr.open_dataset(path, engine="netcdf4")


@dataclass(frozen=True)
class _Dataset:
    data: xr.Dataset
    probability: float = 1

    @classmethod
    def of_scenario(cls, data: xr.Dataset, path: Path, reading: Reading) -> _Dataset:
        known = [str(name) for name in data["scenario"].values] if "scenario" in data.dims else []
        chosen = choose(path, "scenario", known, reading.network_scenario)
        if not known:
            return cls(data)
        data = data.isel(scenario=known.index(chosen))
        return cls(data, float(data["scenario_weight"]))

    @property
    def attributes(self) -> dict[str, Any]:
        return {k.removeprefix("network_").lstrip("_"): v for k, v in self.data.attrs.items()}

    def static(self, component: str) -> pd.DataFrame:
        axis = component if component == "snapshots" else f"{component}_i"
        if axis not in self.data.dims:
            return pd.DataFrame()
        columns = {
            str(name).removeprefix(f"{component}_"): values.to_numpy()
            for name, values in self.data.data_vars.items()
            if values.dims == (axis,)
        }
        names = self.data[axis].to_numpy()
        return pd.DataFrame(columns, names if axis == "snapshots" else names.astype(str))

    def series(self, component: str, attribute: str) -> pd.DataFrame:
        if (name := f"{component}_t_{attribute}") not in self.data:
            return pd.DataFrame()
        values = self.data[name].transpose("snapshots", ...)
        return pd.DataFrame(
            values.to_numpy(), columns=values[values.dims[1]].to_numpy().astype(str)
        )


class _Folder:
    probability = 1.0

    def __init__(self, folder: Path, reading: Reading) -> None:
        self.folder, self.reading = folder, reading
        self.static = cache(self._table)
        choose(folder, "scenario", [], reading.network_scenario)

    @property
    def attributes(self) -> dict[str, Any]:
        rows = self._table("network").reset_index().to_dict("records")
        return {str(name).lstrip("_"): value for row in rows for name, value in row.items()}

    def series(self, component: str, attribute: str) -> pd.DataFrame:
        table, snapshots = self._table(f"{component}-{attribute}"), self.static("snapshots").index
        if table.empty:
            return table
        if not table.index.equals(snapshots):
            raise ValueError(f"the rows of {component}-{attribute}.csv are not its snapshots")
        return table.reset_index(drop=True).replace("", "nan").astype(float)

    def _table(self, name: str) -> pd.DataFrame:
        if not (path := self.folder / f"{name}.csv").is_file():
            return pd.DataFrame()
        text = decode(read_bytes(path, self.reading), path, self.reading)
        check_rows(path, text.count("\n") - 1, self.reading)
        table = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)
        return table.set_index(table.columns[0])
