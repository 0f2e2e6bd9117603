"""The business settings that the plans at hand leave without effect."""

from collections.abc import Iterator, Mapping
from typing import Any

from h2supply.appraisal import grants
from h2supply.appraisal.business import Case
from h2supply.config.appraisal import ALL_KINDS, Business


def unused_terms(case: Case) -> Iterator[str]:
    """Yield a warning for each of a business case's settings that changes none of its figures."""
    terms, parts = case.terms, [case, case.of_works] if case.of_works else [case]
    if terms.works_price_eur_per_kg is not None and not case.of_works:
        yield "business.works_price_eur_per_kg: not used, with no works beside stations."
    if terms.tariff_eur_per_kg is not None and not parts[-1].of_pipes:
        yield "business.tariff_eur_per_kg: not used, since the plan builds no shared pipe."
    if terms.grants_every_step and len(case.plans) == 1:
        yield "business.grants_every_step: not used, since one plan is no pathway."
    covered = (step for part in parts for step in grants.covered(part.steps, terms))
    built = {kind for step in covered for kind in step.added["kind"]}
    builder = "the plan" if len(case.plans) == 1 else "the pathway"
    if len(case.plans) > 1 and not terms.grants_every_step:
        builder = "grants_every_step is false, and the first step"
    for kind in terms.grants:
        if not built or kind not in (*built, ALL_KINDS):
            yield f"business.grants.{kind}: not used, since {builder} builds none."
    buys_stacks = any(
        plan.problem.supply.electrolyser.stack_eur_per_kw
        * use.technology.electrolyser_mw(use.added_kg_per_day)
        for part in parts
        for plan in part.plans
        for use in plan.uses.values()
    )
    if terms.stack_replacement and not buys_stacks:
        yield (
            "business.stack_replacement: not used, since no electrolyser is built whose stacks "
            "have a price."
        )
    if terms.debt and terms.debt.share == 0:
        yield "business.debt.rate, business.debt.term_years: not used, since its share is 0."
    elif terms.debt and not any(part.cash_flow["borrowed_eur"].any() for part in parts):
        yield "business.debt: not used, since nothing is built that grants do not pay for."


def unused_in_draws(terms: Business, of_study: Mapping[str, Any]) -> Iterator[str]:
    """Yield a warning for each setting that no draw reads, unless it is the study's own."""
    reasons = {
        "debt": "a draw's NPV is that of the project, before financing",
        "grants_every_step": "a draw is of one plan",
    }
    for key, value in terms.model_dump(mode="json", include=set(reasons)).items():
        if value and value != of_study.get(key):
            yield f"business.{key}: not used, since {reasons[key]}."
