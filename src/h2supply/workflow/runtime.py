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
    """Enough for that many solves to each reach the time limit."""
    if solver.time_limit_s is None:
        return UNLIMITED_MINUTES
    return OVERHEAD_MINUTES + ceil(solves * solver.time_limit_s / 60)


def market_minutes(settings: Settings) -> int:
    """A market is solved to the end, whatever the time limit."""
    return minutes(settings.solver) + _network_minutes(settings)


def _network_minutes(settings: Settings) -> int:
    """A rough allowance for one solve of a user's network, which grows faster than its file."""
    if not settings.own_network:
        return 0
    return min(ceil(5 * size_mb(settings.own_network) ** 1.3), 3 * UNLIMITED_MINUTES)


def feedback_minutes(settings: Settings) -> int:
    """A first plan, and then a market and a plan in each round."""
    # Choosing the stations takes a solve, and so does their bound at the prices that result.
    choosing = 2 if settings.demand.stations.are_chosen else 0
    rounds = settings.feedback.rounds
    return minutes(settings.solver, 1 + choosing + 2 * rounds) + rounds * _network_minutes(settings)


def evaluation_minutes(settings: Settings) -> int:
    """A new plan for each year. Files hold a year each, or a zone of one, unless they hold many."""
    return minutes(settings.solver, max(len(settings.evaluate.prices), 10))


def batch_minutes(settings: Settings) -> int:
    return minutes(settings.solver, settings.uncertainty.batch if settings.uncertainty else 1)
