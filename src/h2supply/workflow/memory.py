"""The memory that a market's jobs ask a cluster for: a year's measured peak, with room to spare."""

from math import ceil

from h2supply.config.load import Config
from h2supply.config.settings import Settings
from h2supply.files import size_mb

# Without reservoirs and with them, which tie the hours together.
_WHOLE_MB = {False: 1300, True: 3200}
_FOLDED_MB = {False: 800, True: 1600}
_FROM_BASIS_MB = {False: 400, True: 1000}
# For a user's network, by the size of its file, which grows with its units times its snapshots.
_OWN_NETWORK_MB, _SOLVING_MB_PER_MB, _CHECKING_MB_PER_MB = 1000, 250, 20
_SUPPLY_CHAIN_MB = 700
_CHOOSING_MB = 600


def market_mb(settings: Settings, reservoirs: bool = False) -> int:
    """Return the memory to request for a market's job, in MB.

    With `reservoirs`, it is enough for a market with reservoirs even if the settings have none.
    """
    if settings.own_network:
        return _OWN_NETWORK_MB + ceil(_SOLVING_MB_PER_MB * size_mb(settings.own_network))
    sizes = _FOLDED_MB if settings.solver.name == "highs" else _WHOLE_MB
    return sizes[reservoirs or bool(settings.market.reservoirs)]


def checking_mb(network: str) -> int:
    return _OWN_NETWORK_MB + ceil(_CHECKING_MB_PER_MB * size_mb(network))


def feedback_mb(settings: Settings) -> int:
    if (
        settings.supply.renewable.new or settings.own_network
    ):  # Generators cannot be added to a basis.
        return market_mb(settings)
    sizes = _FROM_BASIS_MB if settings.solver.name == "highs" else _WHOLE_MB
    return sizes[bool(settings.market.reservoirs)]


def supply_mb(settings: Settings) -> int:
    return 1000 + _choosing_mb(settings)


def foresight_mb(config: Config) -> int:
    """Return the memory to request for a part of a build-out, which holds all of its steps."""
    return 600 + len(config.foreseen) * (100 + _choosing_mb(config.base) // 4)


def rounds_mb(settings: Settings) -> int:
    choosing_mb = _choosing_mb(settings)
    return market_mb(settings) + _SUPPLY_CHAIN_MB + choosing_mb


def _choosing_mb(settings: Settings) -> int:
    return _CHOOSING_MB if settings.demand.stations.are_chosen else 0
