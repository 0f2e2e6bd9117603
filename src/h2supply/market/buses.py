"""Which of a network's buses carry electricity, and which of those are the market's zones."""

from collections.abc import Iterator

import pandas as pd
import pypsa

_TRANSMISSION = ("ac", "dc", "electricity", "")
_DISTRIBUTION = "low voltage"  # as PyPSA-Eur has it


def electric(network: pypsa.Network) -> pd.Index:
    carriers = network.buses["carrier"].str.lower()
    return network.buses.index[carriers.isin([*_TRANSMISSION, _DISTRIBUTION])]


def zones(network: pypsa.Network) -> pd.Index:
    """A bus that nothing leads to has no price."""
    buses = network.buses.index[network.buses["carrier"].str.lower().isin(_TRANSMISSION)]
    return buses[buses.isin({bus for ends in _attached(network) for bus in ends})]


def places(network: pypsa.Network) -> pd.DataFrame:
    """`lat, lon` of each zone that a place may join. PyPSA's 0, 0 is no position."""
    buses = network.buses.loc[zones(network)]
    is_placed = (buses[["x", "y"]] != 0).any(axis=1) & (buses["y"].abs() <= 90)
    is_dc = buses["carrier"].str.lower() == "dc"
    table = buses[["y", "x"]].set_axis(["lat", "lon"], axis=1).astype(float)
    return table.where(is_placed & (~is_dc | is_dc.all())).rename_axis("name")


def _attached(network: pypsa.Network) -> Iterator[pd.Series]:
    for component in network.components.values():
        if component.name != "Load" and "active" in (units := component.static):
            yield from (units.loc[units["active"], end] for end in units.filter(regex=r"^bus\d*$"))
