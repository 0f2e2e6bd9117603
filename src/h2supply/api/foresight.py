"""A build-out with foresight, as `solve` plans and returns it."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from h2supply import files, provenance
from h2supply.api.arguments import figure_of, placed
from h2supply.api.plans import SupplyPlan, warn_of_emissions
from h2supply.api.questions import Questions, recorded
from h2supply.api.requests import Request
from h2supply.config.futures import Futures, Key, checked_futures, pathway_rows
from h2supply.errors import InputError, listing, suggestion
from h2supply.process import without_repeats
from h2supply.readers.chain.futures import read_futures
from h2supply.report.pages import foresight_words
from h2supply.supply.foresight.solve import Planning
from h2supply.supply.foresight.study import Study
from h2supply.supply.results.foresight import FILES, StoredBuildOut, step_folders, write_build_out
from h2supply.supply.results.formats import PLAN_FILES
from h2supply.supply.results.output import write_plan
from h2supply.supply.solution.plan import Plan

logger = logging.getLogger(__name__)


@dataclass(frozen=True, repr=False)
class BuildOut(StoredBuildOut):
    """A build-out with foresight. Get one from `solve` with `until`, or from `load`.

    Attributes
    ----------
    summary
        foresight.json, whose figures are also attributes, like `expected_present_eur`, `bound_eur`,
        `gap`, `knowing_present_eur` and `myopic_present_eur`.
    steps
        A DataFrame of each future and year, with its cost, its sales and its investment.
    built
        A DataFrame of the plants and stations that each step adds or enlarges.
    """

    def __getattr__(self, name: str) -> Any:
        return figure_of(self, name)

    def plan(self, future: str, year: int) -> SupplyPlan:
        """Return the plan of one step.

        Parameters
        ----------
        future
            The name of a future.
        year
            The year of one of its steps.
        """
        futures, years = self.summary["futures"], self.summary["years"]
        if future not in futures:
            raise InputError(f"There is no future '{future}'. {suggestion(future, futures)}")
        if year not in years:
            raise InputError(f"There is no step in {year}, but only in {listing(years, 12)}.")
        if (result := self.results.get((future, year))) is None:
            raise InputError(f"In {future}, nothing has been built by {year}, so there is no plan.")
        plan = SupplyPlan(result.folder, result.label)
        vars(plan)["_whole"] = self  # whose folder may live only as long as that does
        return plan

    def __repr__(self) -> str:
        return foresight_words.description(self)

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"


def with_foresight(request: Request, out: files.PathLike | None) -> BuildOut:
    """Plan the request's build-out, write its files, and return them."""
    if request.hook:
        raise InputError("extra_functionality cannot be planned with foresight. Leave it out.")
    with without_repeats():
        futures, questions = _futures(request), Questions(request.inputs)
        of_steps = [
            str(place / name) for place in step_folders(futures.settings) for name in PLAN_FILES
        ]
        request.require_writable(out, [*FILES, *of_steps])
        for key, settings in futures.settings.items():
            request.warn_of_unused(settings, futures.changes[key])
        study = Study.of(futures, lambda key, settings: questions.of(settings).asked(settings))
        found = Planning(study, request.settings.solver).solved()

        def write_step(key: Key, plan: Plan, folder: Path) -> None:
            settings, question = futures.settings[key], questions.of(futures.settings[key])
            stated = recorded(settings, plan, is_step=True)
            write_plan(plan, folder, stated, question.inputs, zones=question.zones(plan))

        result, table = placed(BuildOut, out), request.settings.foresight
        inputs = {"futures": [table.futures]} if table and table.futures else {}
        write_build_out(found, result.folder, write_step, provenance.record({}, inputs))
        for step in result.results.values():
            warn_of_emissions(step)
    return result


def _futures(request: Request) -> Futures:
    run = request.settings
    assert run.foresight
    if path := run.foresight.futures:
        if run.pathway:
            logger.warning(f"pathway: ignored, since {path} gives the futures.")
        return checked_futures(
            read_futures(path, run.reading), run.foresight.until, request.step, path
        )
    if not run.pathway:
        raise InputError("until: needs a table of futures, or else the years of a `pathway`.")
    return checked_futures(pathway_rows(run.pathway), run.foresight.until, request.step, "pathway")
