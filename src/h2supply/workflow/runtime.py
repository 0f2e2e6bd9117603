"""The run time that a job asks a cluster for, so that its time limit comes before the cluster's."""

from math import ceil

from h2supply.config.common import Solver
from h2supply.config.settings import Settings
from h2supply.files import size_mb

# For all that is not solving: starting, reading, building the model, checking and writing.
OVERHEAD_MINUTES = 10
# A cluster wants a figure even where the solver has no limit.
UNLIMITED_MINUTES = 24 * 60


def minutes(solver: Solver, solves: int = 1) -> int:
    """Return the run time that lets this many solves each reach the time limit, in minutes."""
    if solver.time_limit_s is None:
        return UNLIMITED_MINUTES
    return OVERHEAD_MINUTES + ceil(solves * solver.time_limit_s / 60)


def market_minutes(settings: Settings) -> int:
    """Return the run time to request for a market's job, in minutes.

    A market is solved to the end, whatever the time limit.
    """
    return minutes(settings.solver) + _network_minutes(settings)


def _network_minutes(settings: Settings) -> int:
    """Return a rough allowance for one solve of a user's network, in minutes.

    It grows faster than the size of the network's file.
    """
    if not settings.own_network:
        return 0
    return min(ceil(5 * size_mb(settings.own_network) ** 1.3), 3 * UNLIMITED_MINUTES)


def feedback_minutes(settings: Settings) -> int:
    """Return the run time for a first plan and each round's market and plan, in minutes."""
    # Choosing the stations takes a solve, and so does their bound at the prices that result.
    choosing = 2 if settings.demand.stations.are_chosen else 0
    rounds = settings.feedback.rounds
    return minutes(settings.solver, 1 + choosing + 2 * rounds) + rounds * _network_minutes(settings)


def evaluation_minutes(settings: Settings) -> int:
    """Return the run time for making a new plan for each evaluated year, in minutes.

    A price file usually holds one year, or one zone of a year. Since it may hold many years, the
    time allows for at least ten.
    """
    return minutes(settings.solver, max(len(settings.evaluate.prices), 10))


def batch_minutes(settings: Settings) -> int:
    return minutes(settings.solver, settings.uncertainty.batch if settings.uncertainty else 1)
