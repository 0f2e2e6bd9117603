"""The marginal prices of a solved PyPSA network, read without importing PyPSA."""

import warnings
from pathlib import Path

import pandas as pd

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.records import Request
from h2supply.readers.sheet import Sheet
from h2supply.readers.source import check_rows, read_bytes

_PRICES = "buses_t_marginal_price"


def is_netcdf(path: Path, reading: Reading) -> bool:
    signatures = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
    return path.is_file() and read_bytes(path, reading, most=4) in signatures


def price_sheet(path: Path, request: Request, reading: Reading) -> Sheet:
    """A plain table of `time` and a column per bus."""
    if request.quantity != "price":
        raise InputError(f"{path}: a PyPSA network is read for prices, not {request.quantity}.")
    try:
        prices = _prices(path, reading)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path}: cannot be read as a PyPSA network ({error}).") from error
    wanted = [bus for bus in prices if request.wants(bus)]
    # Without a match, a few buses are kept so that the message can say what there is.
    table = prices[wanted or prices.columns[:20]].reset_index()
    return Sheet.of_records(path, table, reading, "snapshot")


def _prices(path: Path, reading: Reading) -> pd.DataFrame:
    import xarray as xr

    with warnings.catch_warnings():
        # NumPy silences this warning from compiled packages itself, unless warnings are errors.
        warnings.filterwarnings("ignore", "numpy.ndarray size changed", RuntimeWarning)
        import netCDF4  # noqa: F401

    with xr.open_dataset(path, engine="netcdf4") as network:
        if _PRICES not in network:
            raise InputError(f"{path}: holds no marginal prices. Is it a solved PyPSA network?")
        check_rows(path, network.sizes["snapshots"], reading)
        names = ("snapshots_snapshot", "snapshots_timestep", "snapshots")
        time = next(network[name] for name in names if name in network.variables)
        if time.dtype.kind != "M":
            raise InputError(f"{path}: its snapshots are not dates and times.")
        prices = network[_PRICES].to_pandas().set_axis(pd.Index(time.to_numpy(), name="time"))
        # PyPSA does not store a series that is zero throughout.
        buses = network["buses_i"].to_numpy() if "buses_i" in network.variables else prices.columns
        return prices.reindex(columns=buses, fill_value=0.0).rename(columns=str)
