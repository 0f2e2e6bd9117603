"""Links between zones, and cables to neighbours whose prices are given."""

from typing import TypeAlias

import pandas as pd
import pypsa

from h2supply.config.market import Neighbour
from h2supply.config.settings import Settings
from h2supply.errors import InputError, listing
from h2supply.inputs import grid, series

TRADE = "trade"

Limit: TypeAlias = float | pd.Series


class _Limits:
    """A connection's limit in one direction: hourly where a series has it, and otherwise fixed."""

    def __init__(self, settings: Settings, hours: pd.Index) -> None:
        self.name = settings.market.hourly_limits
        table = series.as_given(self.name, settings).loc[hours] if self.name else pd.DataFrame()
        self.hourly = {column.casefold(): table[column] for column in table}
        self.used = False

    def of(self, start: str, end: str, fixed_mw: float) -> Limit:
        hourly = self.hourly.get(f"{start}>{end}".casefold())
        self.used |= hourly is not None
        return fixed_mw if hourly is None else hourly

    def require_used(self) -> None:
        if self.name and not self.used:
            raise InputError(
                f"market.hourly_limits: no column of the series '{self.name}' names a connection "
                f"as A>B. It has {listing(self.hourly)}."
            )


def add_connections(network: pypsa.Network, settings: Settings) -> None:
    """Each has a nominal size of 1 MW, so that its limits can be given in MW."""
    limits = _Limits(settings, network.snapshots)
    for name, link in grid.links(settings).items():
        first, second = link.zones
        reverse_mw = link.capacity_mw if link.reverse_mw is None else link.reverse_mw
        network.add(
            "Link",
            name,
            bus0=first,
            bus1=second,
            carrier="AC",
            p_nom=1,
            p_max_pu=limits.of(first, second, link.capacity_mw),
            p_min_pu=-limits.of(second, first, reverse_mw),
        )
    for name, neighbour in settings.market.neighbours.items():
        price = _price(name, neighbour, network.snapshots, settings)
        for zone, cable in neighbour.cables.items():
            # Imports cost the neighbour's price, and exports, as negative output, earn it.
            network.add(
                "Generator",
                f"{zone} {TRADE} {name}",
                bus=zone,
                carrier=TRADE,
                p_nom=1,
                p_max_pu=limits.of(name, zone, cable.import_mw),
                p_min_pu=-limits.of(zone, name, cable.export_mw),
                marginal_cost=price,
            )
    limits.require_used()
    if exports := settings.market.fixed_exports:
        for zone, mw in series.wherever_given(exports, settings).loc[network.snapshots].items():
            fixed = {"p_nom": 1, "p_min_pu": -mw, "p_max_pu": -mw}
            network.add("Generator", f"{zone} fixed {TRADE}", bus=zone, carrier=TRADE, **fixed)


def _price(name: str, neighbour: Neighbour, hours: pd.Index, settings: Settings) -> Limit:
    if neighbour.series is None:
        return neighbour.price_eur_per_mwh or 0.0
    prices = series.hourly(neighbour.series, [name], settings)[name]
    if neighbour.price_eur_per_mwh is not None:
        prices *= neighbour.price_eur_per_mwh / prices.mean()
    return prices.loc[hours]
