"""From the sizes and links of a step to its plan, which pays for all that earlier steps left."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np
import pandas as pd

from h2supply.facility_location.growth.tier import ROOT
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_DAY
from h2supply.supply.constrained import ways as ways_of
from h2supply.supply.cost import coefficients, sunk
from h2supply.supply.cost.terms import total_eur
from h2supply.supply.cost.uses import PlantUse
from h2supply.supply.data.existing import COLUMNS
from h2supply.supply.data.problem import Problem
from h2supply.supply.foresight.costs import STATION, Facility, Planners
from h2supply.supply.foresight.tree import Step, Tree
from h2supply.supply.optimisation.decisions import Decisions, make_plan
from h2supply.supply.optimisation.selection import Selection
from h2supply.supply.plant.limits import Limits
from h2supply.supply.plant.operation import Operation
from h2supply.supply.plant.planners import Plants
from h2supply.supply.solution import investment
from h2supply.supply.solution.plan import Plan

AHEAD = "ahead"  # the reason of a station that sells nothing yet in this future
_WHY_AHEAD = "is built before it is known whether its demand will come"


@dataclass(frozen=True)
class Built:
    """All that is decided for one step. Sizes are as in `costs`."""

    sizes: Mapping[Facility, float]
    supply: Mapping[str, tuple[Facility, str]]  # by offtaker: its plant and its mode
    buys_at: Mapping[str, str]  # by point of demand

    @classmethod
    def of_plan(cls, plan: Plan) -> "Built":
        """Return the decisions of a plan whose idle stations have no carrier yet."""
        problem = plan.problem
        plants = {n: Facility(*at, plan.technologies[n].carrier) for n, at in plan.places.items()}
        sizes = (1000 * plan.plants["capacity_mw"]).where(
            lambda kw: kw > 0, plan.capacity_kg_per_day
        )
        supply = {
            name: (plants[own], plan.modes[name]) for name, own in plan.links["plant"].items()
        }
        standing = problem.standing.quantities.index if problem.standing else ()
        carriers = dict.fromkeys(problem.open_idle, "gas")
        carriers |= {key[2]: key[1] for key in standing if key[0] == STATION and key[2] in carriers}
        carriers |= {n: supply[n][0].carrier for n in problem.offtakers.index[problem.dispenses]}
        stations = {
            Facility(STATION, *each): problem.capacity_kg_per_day[each[0]]
            for each in carriers.items()
        }
        buys_at = plan.sales.points["station"].dropna().to_dict() if plan.sales else {}
        return cls(dict(sizes.rename(plants).items()) | stations, supply, buys_at)


def plans_of(tree: Tree, built: Sequence[Built], planners: Planners) -> list[Plan | None]:
    """Return each step's plan, or None for one in which nothing stands yet."""
    plans: list[Plan | None] = []
    for step, own in zip(tree.steps, built, strict=True):
        before = None if step.before == ROOT else plans[step.before]
        plans.append(plan_of(after(step, before), own, planners))
    return plans


def total_eur_of(step: Step, plan: Plan | None) -> float:
    """Return a step's yearly total, with access and unserved demand if its stations are chosen."""
    if plan:
        return plan.sales.total_eur(plan.cost_eur) if plan.sales else plan.cost_eur
    assert step.choice
    points = step.choice.points
    return DAYS_PER_YEAR * float(points["demand_kg_per_day"] @ points["unserved_eur_per_kg"])


def after(step: Step, before: Plan | None) -> Step:
    """Return the step with all that the plan `before` it has, as what stands already."""
    if before is None:
        return step
    blocks = investment.blocks_table(before)
    blocks["name"] = [before.places[name][1] for name in blocks["name"]]
    problem = replace(
        step.problem,
        existing=blocks[COLUMNS],
        assets=investment.assets_table(before),
        invested_before_eur=investment.invested_so_far_eur(before).to_dict(),
    )
    if problem.works and problem.stations.empty:
        works = replace(problem.works, existing=problem.existing, assets=problem.assets)
        problem = replace(problem, works=works)
    step = step.with_problem(problem)
    if not step.choice:
        return step
    stations = pd.concat([before.problem.stations, before.problem.idle_stations])
    stations, candidates = stations[stations["reason"] != "customer"], step.choice.candidates
    why = stations["why"].str.partition(";")[0].where(stations["reason"] == "earlier")
    why = why.fillna(f"was built in {before.problem.year}")[stations["reason"] != "open"]
    sizes = before.problem.capacity_kg_per_day[stations.index]
    candidates = candidates.assign(
        open=candidates["open"] | candidates.index.isin(stations.index),
        earlier=why.reindex(candidates.index),
        least=np.fmax(candidates["least"], sizes.reindex(candidates.index)),
    )
    return replace(step, choice=replace(step.choice, candidates=candidates))


def plan_of(step: Step, built: Built, planners: Planners) -> Plan | None:
    """Return the plan of a step that is `after` its predecessor, which has no bound of its own."""
    if not built.supply:
        return None
    carriers = pd.Series({f.name: f.carrier for f in built.sizes if f.kind == STATION}, dtype="str")
    selection = _selection(step, built) if step.choice else None
    problem = _with_carriers(selection.problem() if selection else step.problem, carriers)
    decisions = _decisions(problem, built, planners.of(step.problem))
    plan = replace(make_plan(problem, decisions, planners.solver.gap), works=step.works)
    if selection is None:
        return plan
    # Whether a station is there for AFIR alone shows only in what it costs.
    selection = replace(selection, gains_eur=_gains_eur(selection, plan))
    problem = _with_carriers(selection.problem(), carriers)
    return replace(plan, problem=problem, sales=selection.sales(timed_out=False))


def _selection(step: Step, built: Built) -> Selection:
    assert step.choice
    candidates, points = step.choice.candidates, step.choice.points.index
    sizes = pd.Series(
        {f.name: size for f, size in built.sizes.items() if f.kind == STATION}, dtype=float
    )
    candidates = candidates.assign(
        least=np.fmax(candidates["least"], sizes.reindex(candidates.index))
    )
    hosts = (facility.name for facility in built.sizes if facility.kind != "central")
    opened = np.flatnonzero(candidates.index.isin([*hosts, *built.supply]))
    depots = pd.DataFrame({"candidate": opened, "least": candidates["least"].to_numpy()[opened]})
    buys_at = pd.Series(
        candidates.index.get_indexer(list(built.buys_at.values())),
        points.get_indexer(list(built.buys_at)),
    )
    choice = replace(step.choice, candidates=candidates)
    return Selection(choice, depots, buys_at.sort_index(), np.zeros(len(depots)))


def _gains_eur(selection: Selection, plan: Plan) -> np.ndarray:
    """Return what each station's sales are worth to its buyers, less what they cost."""
    points = selection.points.dropna(subset="station")
    eur_per_kg = (
        points["unserved_eur_per_kg"] - points["distance_km"] * points["access_eur_per_kg_km"]
    )
    eur_per_kg -= points["station"].map(plan.station_eur_per_kg)
    gains_eur = (DAYS_PER_YEAR * points["demand_kg_per_day"] * eur_per_kg).groupby(
        points["station"]
    )
    names = selection.choice.candidates.index[selection.depots["candidate"]]
    return np.asarray(gains_eur.sum().reindex(names, fill_value=0).to_numpy())


def _with_carriers(problem: Problem, carriers: pd.Series) -> Problem:
    """Return the problem with each station's carrier. A customer has none, and is never `open`."""
    if problem.stations.empty:
        return problem
    idle = problem.idle_stations.assign(open=problem.idle_stations.index.isin(carriers.index))
    if "reason" in idle:
        is_ahead = (idle["reason"] == "limit") | (idle["why"] == "keeps the rule")
        idle.loc[is_ahead, ["reason", "why"]] = AHEAD, _WHY_AHEAD
    selling, idle = (t.assign(carrier=carriers.reindex(t.index)) for t in (problem.stations, idle))
    return replace(problem, stations=selling, idle_stations=idle)


def _decisions(problem: Problem, built: Built, plants: Plants) -> Decisions:
    sold: dict[Facility, float] = defaultdict(float)
    for name, (plant, _) in built.supply.items():
        sold[plant] += problem.demand_kg_per_day[name]
    idle_eur = sum(total_eur(problem, use) for use in sunk.idle_plants(problem).values())
    cost_eur = sunk.fixed_eur(problem) - idle_eur + _deliveries_eur(problem, built)
    operations: dict[str, dict[str, Operation]] = {"central": {}, "onsite": {}}
    for facility, size in sorted(built.sizes.items()):
        if facility.kind != STATION:
            operation = _operation(problem, plants, facility, size, sold[facility])
            operations[facility.kind][facility.name] = operation
            cost_eur += operation.cost_eur
    delivered = {name: way for name, way in built.supply.items() if way[1] != "onsite"}
    return Decisions(
        operations["central"],
        operations["onsite"],
        {name: plant.name for name, (plant, _) in delivered.items()},
        float(cost_eur),
        bound_eur=-inf,
        timed_out=False,
        modes={name: mode for name, (_, mode) in delivered.items()},
        carriers={each.name: each.carrier for each in built.sizes if each.kind == "central"},
    )


def _deliveries_eur(problem: Problem, built: Built) -> float:
    plants, modes = zip(*built.supply.values(), strict=True)
    sites = problem.sites.index.get_indexer([plant.name for plant in plants])
    ways = {
        "site": np.where(np.equal(modes, "onsite"), ways_of.ON_SITE, sites),
        "station": problem.offtakers.index.get_indexer(list(built.supply)),
        "mode": modes,
    }
    return sum(
        float(np.sum(total_eur(problem, to) - sunk.saved_eur(problem, to, stations, sites)))
        for _, to, stations, sites in ways_of.deliveries(pd.DataFrame(ways), problem)
    )


def _operation(
    problem: Problem, plants: Plants, facility: Facility, size: float, kg_per_day: float
) -> Operation:
    """Return how a plant of this size best sells so much, at its whole yearly cost."""
    (kind, name, _), plant = facility, problem.plant_at(*facility)
    capacity = size / 1000 / problem.mw_per_kg_per_day if plant.electrolyses else size
    use = PlantUse(
        plant,
        capacity,
        connection_eur=coefficients.connection_eur(problem)[name] if kind == "central" else 0,
        blocks=problem.blocks.get((kind, name), ()),
    )
    kg_per_h, capital_eur = capacity / HOURS_PER_DAY, total_eur(problem, use)
    if not kg_per_day:
        return Operation(kg_per_h, np.zeros(len(problem.prices_eur_per_mwh)), capital_eur, slope=0)
    zone = (problem.sites if kind == "central" else problem.offtakers).at[name, "zone"]
    planner = plants.planner(zone, replace(plant, beside_mw=0))
    running = planner.operate(kg_per_day, Limits(kg_per_h, kg_per_h, 0))
    return replace(running, cost_eur=running.cost_eur - planner.capital_eur(kg_per_h) + capital_eur)
