"""Which results may be ranked: those that answer the same question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from h2supply.report.tabular.summary import WITHOUT_ROUNDS
from h2supply.supply.results import comparison
from h2supply.supply.results.result import Result

# Rivals supply the same stations, however those were chosen, each in its own way.
RIVALS_DIFFER_IN = (*comparison.WAYS_TO_SUPPLY, *comparison.CHOICE)


@dataclass(frozen=True)
class Ranking:
    best: Result
    rivals: list[Result]  # all that answer its question, itself too
    ties: list[Result]  # those that are not proven to cost more
    apart: dict[str, list[str]]  # the names of the others, by what differs


def rank(results: Sequence[Result], costs: Mapping[str, float] | None = None) -> Ranking:
    """Rank the largest group of results that answer the same question.

    If several groups are as large, the first is taken. `costs` are EUR/kg by name, in place of the
    results' own.
    """

    def cost(result: Result) -> float:
        return costs[result.name] if costs else result.cost_eur_per_kg

    groups: list[list[Result]] = []
    for result in results:
        same = (group for group in groups if not any(differences(result, each) for each in group))
        if group := next(same, None):
            group.append(result)
        else:
            groups.append([result])
    rivals = max(groups, key=len)
    least = min(map(cost, rivals)) + 1e-6
    best = next(result for result in rivals if cost(result) <= least)
    ties = [r for r in rivals if r is not best and cost(r) * (1 - (r.summary["gap"] or 0)) <= least]
    apart: dict[str, list[str]] = {}
    for result in (result for group in groups if group is not rivals for result in group):
        topics = dict.fromkeys(topic for rival in rivals for topic in differences(result, rival))
        apart.setdefault(" and ".join(topics), []).append(result.name)
    return Ranking(best, rivals, ties, apart)


def differences(one: Result, other: Result) -> list[str]:
    """Return, in words, the differences that keep two results from being ranked together."""
    return comparison.topics(one, other, RIVALS_DIFFER_IN)


def rank_scenarios(
    summary: pd.DataFrame, declared: Sequence[Result]
) -> tuple[Ranking, dict[str, float]]:
    """Return the ranking of a run's scenarios, and the cost in EUR/kg by which each is ranked.

    Once any is planned in rounds, only the costs at the prices that result are comparable.
    """
    rows = summary[summary["scenario"].isin([result.name for result in declared])]
    has_rounds = not rows["feedback"].isin(WITHOUT_ROUNDS).all()
    column = "cost_resulting_eur_per_kg" if has_rounds else "cost_eur_per_kg"
    costs = dict(zip(rows["scenario"], rows[column], strict=True))
    return rank(declared, costs), costs
