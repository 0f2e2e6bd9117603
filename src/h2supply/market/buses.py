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
    """Return the transmission buses of electricity, which are the market's zones.

    A bus that nothing leads to has no price, and is left out.
    """
    buses = network.buses.index[network.buses["carrier"].str.lower().isin(_TRANSMISSION)]
    return buses[buses.isin({bus for ends in _attached(network) for bus in ends})]


def zone_of(network: pypsa.Network) -> pd.Series:
    """Return the zone of each bus of electricity.

    That is the bus itself or, for a low-voltage bus, the zone that feeds it.
    """
    found, known = electric(network).to_series(), zones(network)
    links = network.links[network.links["bus0"].isin(known)]
    feeding = links.groupby("bus1")["bus0"].first()
    return found.where(found.isin(known), found.map(feeding)).fillna(found)


def places(network: pypsa.Network) -> pd.DataFrame:
    """Return `lat` and `lon` of each zone that a place may join, and its `country` if stated.

    PyPSA's default coordinates, 0, 0, count as no position.
    """
    buses = network.buses.loc[zones(network)]
    is_placed = (buses[["x", "y"]] != 0).any(axis=1) & (buses["y"].abs() <= 90)
    is_dc = buses["carrier"].str.lower() == "dc"
    table = buses[["y", "x"]].set_axis(["lat", "lon"], axis=1).astype(float)
    table = table.where(is_placed & (~is_dc | is_dc.all()))
    country = buses.reindex(columns=["country"])["country"].astype(object)
    return table.assign(country=country.where(country != "")).rename_axis("name")


def branches(network: pypsa.Network) -> pd.DataFrame:
    """Return `bus0` and `bus1` of the branches between zones, under names like `Line 12`."""
    kinds = ("Line", "Transformer", "Link")
    ends = pd.concat(
        network.components[kind].static[["bus0", "bus1"]].add_prefix(f"{kind} ", axis=0)
        for kind in kinds
    )
    return ends[ends.isin(list(zones(network))).all(axis=1)].rename_axis("name")


def _attached(network: pypsa.Network) -> Iterator[pd.Series]:
    for component in network.components.values():
        if component.name != "Load" and "active" in (units := component.static):
            yield from (units.loc[units["active"], end] for end in units.filter(regex=r"^bus\d*$"))
