"""Applying a problem's cost terms to a plant or a delivery. All amounts are in EUR a year."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan

from h2supply.config.supply import Asset
from h2supply.supply.cost import planning, project, thesis
from h2supply.supply.cost.rules import Assets, Blocks, Costing, Holding, Term
from h2supply.supply.cost.uses import Amount, Delivery, Flows, PlantUse, Use
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.existing import Block
from h2supply.supply.data.problem import Problem

COSTINGS = {"planning": planning.COSTING, "thesis": thesis.COSTING, "project": project.COSTING}
TERMS = tuple(dict.fromkeys(term for costing in COSTINGS.values() for term in costing.terms))
COMPONENTS = {term.code: term.label for term in TERMS}


def costing_of(problem: Problem) -> Costing:
    return COSTINGS["project" if problem.is_project else problem.supply.costing]


def codes(problem: Problem) -> list[str]:
    """Return the codes of the cost components that this problem's plans have."""
    return [*dict.fromkeys(t.code for t in costing_of(problem).terms if t.applies(problem))]


def yearly_eur(problem: Problem, investment_eur: Amount, asset: Asset) -> Amount:
    """Return an investment's annuity and its O&M, in EUR a year."""
    return investment_eur * costing_of(problem).yearly_share(problem.wacc, asset)


def itemised(problem: Problem, use: Use) -> dict[str, Amount]:
    """Return what a plant or a delivery pays, in EUR a year, by the code of each cost term."""
    return {term.code: _amount(problem, term, use) for term in _paid(problem, use)}


def total_eur(problem: Problem, use: Use) -> Amount:
    return sum(itemised(problem, use).values())


def holdings(problem: Problem, use: Use) -> Iterator[tuple[str, Holding]]:
    """Yield the assets that a plant or a delivery needs, each with its cost term's code.

    The vintages of a plant's capacity are not among them.
    """
    for term in _paid(problem, use):
        if isinstance(term.rule, Assets):
            yield from ((term.code, each) for each in term.rule.held(problem, use))


def purchases(
    problem: Problem, use: PlantUse, kg_per_day: float
) -> Iterator[tuple[str, float, Asset]]:
    """Yield the code, the investment and the terms of each part of a vintage of this capacity."""
    for term in _paid(problem, use):
        if isinstance(term.rule, Blocks):
            for eur, asset in term.rule.buys(problem.supply, use.technology, kg_per_day):
                yield term.code, eur, asset


def investment_eur(problem: Problem, use: Use) -> Amount:
    """Return what it takes up front, in EUR, if nothing but a plant's own blocks stands already."""
    held_eur = sum(each.quantity * each.unit_eur for _, each in holdings(problem, use))
    if not isinstance(use, PlantUse):
        return held_eur
    return held_eur + sum(eur for _, eur, _ in purchases(problem, use, use.added_kg_per_day))


def vintage_eur(problem: Problem, plant: Technology, kg_per_day: Amount) -> Amount:
    """Return the EUR a year that a new vintage of this capacity costs for as long as it stands."""
    rules = (term.rule for term in costing_of(problem).terms)
    vintages = (rule for rule in rules if isinstance(rule, Blocks))
    return sum(_new_block_eur(problem, rule, plant, kg_per_day) for rule in vintages)


def block_eur(problem: Problem, plant: Technology, block: Block) -> dict[str, float]:
    """Return the EUR a year of each part of a vintage, by the field of `Block` that states it."""
    rules = (term.rule for term in costing_of(problem).terms)
    return {
        rule.stated_as: _block_eur(problem, rule, plant, block)
        for rule in rules
        if isinstance(rule, Blocks)
    }


def following_sales_eur(problem: Problem, use: Use) -> Amount:
    """Return the EUR a year that a plant or a delivery would not pay if it sold nothing.

    Its investments would stay. A project is taken to go on selling the same power.
    """
    idle: Use
    if isinstance(use, PlantUse):
        kept = Flows(export_eur=use.flows.export_eur, power_only_eur=use.flows.power_only_eur)
        sizes = {name: size for name, size in use.columns.items() if name == "connection_mw"}
        idle = replace(
            use, made_kg=0, price_weighted_kg=0, columns=sizes, contracts_gain_eur=0, flows=kept
        )
    else:
        idle = replace(use, kg_per_day=0 * use.kg_per_day)
    running = (term.rule for term in _paid(problem, use) if callable(term.rule))
    return sum(rule(problem, use) - rule(problem, idle) for rule in running)


def _paid(problem: Problem, use: Use) -> Iterator[Term]:
    payers = ["plant" if isinstance(use, PlantUse) else "pipe"]
    if isinstance(use, Delivery):
        payers = ["station", use.mode.way]
    terms = costing_of(problem).terms
    return (term for term in terms if term.paid_by in payers and term.applies(problem))


def _amount(problem: Problem, term: Term, use: Use) -> Amount:
    rule = term.rule
    if isinstance(rule, Assets):
        held = rule.held(problem, use)
        return sum(yearly_eur(problem, each.quantity * each.unit_eur, each.terms) for each in held)
    if isinstance(rule, Blocks):
        assert isinstance(use, PlantUse)
        standing_eur = sum(_block_eur(problem, rule, use.technology, each) for each in use.blocks)
        return _new_block_eur(problem, rule, use.technology, use.added_kg_per_day) + standing_eur
    return rule(problem, use)


def _block_eur(problem: Problem, rule: Blocks, plant: Technology, block: Block) -> float:
    if not isnan(stated_eur := getattr(block, rule.stated_as)):
        return float(stated_eur)
    return float(_new_block_eur(problem, rule, plant, block.capacity_kg_per_day))


def _new_block_eur(problem: Problem, rule: Blocks, plant: Technology, kg_per_day: Amount) -> Amount:
    parts = rule.buys(problem.supply, plant, kg_per_day)
    return sum(yearly_eur(problem, eur, asset) for eur, asset in parts)
