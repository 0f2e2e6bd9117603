"""The demand that a project cannot meet, and why."""

import numpy as np
import pandas as pd

from h2supply.errors import InputError, listing
from h2supply.solving.deadline import Deadline
from h2supply.supply.optimisation.projects.program import ProjectProgram

_NOISE_KG = 1e-6
_LIMITING = ("import_mw", "max_mw", "tank_max_kg")


def least_unmet_kg(
    program: ProjectProgram, sizes_mw: tuple[float, float], deadline: Deadline
) -> pd.Series:
    """Return the kg that stay unmet in each hour, if as much is made as can be.

    The program is of no further use afterwards, since it has lost its costs.
    """
    site, editable, problem = program.site, program.program, program.problem
    program.allow_gain(())
    for name in program.costs:
        editable.set_cost(site[name], 0)
    editable.set_cost(program.capacity, 0)
    editable.set_bounds(program.capacity, *sizes_mw)
    editable.set_cost(site["unmet_kg"], 1)
    editable.set_bounds(
        site["unmet_kg"], 0, problem.demand_kg_per_day[program.works] * site.rules.needed
    )
    kg = editable.solve(deadline).values[site["unmet_kg"].labels.to_numpy()]
    return pd.Series(np.where(kg > _NOISE_KG, kg, 0), problem.prices_eur_per_mwh.index)


def refusal(
    program: ProjectProgram, sizes_mw: tuple[float, float], deadline: Deadline
) -> InputError:
    """Return the error for a works that no plan can supply, which names what limits it."""
    problem, works, options = program.problem, program.works, program.site.rules.options
    row = problem.offtakers.loc[works].dropna()
    sizes = (f"{name}_{end}" for name in options.generators for end in ("mw", "max_mw"))
    causes = [f"{column} {row[column]:g}" for column in (*_LIMITING, *sizes) if column in row]
    if rule := program.site.rules.matching:
        causes.append(f"{rule.kind} matching")
    unmet_kg = least_unmet_kg(program, sizes_mw, deadline)
    share = 24 * unmet_kg.mean() / row["demand_kg_per_day"]
    lead = f"the island {works}" if not options.import_mw else works
    advice = "Ease one of them" if options.generators else "Ease one, give it supply.generators"
    return InputError(
        f"{problem.offtakers_name}: {lead} cannot meet its demand with {listing(causes, 8)}. At "
        f"least {100 * share:.3g}% of it stays unmet. {advice}, or price what is missing in a "
        "column shortfall_eur_per_kg."
    )
