"""Whether a plan pays, and how sure that is."""

from __future__ import annotations

import logging
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from h2supply import files
from h2supply.api.arguments import (
    Configs,
    Table,
    figure_of,
    placed,
    require_writable,
    scratch,
    settings_beside,
)
from h2supply.api.plans import load, warn_of_emissions
from h2supply.api.reports import require_spared, steps_of_run, write_both
from h2supply.appraisal import business, findings, futures
from h2supply.appraisal.batches import run_study, usable_cores
from h2supply.appraisal.draws import Study
from h2supply.appraisal.idle import unused_in_draws, unused_terms
from h2supply.appraisal.inherited import settings_of_build_out, settings_of_study
from h2supply.appraisal.stored import StoredCase, StoredStudy
from h2supply.config.appraisal import Business, Uncertainty
from h2supply.config.base import as_list
from h2supply.errors import InputError
from h2supply.process import in_turn
from h2supply.provenance import checksums
from h2supply.report.charts import appraisal as charts
from h2supply.report.charts.futures import cash_flows
from h2supply.report.pages import foresight, foresight_words
from h2supply.report.pages.appraisal import PATHWAY, Appraisals, how_sure, verdict
from h2supply.supply.results.archive import read_plan
from h2supply.supply.results.foresight import StoredBuildOut
from h2supply.supply.results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

logger = logging.getLogger(__name__)

Given = Result | files.PathLike


class BusinessCase(StoredCase):
    """The business case of a plan, as `business_case` returns it.

    Attributes
    ----------
    summary
        business.json, whose figures are also attributes, like `npv_eur`, `irr`,
        `break_even_eur_per_kg`, `required_premium_eur_per_kg`, `required_grant_eur`, and with debt
        `equity_irr` and `min_dscr`.
    cash_flow
        A DataFrame of real EUR by year.
    """

    def __getattr__(self, name: str) -> Any:
        return figure_of(self, name)

    def chart(self) -> Figure:
        """Draw the cash flow."""
        return charts.cash_flow(self)

    def __repr__(self) -> str:
        works = ["", "The works:", *verdict(self.of_works)] if self.of_works else []
        pipes = ["", "The shared pipes:", *verdict(self.of_pipes)] if self.of_pipes else []
        invested = sum(self.summary["investment_eur"].values()) / 1e6
        lead = f"It takes {invested:,.1f} M EUR at the start"
        if later := sum(self.summary["later_investment_eur"].values()) / 1e6:
            lead += f", and {later:,.1f} M later"
        return "\n".join([f"{lead}.", *verdict(self), *works, *pipes])


class FuturesCase(futures.StoredFuturesCase):
    """The business case of a build-out with foresight, as `business_case` returns it.

    Attributes
    ----------
    summary
        business.json, whose figures are also attributes, like `expected_npv_eur`,
        `break_even_eur_per_kg` and `expected_present_support_eur`.
    cash_flow
        A DataFrame of real EUR by future and calendar year.
    support
        A DataFrame of the support needed, by future and calendar year.
    station_support
        The same for each station in each step.
    ranking
        A DataFrame of the stations, from the least expected support to the most.
    """

    def __getattr__(self, name: str) -> Any:
        return figure_of(self, name)

    def chart(self) -> Figure:
        """Draw each future's discounted cash flow."""
        return cash_flows(self)

    def __repr__(self) -> str:
        return "\n".join(foresight_words.pays(self))


class UncertaintyStudy(StoredStudy):
    """The Monte Carlo draws of a plan and their findings, as `uncertainty` returns them.

    Attributes
    ----------
    draws
        A DataFrame of each draw's values, its `plan_eur_per_kg` and its `best_eur_per_kg`.
    drivers
        A DataFrame of how much each range moves the cost.
    plants
        A DataFrame of how often a draw's best plan has a plant near each of the plan's.
    summary
        uncertainty.json, with the percentiles.
    """

    def chart(self) -> Figure:
        """Draw the spread of the LCOH, and of any NPV."""
        return charts.spread(self)

    def tornado(self, measure: str = "plan_eur_per_kg") -> Figure | None:
        """Draw what drives a result.

        Parameters
        ----------
        measure
            `plan_eur_per_kg` or `npv_eur`.
        """
        return charts.drivers(self, measure)

    def __repr__(self) -> str:
        return "\n".join(how_sure(self))


@in_turn()
def business_case(
    plan: Any,
    price: float | None = None,
    *,
    config: Configs = None,
    out: files.PathLike | None = None,
    **settings: Any,
) -> Any:
    """Work out a plan's cash flow, with its NPV, its IRR and the price at which it breaks even.

    It also gives the premium, or the grant, that makes the NPV zero at the selling price. With
    `debt`, it gives the equity's IRR and the lowest debt service cover ratio.

    It returns a `BusinessCase`, or for a build-out with foresight a `FuturesCase`.

    What is not given is as in the study that the plan comes from, if the workflow made it.

    Parameters
    ----------
    plan
        A plan, a pathway or a build-out, or its folder. A myopic pathway may also be a list of its
        years' plans.
    price
        What its hydrogen sells for, in EUR per kg without VAT.
    config
        One or more YAML files of settings, which are laid over the defaults in order.
    out
        A folder for the results, which also gets a report and a workbook.
    **settings
        Keys under `business`, or that section itself: such as `grants`, `premium_years`,
        `tax_rate`, `construction_years`, `residual_value`, `stack_replacement`, `inflation`, and
        `debt` with its `share`, `rate` and `term_years`.
    """
    plan = plan if isinstance(plan, Result) else getattr(plan, "folder", plan)
    build_out = None
    if isinstance(plan, str | os.PathLike) and StoredBuildOut.is_in(plan):
        build_out = StoredBuildOut(Path(plan).absolute())
    results = list(build_out.results.values()) if build_out else _steps(plan)
    settings, flags = _under("business", Business, settings), {"business.price_eur_per_kg": price}
    read, inherited = ("business.", "uncertainty."), settings_of_study(results[-1])
    if build_out:
        inherited = settings_of_build_out(build_out)
    terms = settings_beside(results[-1], config, settings, flags, read, inherited).business
    if terms.price_eur_per_kg is None:
        raise InputError("Give a price, or set business.price_eur_per_kg.")
    if out is not None:
        names = futures.FILES if build_out else business.FILES
        require_writable(Path(out), names, as_list(config or []), "out")
        require_spared(results, Path(out, "report.html"))
    warn_of_emissions(results[-1])
    if build_out:
        futures.write_futures_case(build_out, terms, (found := placed(FuturesCase, out)).folder)
        if out is not None:
            foresight.write_report(build_out, found.folder / "report.html", found)
        return found
    worked_out = business.Case([*map(read_plan, results)], terms)
    for warning in unused_terms(worked_out):
        logger.warning(warning)
    case = placed(BusinessCase, out)
    business.write_case(worked_out, results, case.folder)
    if out is not None:
        name = results[0].name if len(results) == 1 else PATHWAY
        write_both(results[-1:], case.folder / "report.html", Appraisals({name: case}, {}), results)
    return case


@in_turn()
def uncertainty(
    plan: Given,
    *,
    prices: Table = None,
    price: float | None = None,
    gap: float | None = None,
    cores: int | None = None,
    config: Configs = None,
    out: files.PathLike | None = None,
    **settings: Any,
) -> UncertaintyStudy:
    """Cost a plan in Monte Carlo draws of what is not known, each beside the best plan for it.

    Parameters
    ----------
    plan
        A plan, or its folder.
    prices
        Tables of EUR/MWh by hour and zone that are equally likely. By default, the plan's own.
    price
        What its hydrogen sells for, in EUR per kg. With it, each draw has an NPV.
    gap
        The share of the cost within which each draw's best plan is proven.
    cores
        How many processes draw at once.
    config
        One or more YAML files of settings, which are laid over the defaults in order.
    out
        A folder for the results, a report and a workbook. It keeps the finished batches of a run
        that is stopped.
    **settings
        Keys under `uncertainty`, such as `draws` and `ranges`, or whole sections.
    """
    result = plan if isinstance(plan, Result) else load(plan)
    business.require_appraisable(result)
    if cores is not None and cores < 1:
        raise InputError(f"cores: must be at least 1, not {cores}.")
    settings = _under("uncertainty", Uncertainty, settings)
    flags: dict[str, Any] = {"business.price_eur_per_kg": price, "solver.gap": gap}
    with scratch() as tables:
        flags["uncertainty.prices"] = tables.files("prices", prices) or None
        read = ("uncertainty.", "business.", "solver.", "reading.")
        inherited = settings_of_study(result)
        used = settings_beside(result, config, settings, flags, read, inherited)
        for warning in unused_in_draws(used.business, inherited.get("business") or {}):
            logger.warning(warning)
        study = Study(result, used)
        study.require_possible()
        if out is not None:
            inputs = [*study.price_files.values(), *as_list(config or [])]
            require_writable(Path(out), findings.FILES, inputs, "out", checksums(result.summary))
            require_spared([result], Path(out, "report.html"), inputs)
        warn_of_emissions(result)
        found = placed(UncertaintyStudy, out)
        run_study(study, found.folder, cores or usable_cores())
    if out is not None:
        write_both([result], found.folder / "report.html", Appraisals({}, {result.name: found}))
    return found


def _under(
    section: str, schema: type[Business | Uncertainty], keywords: dict[str, Any]
) -> dict[str, Any]:
    """Return the keywords, with those that are keys of this section written as dotted paths."""
    own = schema.model_fields
    return {f"{section}.{key}" if key in own else key: value for key, value in keywords.items()}


def _steps(plan: Given | Sequence[Given]) -> list[Result]:
    given: Sequence[Any] = plan if isinstance(plan, list | tuple) else [plan]
    if isinstance(plan, str | Path):
        given = steps_of_run(Path(plan).absolute()) or given
    results = [each if isinstance(each, Result) else load(each) for each in given]
    for result in results:
        business.require_appraisable(result)
    years = [result.summary["settings"]["supply"].get("year") for result in results]
    if len(years) != 1 and (not years or None in years or years != sorted(set(years))):
        raise InputError("The plans of a pathway need rising years. Solve each with supply.year.")
    return results
