"""A plan's master problem as a file, for another solver or for a reader."""

import pandas as pd

from h2supply import files
from h2supply.config.common import Solver
from h2supply.errors import InputError
from h2supply.facility_location.search import CURVE_SHARE, FIRST_LINKS_PER_CUSTOMER
from h2supply.model.master import Master
from h2supply.model.master_data import MasterProblem
from h2supply.solving.deadline import Deadline
from h2supply.solving.export import require_model_file, write_model
from h2supply.supply.constrained import ways as ways_of
from h2supply.supply.constrained.master import OpenMaster
from h2supply.supply.constrained.projects import NO_MASTER
from h2supply.supply.constrained.searching import search_at
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution.plan import Plan

_MOST_ROUNDS = 30


def write_master(plan: Plan, path: files.PathLike, solver: Solver) -> None:
    """Write the master for the plan's stations, with its objective in EUR a year.

    Its chords and cuts are refined until its optimum is the plan's cost, within the plan's gap.
    """
    require_model_file(path)
    problem = plan.problem
    if problem.is_project:
        raise InputError(f"{path}: {NO_MASTER}")
    if problem.network:
        raise InputError(
            f"{path}: the model of works that share pipes cannot be written to a file."
        )
    if problem.supply.formulation == "hourly":
        from h2supply.supply.optimisation.hourly import hourly_model  # which imports xarray

        return write_model(hourly_model(problem, per_eur=1)[0], path)
    if problem.supply.minimum_output:
        raise InputError(
            f"{path}: the master problem cannot state a minimum output. Set supply.formulation to "
            "hourly, whose model can."
        )
    plants = Plants(problem, solver, Deadline.of(solver))
    master = OpenMaster(plants, plan.works, CURVE_SHARE * solver.gap)
    ways = ways_of.joined([_shortlist(plants, plan), ways_of.of_plan(plan, problem)])
    master.touch(plan)
    for _ in range(_MOST_ROUNDS):
        tables = master.tables(ways, master.sites_that_may_idle())
        found = master.solve(tables, solver.gap / 4)
        is_close = found.bound_eur >= plan.cost_eur - solver.gap * abs(plan.cost_eur)
        if is_close or not master.examine(found).is_refined:
            break
    return write_model(Master(tables, master.rows.add_to, in_eur=True).model, path, _words(tables))


def _shortlist(plants: Plants, plan: Plan) -> pd.DataFrame:
    problem, gap = plants.problem, max(plants.solver.gap, 1e-4)
    if ways_of.are_few(problem):
        return ways_of.every_way(problem)
    count = FIRST_LINKS_PER_CUSTOMER * len(problem.offtakers)
    return search_at(None, plants, gap, plan.works).shortlist(gap * abs(plan.cost_eur), count)[0]


def _words(tables: MasterProblem) -> dict[str, pd.Series]:
    """Return what to call each chord, link and cut."""
    chords, links, cuts = tables.chords, tables.links, tables.cuts
    number = chords.groupby(["plant", "carrier"]).cumcount().astype(str)
    of_chord = chords["plant"] + "," + chords["carrier"] + "," + number
    return {
        "chord": of_chord,
        "link": links["chord"].map(of_chord) + "," + links["mode"] + "," + links["station"],
        "cut": cuts["chord"].map(of_chord) + "," + cuts.groupby("chord").cumcount().astype(str),
    }
