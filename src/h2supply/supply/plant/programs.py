"""The site model of a plant of one MW, which stands for plants of any size.

Building it takes longer than solving it, so one serves every zone and draw with the same rules.
"""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from h2supply.config.common import Solver
from h2supply.model.parts import Costs, Site
from h2supply.model.rules import OperatingRules
from h2supply.model.site import add_site, results
from h2supply.solving import solver
from h2supply.solving.deadline import NEVER, Deadline
from h2supply.solving.resolver import Amounts, ParametricProgram, Resolver

_KEPT = 8
_NOT_HASHABLE = ("needed", "matching", "settings")


class Programs:
    """A cache of the last few site models that were built."""

    def __init__(self) -> None:
        self._built: dict[Hashable, tuple[ParametricProgram, Site]] = {}

    def of(self, rules: OperatingRules) -> tuple[ParametricProgram, Site]:
        """Return the program for these rules, and its site.

        The program's parameter is the throughput, and it has no costs yet.
        """
        key = _key(rules)
        program, site = self._built.pop(key) if key in self._built else _built(rules)
        self._built = dict([*self._built.items(), (key, (program, site))][-_KEPT:])
        return program, replace(site, rules=rules)


class UnitSite:
    """Solves the site model of a plant of one MW at given costs, for one throughput at a time.

    `lower` and `upper` give its variables other bounds, by name.
    """

    def __init__(
        self,
        program: ParametricProgram,
        site: Site,
        costs: Costs,
        settings: Solver,
        label: str,
        lower: Mapping[str, Any] | None = None,
        upper: Mapping[str, Any] | None = None,
    ) -> None:
        def by_variable(by_name: Mapping[str, Any] | None) -> Amounts:
            return [(site[name], amount) for name, amount in (by_name or {}).items()]

        amounts = by_variable(costs), by_variable(lower), by_variable(upper)
        self._site = site
        self._resolver = Resolver(program, *amounts, settings, label, site.rules.period_h == 1)

    def solve(
        self, kg_per_day_per_mw: float, deadline: Deadline = NEVER
    ) -> tuple[float, float, dict[str, np.ndarray]]:
        """Return the least cost per MW, its slope in the throughput, and the site's results."""
        cost_eur, slope = self._resolver.solve(kg_per_day_per_mw, deadline)
        return cost_eur, slope, results(self._site, self._resolver.values)

    def reduced_cost(self, name: str) -> float:
        """Return what raising this variable's bound would have added to the last solve's cost."""
        return self._resolver.reduced_cost(self._site[name])


@solver.by_label()
def _built(rules: OperatingRules) -> tuple[ParametricProgram, Site]:
    model = solver.new_model()
    throughput = model.add_variables(name="throughput_kg_per_day")
    site = add_site(model, "plant", rules, 1 * throughput, capacity_mw=1.0)
    return ParametricProgram(model, throughput), site


def _key(rules: OperatingRules) -> Hashable:
    """Return a cache key of all that `add_site` reads of the rules, which omits the PPAs' cost."""
    plain = (value for name, value in vars(rules).items() if name not in _NOT_HASHABLE)
    own = rules.needed.tobytes(), repr(rules.settings), *plain
    if not (rule := rules.matching):
        return own
    tables = rule.is_dear, rule.availability, rule.max_mw_per_mw, rule.is_dear.index
    contents = (table.to_numpy().tobytes() for table in tables)
    return own, rule.kind, rule.counts_gain, tuple(rule.availability), *contents
