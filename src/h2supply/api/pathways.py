"""A myopic pathway on the caller's own tables: each year planned from what the one before left."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.api.arguments import Configs, placed
from h2supply.api.plans import SupplyPlan, warn_of_emissions
from h2supply.api.questions import Questions, answered, recorded
from h2supply.api.requests import requested
from h2supply.config.pathway import step_name
from h2supply.config.settings import Settings
from h2supply.config.stated import flattened
from h2supply.errors import InputError
from h2supply.process import in_turn, without_repeats
from h2supply.report.tabular.build_out import pathway_table
from h2supply.supply.results.formats import PLAN_FILES
from h2supply.supply.results.output import write_plan

_TABLE = "pathway.csv"


@dataclass(frozen=True, repr=False)
class Pathway:
    """A myopic pathway, as `pathway` returns it.

    Attributes
    ----------
    table
        A DataFrame of each year's LCOH, demand, MW and investment.
    plans
        Each year's `SupplyPlan`, by year.
    folder
        Where its files are. `business_case` and `write_report` take this.
    """

    folder: Path

    @cached_property
    def table(self) -> pd.DataFrame:
        """The table of pathway.csv, by year."""
        return files.read_csv(self.folder / _TABLE).set_index("year")

    @cached_property
    def plans(self) -> dict[int, SupplyPlan]:
        """The plan of each year."""
        plans = {year: SupplyPlan(self.folder / step_name(year)) for year in self.table.index}
        for plan in plans.values():
            vars(plan)["_whole"] = self  # whose folder may live only as long as that does
        return plans

    def __repr__(self) -> str:
        columns = ["cost_eur_per_kg", "demand_t_per_year", "stations", "added_mw", "investment_eur"]
        return str(self.table[columns].round(2).to_string())


@in_turn()
def pathway(
    years: Mapping[int, Mapping[str, Any]] | None = None,
    *,
    config: Configs = None,
    out: files.PathLike | None = None,
    **arguments: Any,
) -> Pathway:
    """Plan one year after the other, each from what the one before left, without looking ahead.

    Parameters
    ----------
    years
        The settings that differ in each year, such as `{2030: {"demand.scale": 0.5}, 2035: {}}`. By
        default they are those under `pathway` in the configuration.
    config
        One or more YAML files of settings, which are laid over the defaults in order.
    out
        A folder for the results, which gets a folder for each year.
    **arguments
        The tables and the settings, as `solve` takes them.
    """
    if years is not None:
        arguments |= {
            "pathway": {str(year): dict(each) for year, each in years.items()},
            "replace": "pathway",
        }
    with requested(arguments, config, is_pathway=True) as request, without_repeats():
        if request.settings.foresight:
            raise InputError(
                "A myopic pathway has no foresight. For futures and until, call solve."
            )
        if not (steps := request.settings.pathway):
            raise InputError("years: give at least one, or set `pathway` in the configuration.")
        names = [f"{step_name(year)}/{name}" for year in steps for name in PLAN_FILES]
        request.require_writable(out, [_TABLE, *names])
        settings: dict[int, Settings] = {}
        for year, changes in steps.items():
            own = {"supply.year": year} | ({"supply.existing": None} if settings else {})
            settings[year] = request.step(own | changes, f"pathway {year}")
            request.warn_of_unused(settings[year], flattened(changes))
            if len(settings) > 1 and settings[year].supply.existing:
                raise InputError(
                    f"pathway {year}: supply.existing: a later year starts from what the one "
                    "before it left. Name existing plants for the first year."
                )
        found, questions = placed(Pathway, out), Questions(request.inputs, request.hook)
        with files.staged(found.folder, last=_TABLE) as scratch:
            plans: list[SupplyPlan] = []
            for year, step in settings.items():
                question, result = questions.of(step), SupplyPlan(scratch / step_name(year))
                plan = answered(question.asked(step, plans[-1] if plans else None), step.solver)
                stated = recorded(step, plan, is_step=True)
                write_plan(plan, result.folder, stated, question.inputs, zones=question.zones(plan))
                warn_of_emissions(result)
                plans.append(result)
            files.write_csv(pathway_table(plans), scratch / _TABLE)
    return found
