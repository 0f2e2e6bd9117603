"""Draws of what is not known, and in each the plan as built beside the best plan."""

import gc
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import nan
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.appraisal.business import Case
from h2supply.appraisal.stored import NEAR_KM
from h2supply.config.appraisal import Business, Uncertainty
from h2supply.config.ranges import SALES, SELLING_PRICE, WORKS_PRICE, Range, Values, ranges_of
from h2supply.config.settings import Settings
from h2supply.config.supply import STEPS
from h2supply.errors import H2SupplyError, InputError
from h2supply.hooks import NamedHook
from h2supply.process import without_warnings
from h2supply.readers.timeseries.series import read_prices
from h2supply.solving.deadline import Deadline
from h2supply.supply.data.industry import UNLIMITED_MW
from h2supply.supply.data.problem import Problem
from h2supply.supply.evaluation import as_built, in_hours
from h2supply.supply.optimisation.rescheduling import rescheduled
from h2supply.supply.plant.planners import Plants
from h2supply.supply.plant.programs import Programs
from h2supply.supply.results.archive import read_for_new_plans, supply_of
from h2supply.supply.results.result import Result
from h2supply.supply.solution.plan import Plan
from h2supply.supply.solve import solve_supply

OWN_PRICES = "the plan's own"
TEXT = ("prices", "status", "kept")
_SIZING_RULES = (
    *("supply.station.min_kg_per_day", "supply.station.capacity_kg_per_day"),
    *("supply.onsite.buffer_days", "supply.pipeline.min_km"),
    *(f"supply.{carrier}.parked_trailers" for carrier in STEPS),
)


@dataclass(frozen=True, eq=False)
class Study:
    """An uncertainty study of one plan, by Monte Carlo draws.

    It reads the sections `uncertainty`, `business`, `solver` and `reading` of `settings`.
    """

    result: Result
    settings: Settings
    programs: Programs = field(default_factory=Programs)
    hook: NamedHook | None = None  # for each draw's best plan

    @cached_property
    def terms(self) -> Uncertainty:
        return self.settings.uncertainty or Uncertainty()

    @cached_property
    def business(self) -> Business:
        """The business settings. A selling price given only as a range is set to its likeliest."""
        terms, ranges = self.settings.business, self.terms.ranges or {}
        for key in (key for key in (SELLING_PRICE, WORKS_PRICE) if key in ranges):
            if getattr(terms, name := key.removeprefix("business.")) is None:
                terms = terms.model_copy(update={name: ranges[key][1]})
        if not self.result.of_works:
            if WORKS_PRICE in ranges:
                raise InputError(
                    f"uncertainty.ranges: {WORKS_PRICE}: no works stand beside stations."
                )
            terms = terms.model_copy(update={"works_price_eur_per_kg": None})
        return terms

    @cached_property
    def plan(self) -> Plan:
        return read_for_new_plans(self.result, self.hook)

    @cached_property
    def own(self) -> Values:
        finance = self.result.summary["settings"]["finance"]
        return Values(finance=finance, supply=supply_of(self.result))

    @cached_property
    def ranges(self) -> dict[str, Range]:
        has_stations, has_pipes = self.result.has_stations, bool(self.result.network)
        found = ranges_of(self.terms, self.own, self.business, has_stations, has_pipes)
        for key in (key for key in found if key.startswith("supply.price_factors.")):
            if (zone := key.split(".", 2)[2]) not in self.plan.problem.priced_zones:
                raise InputError(f"uncertainty.ranges: {key}: the plan has no zone {zone}.")
        return found

    @cached_property
    def price_files(self) -> dict[str, str]:
        """The paths of the price files, by the name that each has in the table of draws."""
        paths = self.terms.prices
        names = [Path(path).name for path in paths]
        return dict(zip(names if len(set(names)) == len(set(paths)) else paths, paths, strict=True))

    @cached_property
    def sample(self) -> pd.DataFrame:
        """The sampled inputs, with a row for each draw.

        They are a Latin hypercube over the triangular distributions and the price files.
        """
        from scipy.stats import qmc, triang  # which takes a third of a second

        terms = self.terms
        # Selling prices have a hypercube of their own, so that giving one changes no draw's cost.
        selling = [SELLING_PRICE, WORKS_PRICE]
        of_costs = [*(key for key in self.ranges if key not in selling), "prices"]
        shares: dict[str, np.ndarray] = {}
        for keys, seed in ((of_costs, terms.seed), (selling, [terms.seed, 1])):
            cube = qmc.LatinHypercube(len(keys), rng=seed).random(terms.draws)
            shares |= dict(zip(keys, cube.T, strict=True))
        table = pd.DataFrame(index=pd.RangeIndex(terms.draws, name="draw"))
        for key, (least, likeliest, most, _) in self.ranges.items():
            share, width = shares[key], most - least
            drawn = triang.ppf(share, (likeliest - least) / width, least, width) if width else least
            table[key] = drawn
        # As the table will have them, so that any draw can be solved again from it.
        table = table.map(lambda value: float(f"{value:.10g}"))
        names = np.array([*map(self._name_of, terms.prices)] or [OWN_PRICES])
        return table.assign(prices=names[(shares["prices"] * len(names)).astype(int)])

    def require_possible(self) -> None:
        """Raise now any error in the inputs that would make every draw fail."""
        for prices in self.price_files or [OWN_PRICES]:
            self.problem({key: each.likeliest for key, each in self.ranges.items()}, prices)

    def draws(self, numbers: Iterable[int]) -> Iterator[dict[str, Any]]:
        """Yield the row of draws.csv for each of these draws. No draw depends on another."""
        for number in numbers:
            row = self.sample.loc[number].to_dict()
            values = {key: row[key] for key in self.ranges}
            with without_warnings():
                found = self._draw(values, row["prices"])
            gc.collect()  # Planners and their programs refer to each other.
            yield {"draw": number} | row | found

    def as_built(self, values: Mapping[str, float], prices: str) -> dict[str, Any]:
        """Return the outcome of the plan as built, at these values and prices.

        It has `plan_eur_per_kg` and perhaps `npv_eur`, or else a `status` that says why not.
        """
        row: dict[str, Any] = {"status": "met", "unmet_kg": 0.0}
        wanted = values.get(SALES, 1)
        problem = self.problem({**values, SALES: min(wanted, 1)}, prices, is_built=True)
        if wanted > 1 + 1e-9:
            beyond_kg = (wanted - 1) * problem.yearly_kg * problem.years
            row = {"status": "sold out", "unmet_kg": beyond_kg}
        for part, tried in zip(self.plan.parts, problem.parts, strict=True):
            outcome = rescheduled(part, as_built(tried, part), self.settings.solver, self.programs)
            is_works, terms = part is self.plan.works, self.business
            prefix = "works_" if is_works else ""
            if not isinstance(outcome, Plan):
                row |= {"status": "unmet", "unmet_kg": row["unmet_kg"] + outcome["unmet_kg"].sum()}
                continue
            row[f"{prefix}plan_eur_per_kg"] = outcome.cost_eur_per_kg
            if is_works:
                price = values.get(WORKS_PRICE, terms.works_price_eur_per_kg)
            else:
                price = values.get(SELLING_PRICE, terms.price_eur_per_kg)
            if price is not None:
                case = Case([outcome], terms.model_copy(update={"price_eur_per_kg": price}))
                row[f"{prefix}npv_eur"] = case.npv_eur
        return row

    def problem(self, values: Mapping[str, float], prices: str, is_built: bool = False) -> Problem:
        """Return the supply problem at these values and prices.

        With `is_built`, what is built may keep its sizes and links, whatever the drawn limits.
        """
        drawn, own = self.own.at(values), self.plan.problem
        drawn = drawn.at(self._settings_as_built()) if is_built else drawn
        problem = replace(own, wacc=drawn.finance.wacc, supply=drawn.supply)
        hourly = self._prices[prices] * drawn.prices.scale
        return in_hours(problem, hourly, None, {}, drawn.demand.scale)

    @property
    def columns(self) -> list[str]:
        """The names of the columns that a draw's results add to those of the sample."""
        terms, own = self.business, ["plan_eur_per_kg", "best_eur_per_kg", "regret"]
        columns = list(own)
        if terms.price_eur_per_kg is not None:
            columns.append("npv_eur")
        if self.plan.works:
            columns += [f"works_{name}" for name in own]
            if terms.works_price_eur_per_kg is not None:
                columns.append("works_npv_eur")
        return [*columns, "best_gap", "status", "unmet_kg", "kept"]

    def _draw(self, values: Mapping[str, float], prices: str) -> dict[str, Any]:
        row: dict[str, Any] = dict.fromkeys(self.columns, nan)
        try:
            row |= self.as_built(values, prices)
            problem, solver = self.problem(values, prices), self.settings.solver
            known = Plants(problem, solver, Deadline.of(solver), self.programs)
            best = solve_supply(problem, solver, known)
        except H2SupplyError as error:
            return row | {"status": f"no plan: {error}"}
        for part in best.parts:
            is_works, least = part is best.works, part.cost_eur_per_kg
            prefix = "works_" if is_works else ""
            cost = row[f"{prefix}plan_eur_per_kg"]
            # A new plan is only within its gap, and the old one may be a plan for this draw too.
            meets_demand = is_works or row["status"] != "sold out"
            if meets_demand and part.bound_eur <= cost * part.problem.yearly_kg * (1 + 1e-6):
                least = min(least, cost)
            row |= {
                f"{prefix}best_eur_per_kg": least,
                f"{prefix}regret": (cost - least) / abs(least),
            }
        return row | {"best_gap": max(part.gap for part in best.parts), "kept": self._kept(best)}

    def _kept(self, best: Plan) -> str:
        """Return a letter for each plant of the plan: `y` if the best plan keeps it, or else `n`.

        A plant is kept if the best plan has one near it, and both are at sites or both are on site.
        """
        old, new = self.plan, best
        delivers = [
            np.array([plan.places[name][0] == "central" for name in plan.plants.index])
            for plan in (old, new)
        ]
        is_near = geo.distances_km(old.plants, new.plants).to_numpy() <= NEAR_KM
        return "".join(np.where((is_near & np.equal.outer(*delivers)).any(axis=1), "y", "n"))

    def _name_of(self, path: str) -> str:
        return next(name for name, own in self.price_files.items() if own == path)

    @cached_property
    def _prices(self) -> dict[str, pd.DataFrame]:
        """The hourly prices that can be drawn, by name, in EUR/MWh before any `price_factors`."""
        problem, reading = self.plan.problem, self.settings.reading
        factors = pd.Series(problem.supply.price_factors).reindex(
            problem.prices_eur_per_mwh.columns
        )
        own = problem.prices_eur_per_mwh / factors.astype(float).fillna(1).replace(0, 1)
        given = self.price_files.items()
        return {OWN_PRICES: own} | {
            n: read_prices(p, reading, problem.priced_zones) for n, p in given
        }

    def _settings_as_built(self) -> dict[str, float]:
        """Return the settings under which the plan as built is costed, by dotted path.

        They lift the limits on what is built, and keep the rules that sized it as they were.
        """
        contracts = self.own.supply.renewable.in_use
        kept = [
            *_SIZING_RULES,
            *(f"supply.renewable.contracts.{n}.max_mw_per_mw" for n in contracts),
        ]
        return {key: self.own.own(key) for key in kept} | {
            "supply.central.min_mw": 0,
            "supply.central.max_mw": UNLIMITED_MW,
            "supply.onsite.max_mw": UNLIMITED_MW,
            "supply.transport.max_driving_h": 1e6,
        }
