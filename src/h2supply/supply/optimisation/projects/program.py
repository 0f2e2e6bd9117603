"""One project's site model at its true size, with any limits on it, ready to solve."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from math import ceil, inf
from typing import TYPE_CHECKING

import numpy as np

from h2supply.config.common import Solver
from h2supply.config.limits import Limit
from h2supply.errors import InfeasibleError
from h2supply.model.rules import OperatingRules
from h2supply.model.site import add_site, running_costs
from h2supply.solving import solver
from h2supply.solving.deadline import Deadline
from h2supply.solving.editable import EditableProgram, UnboundedError
from h2supply.supply.cost.terms import investment_eur, total_eur
from h2supply.supply.cost.uses import PlantUse
from h2supply.supply.data.problem import Problem
from h2supply.supply.optimisation.projects import site_data
from h2supply.supply.solution import emissions

if TYPE_CHECKING:
    from linopy import LinearExpression, Variable

    from h2supply.solving.benders import SizesApart

Line = tuple[float, float]  # an intercept and a slope

_NAME = "site"
_MARGIN = 3e-7  # of a limit, which keeps a solver's rounding within it
_LONG_H = 1500  # Beyond this, the sizes are solved apart from the hours.
_APART_SHARE = 0.4  # of the gap asked for, which that may leave
_ROUGH_GAP = 0.004
_SAMPLED_DAYS, _OF_DAYS = 3, 24  # so many of each so many give the first sizes
UNMET_EUR_PER_KG = 50  # keeps a part of the problem feasible. A plan must meet all demand.


@dataclass(frozen=True, eq=False)
class Solved:
    """A solution of the site model, with its true yearly cost, and a bound on the chord."""

    values: np.ndarray  # by label
    capacity_mw: float
    cost_eur: float
    on_chord_eur: float
    gaining: Collection[int]  # the years in which cheap PPAs may earn
    is_within_budget: bool = True

    def of(self, variable: Variable) -> np.ndarray:
        return np.asarray(self.values[variable.labels.to_numpy()])


class ProjectProgram:
    """The linear program of one works. `limits` are those that count no other works."""

    @solver.by_label()
    def __init__(
        self,
        problem: Problem,
        works: str,
        rules: OperatingRules,
        kg_per_day: float,
        settings: Solver,
        limits: Mapping[str, Limit] | None = None,
    ) -> None:
        self.problem, self.works, self.limits = problem, works, dict(limits or {})
        self._plant = problem.plant_at("onsite", works, "gas")
        model = solver.new_model()
        self.capacity = model.add_variables(0, name="capacity_mw")
        throughput = model.add_variables(kg_per_day, kg_per_day, name="throughput_kg_per_day")
        self.site = add_site(model, _NAME, rules, 1 * throughput, self.capacity)
        for name, limit in self.limits.items():
            model.add_constraints(self._counted(limit) <= 0, name=f"limit {name}")
        self.program = EditableProgram(model, settings, f"Planning {works}")
        self.offset_eur = 0.0  # The gap is a share of the cost less this.
        self._settings, self._gap = settings, _APART_SHARE * settings.gap
        self._apart = self._sizes_apart() if len(rules.periods) > _LONG_H else None
        self.costs = running_costs(self.site, site_data.prices_of(problem, works, rules))
        for name, eur in self.costs.items():
            self.program.set_cost(self.site[name], eur)

    def capital_eur(self, mw: float) -> float:
        """Return the yearly costs that follow from the electrolyser's size. They are concave."""
        return float(total_eur(self.problem, self._electrolyser(mw)))

    def ways_to_gain(self) -> Iterator[Collection[int]]:
        """Yield each set of years in which cheap PPAs might earn.

        They earn nothing in a year in which the site's generators make more than it uses, and no
        linear program can hold both cases.
        """
        rule = self.site.rules.matching
        years = list(rule.gain_eur_per_mw.index) if rule and rule.counts_gain else []
        choices = (True, False) if self.site.rules.options.generators else (True,)
        for gains in product(choices, repeat=len(years)):
            yield [year for year, does in zip(years, gains, strict=True) if does]

    def solve(
        self,
        between_mw: tuple[float, float],
        gaining: Collection[int],
        deadline: Deadline,
        chord_mw: tuple[float, float] | None = None,
        enough_eur: float = inf,
        like: Solved | None = None,
        is_exact: bool = False,
    ) -> Solved:
        """Solve it for an electrolyser between two sizes, with its capital on their chord.

        That gives a lower bound for those sizes, unless another chord is asked for. On a long
        horizon it stops at a bound of `enough_eur`, and keeps the sizes of a solution that it is
        to be `like`, if they are feasible. It leaves a small gap there, unless it `is_exact`.
        """
        program = self.program
        (fixed_eur, eur_per_mw), invested = self._on_chord(between_mw, gaining, chord_mw)
        if is_exact or not self._apart:
            found = program.solve(deadline)
        elif like:
            found = self._apart.without_slack(like.values[self._held], deadline)
        else:
            offset_eur = fixed_eur - self.offset_eur
            gap = max(self._gap, _ROUGH_GAP) if chord_mw else self._gap  # That gives no bound.
            found = self._apart.solve(deadline, gap, offset_eur, enough_eur - fixed_eur)
        values = found.values
        mw = float(np.clip(values[self.capacity.labels.item()], *between_mw))
        cost_eur = found.cost - eur_per_mw * mw + self.capital_eur(mw)
        unforeseen_eur = self._invested_eur(mw) - invested[0] - invested[1] * mw
        is_within = all(
            values[self._sizes] @ self._investments + self._invested_eur(mw) <= limit.at_most
            for limit in self.limits.values()
            if limit.of == "investment_eur" and limit.at_most is not None and unforeseen_eur > 0
        )
        return Solved(values, mw, cost_eur, found.bound + fixed_eur, gaining, is_within)

    @property
    def is_long(self) -> bool:
        return self._apart is not None

    def known_bound_eur(self, between_mw: tuple[float, float], gaining: Collection[int]) -> float:
        """Return the bound for these sizes that earlier solves of a long horizon give."""
        if not self._apart:
            return -inf
        (fixed_eur, _), _ = self._on_chord(between_mw, gaining)
        return self._apart.known_bound() + fixed_eur

    def start_from_sample(
        self,
        between_mw: tuple[float, float],
        chord_mw: tuple[float, float],
        deadline: Deadline,
    ) -> None:
        """On a long horizon, take the first sizes from a plan for some of its days."""
        if not self._apart or len(self.site.rules.periods) < 3 * _LONG_H:
            return
        days = np.arange(len(self.problem.factors))
        every = _OF_DAYS * ceil(len(days) / 366)
        sample = site_data.on_days(self.problem, days % every < _SAMPLED_DAYS)
        rules, kg_per_day = site_data.rules_of(sample, self.works), sample.demand_kg_per_day
        short = ProjectProgram(sample, self.works, rules, kg_per_day[self.works], self._settings)
        with suppress(InfeasibleError, UnboundedError):
            self._apart.start_from(
                short.solve(between_mw, (), deadline, chord_mw).values[short._held]
            )

    def _on_chord(
        self,
        between_mw: tuple[float, float],
        gaining: Collection[int],
        chord_mw: tuple[float, float] | None = None,
    ) -> tuple[Line, Line]:
        """Set the program up, and return the chords of the yearly capital and of the investment."""
        low, high = chord_mw or between_mw
        capital = _chord(self.capital_eur(low), self.capital_eur(high), low, high)
        invested = _chord(self._invested_eur(low), self._invested_eur(high), low, high)
        self.program.set_bounds(self.capacity, *between_mw)
        self.program.set_cost(self.capacity, capital[1])
        self.allow_gain(gaining)
        for name, limit in self.limits.items():
            self._set_limit(f"limit {name}", limit, *invested)
        return capital, invested

    @property
    def _held(self) -> np.ndarray:
        """The labels of every size: the tank's first, and the electrolyser's and the PPAs' last."""
        ppas = self.site["ppa_mw"].labels.to_numpy() if "ppa_mw" in self.site else ()
        return np.array([*self._sizes, self.capacity.labels.item(), *ppas], int)

    def _sizes_apart(self) -> SizesApart:
        from h2supply.solving.benders import SizesApart  # which imports scipy

        problem, daily_kg = self.problem, self.problem.demand_kg_per_day[self.works]
        typical = np.full(len(self._held), 1.2 * daily_kg * problem.mw_per_kg_per_day)
        if "tank_kg" in self.site:
            typical[0] = 2 * daily_kg
        unmet = self.site["unmet_kg"].labels.to_numpy()
        return SizesApart(
            self.program, self._held, typical, unmet, UNMET_EUR_PER_KG / problem.years
        )

    @property
    def _sizes(self) -> list[int]:
        names = site_data.size_columns(self.problem)
        return [self.site[name].labels.item() for name in names if name in self.site]

    @property
    def _investments(self) -> list[float]:
        """The EUR that one unit of each of those sizes takes."""
        columns = site_data.size_columns(self.problem).values()
        uses = (PlantUse(self._plant, columns={column: 1}) for column in columns)
        return [investment_eur(self.problem, use) for use in uses]

    def _electrolyser(self, mw: float) -> PlantUse:
        blocks = self.problem.blocks.get(("onsite", self.works), ())
        return PlantUse(self._plant, mw / self.problem.mw_per_kg_per_day, blocks=blocks)

    def _invested_eur(self, mw: float) -> float:
        return float(investment_eur(self.problem, self._electrolyser(mw)))

    def _counted(self, limit: Limit) -> LinearExpression:
        """Return a limit's sum. In a budget, the capacity's coefficient is set for each solve."""
        problem, counted = self.problem, 1 * self.capacity
        if limit.of == "investment_eur":
            sizes = zip(site_data.size_columns(problem), self._investments, strict=True)
            return sum((eur * self.site[name] for name, eur in sizes), start=counted)
        if limit.of == "co2e_t_per_year":
            place = problem.offtakers.loc[[self.works]]
            g_per_mj = emissions.grid_factors_at(problem, place)["g_per_mj"].item()
            t_per_mwh = g_per_mj * emissions.MJ_PER_KWH / 1000
            return self.site["import_mw"].sum() * (t_per_mwh / problem.years)
        return counted

    def _set_limit(self, row: str, limit: Limit, fixed_eur: float, eur_per_mw: float) -> None:
        most = inf if limit.at_most is None else limit.at_most
        if limit.of == "electrolyser_mw":
            self.program.set_row(row, limit.at_least or 0, most)
        elif limit.of == "investment_eur":
            self.program.set_coefficient(row, self.capacity, eur_per_mw)
            self.program.set_row(row, -inf, most * (1 - _MARGIN) - fixed_eur)
        else:
            self.program.set_row(row, -inf, most * (1 - _MARGIN))

    def allow_gain(self, gaining: Collection[int]) -> None:
        """Let cheap PPAs earn in these years, in which the site must use all that it generates."""
        if "ppa_earning_mw" not in self.site:
            return
        earning = self.site["ppa_earning_mw"]
        years = earning.indexes["year"]
        most = np.where(years.isin(gaining), inf, 0.0)
        self.program.set_bounds(earning, 0, np.broadcast_to(most[:, None], earning.shape))
        for year, end in zip(years, np.where(most, 0.0, inf), strict=True):
            self.program.set_row(f"{_NAME}_earning_within_use_{year}", -inf, end)


def _chord(at_low: float, at_high: float, low: float, high: float) -> Line:
    """Return the intercept and the slope of the line through two points."""
    slope = (at_high - at_low) / (high - low) if high > low * (1 + 1e-9) else 0.0
    return at_low - slope * low, slope
