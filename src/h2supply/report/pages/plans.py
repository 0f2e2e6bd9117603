"""What a page says of any results, from their folders alone. A run's report adds its market."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.config.costing import is_planning_only
from h2supply.config.merge import lookup
from h2supply.config.stated import flattened
from h2supply.report.charts import costs, planning_charts
from h2supply.report.labels import label
from h2supply.report.mapping.web_map import Outlines, web_map, zones_of
from h2supply.report.pages import (
    appraisal,
    cautions,
    extensions,
    industry,
    limits,
    near_optimal,
    network,
    page,
    project,
    project_words,
    stations,
    words,
)
from h2supply.report.pages.appraisal import Appraisals
from h2supply.report.pages.borrowed import from_sweden
from h2supply.report.pages.places import without_numbers
from h2supply.report.pages.ranking import Ranking, rank
from h2supply.report.tabular import renewable
from h2supply.report.tabular.summary import mode_counts, plants_of
from h2supply.supply.cost.terms import COMPONENTS
from h2supply.supply.results.alternatives import StoredAlternatives
from h2supply.supply.results.result import Result

MAIN_SETTINGS = (
    "horizon.year",
    "finance.wacc",
    "supply.electrolyser.",
    "supply.central.min_mw",
    "supply.central.max_mw",
    "supply.onsite.max_mw",
    "supply.station.electricity_eur_per_kwh",
    "supply.transport.detour_factor",
    "solver.gap",
)
WORKS_SETTINGS = (
    *("finance.wacc", "supply.electrolyser.", "supply.central.grid_", "supply.storage.gas."),
    *("supply.renewable.matching", "solver.gap"),
)
NETWORK_SETTINGS = (
    *("supply.network.", "supply.pipeline.lifetime_years", "supply.pipeline.om_share"),
    "supply.central.min_mw",
)
_PART_LOAD = "supply.electrolyser.part_load"
PROJECT_SETTINGS = ("supply.generators.", "supply.battery.", "supply.reserves.")
# All that a plan of works alone can depend on.
_READ_FOR_WORKS = (
    *WORKS_SETTINGS,
    *PROJECT_SETTINGS,
    *("solver.", "reading.", "horizon.", "region.zone", "weather.", "series.", "market."),
    *("feedback.", "supply.costing", "supply.prices", "supply.price_factors", "supply.works"),
    *("supply.existing", "supply.year", "supply.technology_data", "supply.central.zones_"),
    *("supply.renewable.", "supply.emissions.grid_", "supply.emissions.zones_"),
    *("supply.emissions.limit_", "supply.limits.", "supply.extra_functionality"),
)
CHOICE_SETTINGS = tuple(
    f"demand.stations.choice.{key}" for key in ("reach_km", "access_", "unserved_", "max_kg_")
)


def write_page(
    results: Sequence[Result],
    path: files.PathLike,
    appraisals: Appraisals | None = None,
    steps: Sequence[Result] = (),
    alternatives: StoredAlternatives | None = None,
) -> None:
    """Write the report's page for any results.

    `steps` are the years of a pathway, if one leads to any of the results.
    """
    ranking = rank(results)
    parts = pd.DataFrame({result.name: result.components_eur_per_kg for result in results}).T
    columns = parts.rename(columns=lambda code: f"{code.lower()}_eur_per_kg")
    drawn = {
        "costs": (
            costs.cost_breakdown(columns.reset_index(names="scenario")),
            "Cost of hydrogen by component.",
        )
    }
    if any(result.matching != "none" for result in results):
        drawn["rules"] = planning_charts.rules(results), "Electrolysers by zone."
        drawn["matching"] = (
            planning_charts.matching(results),
            "A week of one plant's use against the renewable power that matches it.",
        )
    if len(ranking.best.works) and not (ranking.best.parts[-1].is_project or ranking.best.network):
        drawn["works"] = planning_charts.works(ranking.best), planning_charts.WORKS_CAPTION
    for first in [result for result in results if result.choice][:1]:
        if swept := stations.differing_only_in("unserved_eur_per_kg", first, results):
            caption = "The more hydrogen is worth, the more demand it pays to serve."
            drawn["coverage"] = planning_charts.coverage([first, *swept]), caption
    shared = context(
        ranking,
        results,
        results,
        zones_of(results),
        (),
        appraisals,
        steps,
        alternatives=alternatives,
    )
    alone = {"next_best": _other_design(results[0])} if len(results) == 1 else {}
    page.render("plans.html", path, **shared | alone, figures=drawn, inputs=inputs_table(results))


def context(
    ranking: Ranking,
    compared: Sequence[Result],
    shown: Sequence[Result],
    zones: Outlines,
    mapped: Sequence[Result] = (),
    appraisals: Appraisals | None = None,
    steps: Sequence[Result] = (),
    other_sites: pd.DataFrame | None = None,
    cost_eur_per_kg: float | None = None,
    alternatives: StoredAlternatives | None = None,
) -> dict[str, Any]:
    """Return the template context that the page of a run and that of any results share.

    `ranking` ranks the `compared` results. Tables have the `shown` results, and so does the map
    unless more are `mapped`. `other_sites` and `cost_eur_per_kg` belong to the best result, and are
    given where a run knows more of them than that result's folder does.
    """
    best, steps = ranking.best, leading_to(ranking.best, steps)
    sites = other_sites if best.other_sites is None else best.other_sites
    cost = best.cost_eur_per_kg if cost_eur_per_kg is None else cost_eur_per_kg
    appraisals = appraisals or Appraisals({}, {})
    kept = {name: study.plants["share_of_draws"] for name, study in appraisals.studies.items()}
    years = {result.name: result.summary.get("years_eur_per_kg", {}) for result in shown}
    years = {name: costs for name, costs in years.items() if len(costs) > 1}
    own_case = appraisal.PATHWAY if steps and appraisal.PATHWAY in appraisals.cases else best.name
    near = {result: StoredAlternatives.of(result) for result in shown}
    near[best] = alternatives or near.get(best)
    beside = [
        replace(each, label=each.name if len(shown) == 1 else f"{result.name}/{each.name}")
        for result, found in near.items()
        for each in (found.results if found else [])
    ]
    on_map = [*(mapped or shown), *beside]
    defaults = cautions.binding_defaults(best)
    return {
        **appraisal.sections(appraisals),
        "own_case": own_case,
        "over_limit": cautions.over_emission_limit(best),
        "outside_eu": cautions.outside_the_eu(best),
        "upper_limits": cautions.shaped_by(list(filter(cautions.is_upper_limit, defaults))),
        "default_limits": cautions.shaped_by(defaults),
        "cost_of_limits": limits.cost_of_limits(best),
        "limits": limits.section(shown),
        "alternatives": [near_optimal.section(r, found) for r, found in near.items() if found],
        "ppa_terms": words.ppa_terms(best),
        "bundled_factors": words.bundled_factors(best),
        "result": best,
        "cost": cost,
        "compared": len(ranking.rivals),
        "ties": [result.name for result in ranking.ties],
        "apart": ranking.apart,
        "design": words.design(best),
        "plants": plants_of(best),
        "modes": mode_counts(best.modes) if len(best.at_sites) else "",
        "steps": words.what_to_build(best),
        "investment": words.invested_eur(best, steps).sum() / 1e6,
        "invested_in": words.what_is_invested_in(best, steps),
        "spending": words.spending(best, cost, steps),
        "proof": words.proof(best),
        "premises": words.premises(best),
        "renamed": without_numbers(on_map),
        "next_best": words.next_best(ranking),
        "as_renewable": words.as_renewable(best, compared),
        "rule_notes": words.rule_notes(shown),
        "technology_data": words.technology_data(best),
        "emitted": words.emissions(best),
        "borrowed_factor": next(filter(None, map(words.borrowed_factor, [best, *shown])), None),
        "from_sweden": from_sweden(best),
        "unproven": [result.name for result in shown if not words.is_proven(result)],
        "costs": _costs(shown),
        "by_year": pd.DataFrame.from_dict(years, orient="index").reset_index(names="Scenario"),
        "delivered": extensions.delivered_costs(shown),
        "build": extensions.what_to_build(best) if best.is_planning else None,
        "industry": industry.section(best, shown, sites),
        "networks": network.sections(sorted(shown, key=lambda result: result != best)),
        "has_works": any(len(result.works) for result in on_map),
        "has_sources": any("source" in {*p.plants["kind"]} for r in on_map for p in r.parts),
        "why_not": None if sites is None else industry.why_not_tables(sites),
        "chosen": stations.section(best, shown, appraisals.price_eur_per_kg),
        "whole": words.whole(best)[:1],
        "map": web_map(on_map, zones, {best.name: industry.on_map(sites)}, kept)
        if any(result.has_stations or result.network for result in on_map)
        else None,
        "projects": project.section(best, shown),
        "site": project.first_screen(best, shown),
        "gap_of_minimum_load": project_words.gap_of_minimum_load(shown),
        "works_premises": words.works_premises(best),
        "has_contracts": any(len(part.contracts) for result in shown for part in result.parts),
        "bundled_roads": any(map(has_bundled_roads, shown)),
        "storage": extensions.storage(shown),
        "rules": renewable.rules_table(shown),
        "emissions": renewable.emissions_table(shown),
        "assumptions": assumptions(best),
        "supply": best.summary["settings"]["supply"],
    }


def leading_to(result: Result, steps: Sequence[Result]) -> Sequence[Result]:
    """Return the steps of a pathway if this result is its last, or else an empty tuple."""
    return steps if steps and steps[-1].folder.samefile(result.folder) else ()


def settings_of(result: Result) -> pd.Series:
    """Return a result's settings as text, by dotted path, without those its costing ignores."""
    values = flattened(result.summary["settings"]).items()
    every = pd.Series({k: as_shown(v) for k, v in values if v not in (None, [])}, dtype=object)
    if curve := lookup(result.settings, _PART_LOAD):
        every[_PART_LOAD] = ", ".join(f"{kwh:g} at {load:.0%}" for load, kwh in curve)
    if not result.network:
        every = every[~every.index.str.startswith("supply.network.")]
    if not result.has_stations:
        of_network = (*NETWORK_SETTINGS, "supply.pipes", "supply.sources", "supply.roads.")
        read = _READ_FOR_WORKS + of_network if result.network else _READ_FOR_WORKS
        return every[every.index.str.startswith(read)]
    return every if result.is_planning else every[~every.index.map(is_planning_only).astype(bool)]


def has_bundled_roads(result: Result) -> bool:
    return "bundled/" in str(lookup(result.summary["settings"], "supply.roads.file"))


def _other_design(result: Result) -> str:
    if not result.has_stations:
        return ""
    if (others := result.other_designs) is None:
        if (
            "feedback" in result.summary
            or not result.has_input("sites.csv")
            or result.at_sites.empty
        ):
            return "For the next best design, solve another and give both to h2supply report."
        return "For the next best design, run h2supply why-not on this plan, and then this report."
    if others.empty:
        return ""
    return words.runner_up(f"the {others.idxmin()} design", others.min(), result)


def _costs(results: Sequence[Result]) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "Scenario": r.name,
            "Total": r.cost_eur_per_kg,
            "Gap": r.summary["gap"],
            **r.components_eur_per_kg,
        }
        for r in results
    )
    parts = table.filter(list(COMPONENTS)).fillna(0)
    parts = parts.loc[:, parts.any()].rename(columns=COMPONENTS)
    return table[["Scenario", "Total", "Gap"]].astype({"Gap": float}).join(parts)


def inputs_table(results: Sequence[Result]) -> pd.DataFrame:
    rows = [
        (result.name, _role_in_words(role), file["file"], file["sha256"][:12])
        for result in results
        for role, given in result.summary["inputs"].items()
        for file in given
    ]
    table = pd.DataFrame(rows, columns=["Scenario", "Input", "File", "SHA-256 begins"])
    return table.drop(columns="Scenario") if len(results) == 1 else table


def _role_in_words(role: str) -> str:
    return label(role) if role.startswith("supply.") else role.replace("_", " ").capitalize()


def assumptions(result: Result) -> pd.DataFrame:
    every = settings_of(result)
    main = MAIN_SETTINGS + CHOICE_SETTINGS if result.choice else MAIN_SETTINGS
    main = main if result.has_stations else WORKS_SETTINGS
    if result.parts[-1].is_project:
        main += PROJECT_SETTINGS
    if result.network:
        main += NETWORK_SETTINGS
    keys = [key for key in every.index if key.startswith(main) and not _is_unused(key, result)]
    shown = every[keys].rename(label)
    return shown.rename_axis("Setting").reset_index(name="Value")


def _is_unused(key: str, result: Result) -> bool:
    """Return whether a setting belongs to an option for projects that the result does not use."""
    switches = {
        "supply.battery.": "supply.battery.enabled",
        "supply.electrolyser.heat.": "supply.electrolyser.heat.share",
        "supply.electrolyser.min_load": "supply.electrolyser.min_load",
        "supply.electrolyser.standby_share": "supply.electrolyser.min_load",
        "supply.electrolyser.start_eur_per_mw": "supply.electrolyser.min_load",
    }
    return key == "supply.battery.enabled" or any(
        key.startswith(section) and not lookup(result.settings, switch)
        for section, switch in switches.items()
    )


def as_shown(value: Any) -> str:
    """Return a setting's value as text, with a file's path cut to its name.

    A shared report should not give away its author's folders.
    """
    if isinstance(value, list):
        return ", ".join(map(as_shown, value))
    if isinstance(value, str) and Path(value).suffix:
        return Path(value).name
    return f"{value:.10g}" if isinstance(value, float) else str(value)
