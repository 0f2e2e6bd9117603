"""The least cost with one setting changed at a time."""

import logging
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from h2supply.config.common import Solver
from h2supply.studies.biomass.config.settings import Swing
from h2supply.studies.biomass.optimisation.problem import Problem
from h2supply.studies.biomass.optimisation.search import Search
from h2supply.studies.biomass.results.output import describe

logger = logging.getLogger(__name__)


def sensitivity(problem: Problem, swings: Mapping[str, Swing], settings: Solver) -> pd.DataFrame:
    """Return the plan of least cost with each setting at its low and its high value, a row each.

    The whole chain is designed anew for each row.
    """
    rows = []
    for number, (name, swing) in enumerate(swings.items(), start=1):
        logger.info("%s, %d of %d.", name, number, len(swings))
        for side in ("low", "high"):
            changed = replace(problem, economics=swing.applied(problem.economics, side))
            solution = Search(changed, settings).least_cost()
            change = {"setting": name, "side": side, "value": swing.label(side)}
            rows.append(change | describe(solution.plan, solution.gap))
    return pd.DataFrame(rows)
