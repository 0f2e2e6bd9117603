"""Opening a saved PyPSA network, in any of PyPSA's own formats."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from h2supply.errors import InputError
from h2supply.files import PathLike
from h2supply.solving.solver import by_label

if TYPE_CHECKING:
    import pypsa

OWN_NAME = "h2supply"  # of a network that the workflow builds. Its snapshots are in standard time.


@contextmanager
def pypsa_options() -> Iterator[None]:
    """Choose today what PyPSA would otherwise warn about, and keep it from looking for updates.

    A new network would also set up the caller's logging, unless that has a handler already.
    """
    import pypsa

    options = ("api.legacy_string_dtype", False, "general.allow_network_requests", False)
    with by_label(), pypsa.option_context(*options):
        logging.root.addHandler(silent := logging.NullHandler())
        try:
            yield
        finally:
            logging.root.removeHandler(silent)


@pypsa_options()
def open_network(path: PathLike) -> pypsa.Network:
    """Return the network in a netCDF or HDF5 file, or in a folder of CSV files."""
    import pypsa

    try:
        if Path(path).is_dir() or Path(path).suffix in (".h5", ".xlsx"):
            return pypsa.Network(path)
        network = pypsa.Network()  # PyPSA would know a netCDF file only by the ending .nc.
        network.import_from_netcdf(path)
        return network
    except Exception as error:  # Each of its formats has errors of its own.
        raise InputError(f"{path}: cannot be read as a PyPSA network ({error}).") from error
