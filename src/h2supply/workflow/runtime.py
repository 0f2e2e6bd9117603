"""The run time that a job asks a cluster for, so that its time limit comes before the cluster's."""

from math import ceil

from h2supply.config.common import Solver
from h2supply.config.settings import Settings

# For all that is not solving: starting, reading, building the model, checking and writing.
OVERHEAD_MINUTES = 10
# A cluster wants a figure even where the solver has no limit.
UNLIMITED_MINUTES = 24 * 60


def minutes(solver: Solver, solves: int = 1) -> int:
    """Enough for that many solves to each reach the time limit."""
    if solver.time_limit_s is None:
        return UNLIMITED_MINUTES
    return OVERHEAD_MINUTES + ceil(solves * solver.time_limit_s / 60)


def feedback_minutes(settings: Settings) -> int:
    """A first plan, and then a market and a plan in each round."""
    choosing = 2 * settings.demand.stations.are_chosen  # and the bound at the prices that result
    return minutes(settings.solver, 1 + choosing + 2 * settings.feedback.rounds)


def evaluation_minutes(settings: Settings) -> int:
    """A new plan for each year. Files hold a year each, or a zone of one, unless they hold many."""
    return minutes(settings.solver, max(len(settings.evaluate.prices), 10))


def batch_minutes(settings: Settings) -> int:
    return minutes(settings.solver, settings.uncertainty.batch if settings.uncertainty else 1)
