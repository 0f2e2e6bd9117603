"""Links between zones, and cables to neighbours whose prices are given."""

import logging
from collections import Counter, defaultdict
from typing import Any, TypeAlias

import pandas as pd
import pypsa

from h2supply.config.market import Generator, Link, Neighbour
from h2supply.config.settings import Settings
from h2supply.errors import listing
from h2supply.inputs import grid, named_series
from h2supply.market import columns

logger = logging.getLogger(__name__)

TRADE = "trade"
CO2_COLUMN = "co2_t_per_mwh"  # of generators, since those of trade share a carrier

Limit: TypeAlias = float | pd.Series


class _Limits:
    """The limits of connections by direction: hourly where a series has them, otherwise fixed."""

    def __init__(self, links: dict[str, Link], settings: Settings) -> None:
        market = settings.market
        ends = [link.zones for link in links.values()]
        ends += [(name, zone) for name, area in market.neighbours.items() for zone in area.cables]
        self.parallel = Counter(way for a, b in ends for way in (f"{a}>{b}", f"{b}>{a}"))
        self.hourly = pd.DataFrame()
        if market.hourly_limits:
            self.hourly = columns.by_connection(market.hourly_limits, self.parallel, settings)
            logger.info("Hourly limits replace the fixed ones of %s.", listing(self.hourly, 12))

    def of(self, start: str, end: str, fixed_mw: float) -> Limit:
        """Return the limit of a connection from `start` to `end`, in MW.

        A column of the hourly series is the limit of a whole border, so parallel links share it.
        """
        way = f"{start}>{end}"
        return self.hourly[way] / self.parallel[way] if way in self.hourly else fixed_mw


def add_connections(network: pypsa.Network, settings: Settings) -> None:
    """Add the links between zones, the cables to neighbours, and any fixed exports.

    Each has a `p_nom` of 1 MW, so that its per-unit limits can be given in MW.
    """
    links = grid.links(settings)
    limits = _Limits(links, settings)
    for name, link in links.items():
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
    shapes = _price_series(settings)
    for name, neighbour in settings.market.neighbours.items():
        price = _price(neighbour, shapes.get(name), network.snapshots)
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
                **co2_of(neighbour),
            )
    if exports := settings.market.fixed_exports:
        for zone, mw in columns.by_zone(exports, settings).items():
            fixed = {"p_nom": 1, "p_min_pu": -mw, "p_max_pu": -mw}
            network.add("Generator", f"{zone} fixed {TRADE}", bus=zone, carrier=TRADE, **fixed)


def co2_of(unit: Generator | Neighbour) -> dict[str, Any]:
    return {} if unit.co2_t_per_mwh is None else {CO2_COLUMN: unit.co2_t_per_mwh}


def _price_series(settings: Settings) -> dict[str, pd.Series]:
    """Return the hourly price series of each neighbour that has one.

    A series that several neighbours share is read, or modelled, only once.
    """
    sharing = defaultdict(list)
    for name, neighbour in settings.market.neighbours.items():
        if neighbour.series:
            sharing[neighbour.series].append(name)
    tables = [
        named_series.hourly(source, names, settings)[names] for source, names in sharing.items()
    ]
    return {name: table[name] for table in tables for name in table}


def _price(neighbour: Neighbour, prices: pd.Series | None, hours: pd.Index) -> Limit:
    if prices is None:
        return neighbour.price_eur_per_mwh or 0.0
    if neighbour.price_eur_per_mwh is not None:
        prices = prices * (neighbour.price_eur_per_mwh / prices.mean())
    return prices.loc[hours]
