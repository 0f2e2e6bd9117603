"""The report's first screen and sections for projects: works with their own power, or the like."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from h2supply.report.charts import project as charts
from h2supply.report.pages import project_words
from h2supply.report.tabular import project as tabular
from h2supply.report.tabular.project import NEGLIGIBLE_MW, Project, projects_of
from h2supply.supply.results.result import Result

_MOST_DESCRIBED = 3  # projects with charts and sentences of their own. The tables have all.


def section(best: Result, results: Sequence[Result]) -> dict[str, Any] | None:
    """Return the content of the sections on projects, or None if no result has any.

    The tables have the projects of all results. The charts are those of the best one, or else of
    the first that has projects.
    """
    if not (every := tabular.labelled(results)):
        return None
    leading = projects_of(best) or next(filter(None, map(projects_of, results)))
    own, described = leading[0].result, leading[:_MOST_DESCRIBED]
    return {
        "name": own.name,
        "are_several": len(leading) > 1,
        "undescribed": len(leading) - len(described),
        "has_ppas": any(project.ppas_mw for project in every.values()),
        "cost_chart": charts.cost_waterfall(own.components_eur_per_kg, own.name),
        "costs": tabular.cost_table(own),
        "power_business": project_words.power_business(own),
        "facts": _side_by_side(every, tabular.facts, "Size or figure"),
        "sources": _with_total(_side_by_side(every, tabular.sources_mwh, "Comes from")),
        "uses": _with_total(_side_by_side(every, tabular.uses_mwh, "Goes to")),
        "weeks": [week for project in described for week in _weeks(project)],
        "stores": list(filter(None, map(charts.stores, described))),
    }


def first_screen(best: Result, results: Sequence[Result]) -> dict[str, Any]:
    """Return what the first screen says of the best result's projects. It is empty without any."""
    projects = projects_of(best)
    return {
        "tiles": _tiles(projects) if best.is_project else [],
        "operation": list(map(project_words.operation, projects[:_MOST_DESCRIBED])),
        "power_business": project_words.power_business(best),
        "other_weather": _other_weather(best, results),
        "invented": project_words.invented_inputs(best),
    }


def _other_weather(best: Result, results: Sequence[Result]) -> str | None:
    """Return the warning about the best result's weather, or else about that of another."""
    for result in (best, *results):
        if warning := project_words.other_weather(result):
            return warning if result is best else f"In {result.name}: {warning}"
    return None


def _tiles(projects: Sequence[Project]) -> list[tuple[str, str]]:
    """Return the sizes beside the electrolyser, summed over the projects, as values and labels."""
    total = projects[0].result.works.sum()
    tiles = [(f"{total['tank_kg'] / 1000:,.1f} t", "of tank")]
    for name in dict.fromkeys(name for project in projects for name in project.generators_mw):
        tiles.append((f"{total[f'{name}_mw']:,.1f} MW", f"of own {name}"))
    if total["battery_mw"] > NEGLIGIBLE_MW:
        tiles.append(
            (f"{total['battery_mw']:,.1f} MW", f"battery, of {total['battery_mwh']:,.0f} MWh")
        )
    if all(project.is_island for project in projects):
        tiles.append(("Island", "no grid connection"))
    else:
        tiles.append((f"{total['connection_mw']:,.1f} MW", "grid connection"))
    if ppas_mw := sum(sum(project.ppas_mw.values()) for project in projects):
        tiles.append((f"{ppas_mw:,.1f} MW", "of PPAs"))
    return tiles


def _side_by_side(
    projects: Mapping[str, Project], figures: Callable[[Project], Any], heading: str
) -> pd.DataFrame:
    """Return a column of figures for each project, without the rows that are zero in all."""
    columns = {label: pd.Series(figures(each), dtype=float) for label, each in projects.items()}
    longest_first = sorted(columns.values(), key=len, reverse=True)
    rows = list(dict.fromkeys(row for column in longest_first for row in column.index))
    table = pd.DataFrame(columns).loc[rows]
    table = table[(table.abs() > 0.005).any(axis=1)]
    return table.rename_axis(heading).reset_index(allow_duplicates=True)


def _with_total(table: pd.DataFrame) -> pd.DataFrame:
    table.loc[len(table)] = ["Total", *table.iloc[:, 1:].sum()]
    return table


def _weeks(project: Project) -> list[tuple[Figure, str]]:
    """Return a chart and its caption for each of a project's contrasting weeks."""
    weeks = project.contrasting_weeks()
    return [
        (charts.week(project, hours, f"{project.name}: {title}"), caption)
        for hours, (title, caption) in zip(weeks, week_words(project), strict=True)
    ]


def week_words(project: Project) -> list[tuple[str, str]]:
    """Return a title and a caption for each of a project's contrasting weeks."""
    if len(project.contrasting_weeks()) == 1:
        return [("every hour", "The whole horizon, since it is shorter than two weeks.")]
    if not project.generators_mw:
        return [
            ("an expensive week", "The week with the highest mean price."),
            ("a cheap week", "Of the other weeks, that with the lowest mean price."),
        ]
    largest = str(project.available_mw.sum().idxmax()).lower()
    titles = "a week of little own power", "a week of much own power"
    if "wind" in largest:
        titles = "a calm week", "a windy week"
    elif re.search("solar|sun|pv", largest):
        titles = "a dull week", "a sunny week"
    return [
        (titles[0], "The week in which its own generators could yield least."),
        (titles[1], "Of the other weeks, that in which they could yield most."),
    ]
