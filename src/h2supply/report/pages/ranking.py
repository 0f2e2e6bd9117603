"""Which results may be ranked: those that answer the same question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.config.stated import flattened
from h2supply.supply.results.result import Result

# Settings under `supply`. The first are ways to answer; files are told apart by their content.
_CHOICES = ("design", "carrier", "formulation", "storage.enabled", "pipeline.enabled")
_FILES = ("distances", "roads.file", "prices", "existing", "technology_data", "works", "sources")
_ROADS = ("roads", "distances")
_TOPICS = {
    "prices": ("price_factors",),
    "rules": (
        *("renewable.", "minimum_output", "central.min_", "central.max_"),
        *("onsite.min_", "onsite.max_"),
    ),
    "what stands already": ("year",),
    "distances": ("roads.",),
}


@dataclass(frozen=True)
class Ranking:
    best: Result
    rivals: list[Result]  # all that answer its question, itself too
    ties: list[Result]  # those that are not proven to cost more
    apart: dict[str, list[str]]  # the names of the others, by what differs


def rank(results: Sequence[Result], costs: Mapping[str, float] | None = None) -> Ranking:
    """Among the most that answer one question; the first such group, if several are as large.

    `costs` are EUR/kg by name, in place of the results' own.
    """

    def cost(result: Result) -> float:
        return costs[result.name] if costs else result.cost_eur_per_kg

    groups: list[list[_Question]] = []
    for question in map(_Question, results):
        same = (group for group in groups if not any(map(question.differences, group)))
        if group := next(same, None):
            group.append(question)
        else:
            groups.append([question])
    largest = max(groups, key=len)
    least = min(cost(question.result) for question in largest) + 1e-6
    rivals = [question.result for question in largest]
    best = next(result for result in rivals if cost(result) <= least)
    ties = [r for r in rivals if r is not best and cost(r) * (1 - (r.summary["gap"] or 0)) <= least]
    apart: dict[str, list[str]] = {}
    for question in (question for group in groups if group is not largest for question in group):
        topics = dict.fromkeys(topic for rival in largest for topic in question.differences(rival))
        apart.setdefault(" and ".join(topics), []).append(question.result.name)
    return Ranking(best, rivals, ties, apart)


def differences(one: Result, other: Result) -> list[str]:
    """In words, what keeps two results from being ranked."""
    return _Question(one).differences(_Question(other))


@dataclass(frozen=True)
class _Question:
    result: Result

    @cached_property
    def settings(self) -> dict[str, Any]:
        every = self.result.summary["settings"]
        supply = flattened(every["supply"]) | {"wacc": every["finance"]["wacc"]}
        unread = ("renewable.",) * (self.result.matching == "none") + ("emissions.",)
        return {
            key: value
            for key, value in supply.items()
            if key not in (*_CHOICES, *_FILES) and not key.startswith(unread)
            if not key.endswith(".availability") and (value or not key.endswith(".new"))
        } | {"renewable.matching": self.result.matching}

    def differences(self, other: "_Question") -> list[str]:
        found = {
            "demand": not self.result.served.equals(other.result.served)
            or self._reads_another(other, "profile"),
            "prices": self._reads_another(other, "prices") or self._pricing != other._pricing,
            "rules": self._sums("availability") != other._sums("availability"),
            "what stands already": self._reads_another(other, "existing"),
            "industry": any(self._sums(role) != other._sums(role) for role in ("works", "sources")),
            "sites decided on": self._decided != other._decided,
            "distances": any(self._sums(role) != other._sums(role) for role in _ROADS),
        }
        for key in self.settings.keys() & other.settings.keys():  # older results lack newer keys
            if self.settings[key] != other.settings[key]:
                found[next((t for t, keys in _TOPICS.items() if key.startswith(keys)), "costs")] = (
                    True
                )
        if found["demand"] and self._has_same_points(other):
            found |= {"demand": self._reads_another(other, "profile"), "stations": True}
        found["rules"] |= self._contracts != other._contracts
        if "decentralised" in (self._design, other._design):
            del found["distances"]
        return [topic for topic, differs in found.items() if differs]

    def _has_same_points(self, other: "_Question") -> bool:
        pair = self.result, other.result
        ours, theirs = (result.sales["demand_kg_per_day"].round(3) for result in pair)
        return not ours.empty and ours.equals(theirs)

    @cached_property
    def _decided(self) -> dict[str, float]:
        if not self.result.has_input("sites.csv"):
            return {}
        sites = files.read_csv(self.result.input("sites.csv"), ("name",)).set_index("name")
        return dict(sites.reindex(columns=["build_mw"]).query("build_mw > 0")["build_mw"].items())

    @property
    def _pricing(self) -> str:
        return str(self.result.summary["settings"].get("market", {}).get("pricing", "nodal"))

    @property
    def _design(self) -> str:
        return str(self.result.summary["settings"]["supply"]["design"])

    @property
    def _contracts(self) -> set[str]:
        return {key for key in self.settings if key.startswith("renewable.contracts.")}

    def _sums(self, role: str) -> list[str]:
        given = self.result.summary["inputs"].items()
        return [file["sha256"] for name, read in given if name.split()[0] == role for file in read]

    def _reads_another(self, other: "_Question", role: str) -> bool:
        """Other files may say the same, as a workbook and a CSV file do."""
        if self._sums(role) == other._sums(role):
            return False
        pair, name = (self.result, other.result), f"{role}.csv"
        if not all(result.has_input(name) for result in pair):
            return True
        ours, theirs = (files.read_csv(result.input(name)) for result in pair)
        both: pd.Index = ours.columns.intersection(theirs.columns)
        return not ours[both].equals(theirs[both])
