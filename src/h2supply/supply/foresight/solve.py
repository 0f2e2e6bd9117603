"""A build-out with foresight, beside the myopic one and those that know their future.

Each of those is a part that can be solved apart. `combined` then makes one answer of them.
"""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from h2supply.config.common import Solver
from h2supply.config.futures import EXPECTED, MYOPIC
from h2supply.errors import InputError, NoSolutionInTimeError
from h2supply.facility_location.growth.tier import ROOT
from h2supply.solving.deadline import Deadline
from h2supply.solving.solver import Outcome, require_installed
from h2supply.supply.foresight.costs import Facility, Planners
from h2supply.supply.foresight.plans import Built, after, plan_of, plans_of, total_eur_of
from h2supply.supply.foresight.search import NoBuildOutError, best_build_out
from h2supply.supply.foresight.stock import Stock
from h2supply.supply.foresight.study import Study
from h2supply.supply.foresight.tree import Step, Tree
from h2supply.supply.solution.build_out import BuildOut, StepPlan
from h2supply.supply.solution.plan import Plan
from h2supply.supply.verification.check import check_plan
from h2supply.supply.verification.limits import check_limits

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Part:
    """A part's decisions, their expected present cost, and a bound. It has none if it failed."""

    built: Sequence[Built]
    cost_eur: float
    bound_eur: float = -inf
    timed_out: bool = False

    def to_json(self) -> dict[str, Any]:
        built = [[list(each.sizes.items()), each.supply, each.buys_at] for each in self.built]
        costs = [eur if abs(eur) < inf else None for eur in (self.cost_eur, self.bound_eur)]
        return {"built": built, "costs": costs, "timed_out": self.timed_out}

    @classmethod
    def of_json(cls, stored: Mapping[str, Any]) -> "Part":
        built = [
            Built(
                {Facility(*facility): size for facility, size in sizes},
                {name: (Facility(*plant), mode) for name, (plant, mode) in supply.items()},
                buys_at,
            )
            for sizes, supply, buys_at in stored["built"]
        ]
        cost_eur, bound_eur = stored["costs"]
        costs = inf if cost_eur is None else cost_eur, -inf if bound_eur is None else bound_eur
        return cls(built, *costs, stored["timed_out"])


class Planning:
    """Solves the parts of one study. Any works beside the stations are planned first."""

    def __init__(self, study: Study, solver: Solver, works: Part | None = None) -> None:
        require_installed(solver)
        self.solver, self.planners, self.works = solver, Planners(solver), works
        self.of_works: BuildOut | None = None
        if alone := study.of_works:
            planning = Planning(alone, solver)
            self.works = works or planning.part(EXPECTED)
            self.of_works = planning.combined({EXPECTED: self.works})
            plans = {key: step.plan for key, step in self.of_works.steps.items() if step.plan}
            study = replace(study, works=plans)
        self.study, self.futures = study, study.futures

    def solved(self) -> BuildOut:
        return self.combined({name: self.part(name) for name in self.futures.parts})

    def part(self, name: str) -> Part:
        """Solve one of the futures' `parts`. The solver's time limit holds for each."""
        if name == MYOPIC:
            logger.info("Planning each step without regard to the later ones.")
            return self._myopic()
        known = next(
            (f for f in self.futures.probability if self.futures.part_knowing(f) == name), None
        )
        logger.info(
            f"Planning as if the future {known} were known."
            if known
            else "Planning for all futures."
        )
        tree = self.study.tree(known)
        try:
            found = best_build_out(tree, self.planners, self.solver)
        except NoBuildOutError:
            if not known:
                raise
            return Part([], inf)
        plans = plans_of(tree, found.built, self.planners)
        return Part(found.built, _present_eur(tree, plans), found.bound_eur, found.timed_out)

    def combined(self, parts: Mapping[str, Part]) -> BuildOut:
        """Return the better of the plans with and without foresight, with what all parts prove."""
        futures, tree, own = self.futures, self.study.tree(), parts[EXPECTED]
        myopic = parts.get(MYOPIC, own)
        plans = plans_of(
            tree, min(own, myopic, key=lambda part: part.cost_eur).built, self.planners
        )
        if not any(plans):
            raise InputError(
                "No station is worth building in any future. Raise unserved_eur_per_kg, or set it "
                "to null."
            )
        for plan in filter(None, plans):
            check_plan(plan)
            check_limits(plan)
        steps = {
            (future, step.year): StepPlan(plan, total_eur_of(step, plan), _demand_kg_per_day(step))
            for step, plan in zip(tree.steps, plans, strict=True)
            for future in step.futures
        }
        found = BuildOut(
            futures, steps, own.bound_eur, myopic.cost_eur, {}, own.timed_out, self.of_works
        )
        knowing, groups = dict[str, Outcome](), futures.alike(futures.years[-1])
        for group in groups:
            part = (
                own
                if len(groups) == 1
                else parts.get(futures.part_knowing(group[0]), Part([], inf))
            )
            # The plan for all futures is also one for each of them.
            cost_eur = min(part.cost_eur, found.present_eur(group[0]))
            knowing |= dict.fromkeys(
                group, Outcome.of_cost(cost_eur, part.bound_eur, part.timed_out)
            )
        bound_eur = sum(futures.probability[name] * each.bound for name, each in knowing.items())
        if asset := Stock(tree, self.planners).rising_price:
            logger.warning(
                f"The price of a {asset} rises from one step to a later one. The search pays for "
                "it by use, so it proves no bound."
            )
        return replace(found, bound_eur=max(own.bound_eur, bound_eur), knowing=knowing)

    def _myopic(self) -> Part:
        """Take one decision after the other, each for the steps that follow it directly."""
        tree, deadline = self.study.tree(), Deadline.of(self.solver)
        built: dict[int, Built] = {}
        plans: dict[int, Plan | None] = {ROOT: None}
        for left, sharing in zip(range(len(tree.following), 0, -1), tree.following, strict=True):
            steps = [
                after(tree.steps[number], plans[tree.steps[number].before]) for number in sharing
            ]
            solver = deadline.limiting(self.solver)
            if solver.time_limit_s:
                solver = solver.model_copy(
                    update={"time_limit_s": solver.time_limit_s * min(2 / left, 1)}
                )
            alone = Tree([replace(step, before=ROOT) for step in steps])
            try:
                found = best_build_out(alone, self.planners, solver, is_proof_needed=False)
            except (NoBuildOutError, NoSolutionInTimeError):
                return Part([], inf, timed_out=deadline.has_passed)
            for number, step, own in zip(sharing, steps, found.built, strict=True):
                built[number], plans[number] = own, plan_of(step, own, self.planners)
        numbers = range(len(tree.steps))
        return Part([built[n] for n in numbers], _present_eur(tree, [plans[n] for n in numbers]))


def _present_eur(tree: Tree, plans: Sequence[Plan | None]) -> float:
    return float(tree.weights @ list(map(total_eur_of, tree.steps, plans)))


def _demand_kg_per_day(step: Step) -> float:
    buyers = step.choice.points if step.choice else step.problem.offtakers
    return float(buyers["demand_kg_per_day"].sum())
