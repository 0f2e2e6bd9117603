"""The report of a run: the answer first, then what it rests on."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.appraisal.stored import StoredCase, StoredStudy
from h2supply.config.base import as_list
from h2supply.inputs.outlines import read_outlines
from h2supply.report.labels import label
from h2supply.report.pages import market, page, planning_sections, plans
from h2supply.report.pages.appraisal import PATHWAY, Appraisals
from h2supply.report.pages.ranking import rank_scenarios
from h2supply.report.pages.workbook import write_workbook
from h2supply.report.tabular.replication import AGREES
from h2supply.report.tabular.summary import price_changes, read_summary, span
from h2supply.supply.results.result import Result, read_why_not


def write_report(
    path: files.PathLike,
    facts: Mapping[str, Any],
    summaries: Sequence[str],
    results: Sequence[str],
    figures: Sequence[str],
    zones: str,
    generation: str | Sequence[str],
    market_zones: str | Sequence[str],
    replication: Sequence[str],
    afir: Sequence[str] = (),
    years: Sequence[str] = (),
    pathway: Sequence[str] = (),
    business: Sequence[str] = (),
    uncertainty: Sequence[str] = (),
    why_not: Sequence[str] = (),
    alternatives: Sequence[str] = (),
) -> None:
    """Write the report of a run, with results.xlsx beside the page.

    `facts` is what the configuration alone tells; the other arguments name files, if any.
    `generation` and `market_zones` lie in the market's folder, where its section reads them, and
    the `alternatives` in those of their scenarios.
    """
    main = read_summary(summaries[0])
    everything = pd.concat(map(read_summary, summaries)).drop_duplicates("scenario")
    by_name = {result.name: result for result in map(Result.beside, results)}
    shown = [by_name[name] for name in main["scenario"]]
    declared = [by_name[name] for name in facts["declared"]]
    steps = [by_name[name] for name in facts.get("steps", [])]
    ranking, costs = rank_scenarios(main, declared)
    mapped = list(by_name.values())
    appraisals = _appraisals(business, uncertainty, Path(path).parent).led_by(ranking.best.name)
    outlines = read_outlines(zones)
    sites = next((table for table in map(read_why_not, why_not) if len(table)), None)
    cost = costs[ranking.best.name]
    shared = plans.context(
        ranking, declared, shown, outlines, mapped, appraisals, steps, sites, cost
    )
    unproven = list(everything.loc[everything["status"] != "optimal", "scenario"])
    ranked = sorted(shown, key=lambda result: result is not ranking.best)
    sited = facts.get("under_afir", [])
    page.render(
        "main.html",
        path,
        **shared | {"unproven": unproven},
        change=_price_change(main, ranking.best),
        run=facts["run"],
        caveat=facts["caveat"],
        has_foresight=facts.get("has_foresight", False),
        origins=pd.DataFrame(facts["origins"], columns=["Input", "Kind", "Source"]),
        figures={Path(png).stem: (png, facts["captions"][Path(png).stem]) for png in figures},
        market=market.section(
            main, ranked, Path(as_list(generation)[0]).parent, facts.get("markets", {})
        )
        if generation
        else None,
        afir=planning_sections.afir(afir[0], by_name[sited[0]]) if afir else None,
        years=planning_sections.years(years),
        pathway=planning_sections.pathway(pathway[0], by_name, facts["afresh"])
        if pathway
        else None,
        sweeps=_sweeps(everything, facts["variants"]),
        **_replication(replication),
    )
    write_workbook(mapped, Path(path).with_name("results.xlsx"), appraisals)


def _appraisals(business: Sequence[str], uncertainty: Sequence[str], run: Path) -> Appraisals:
    """Return the appraisals in these files, each under the name of its scenario.

    Each lies in its scenario's folder, but a pathway's business case lies in that of the run.
    """

    def owner(file: str) -> str:
        folder = Path(file).parents[1]
        return PATHWAY if folder == run else folder.name

    return Appraisals(
        {owner(file): StoredCase(Path(file).parent) for file in business},
        {owner(file): StoredStudy(Path(file).parent) for file in uncertainty},
    )


def _price_change(summary: pd.DataFrame, best: Result) -> dict[str, str] | None:
    """Return what the best scenario does to the zones' mean prices, if it is fed back."""
    row = summary[summary["scenario"] == best.name]
    eur, pct = (price_changes(row, unit).iloc[0] for unit in ("eur_per_mwh", "pct"))
    if eur.isna().all():
        return None
    return {"eur": span(eur, "+.2f"), "pct": span(pct / 100, "+.1%")}


def _sweeps(
    summary: pd.DataFrame, variants: Mapping[str, Mapping[str, str]]
) -> dict[str, list[pd.DataFrame]]:
    """Return two tables for each sweep: its costs in EUR/kg, and its price changes in EUR/MWh.

    Each has a row per base scenario and a column per value.
    """
    measures = (
        summary.set_index("scenario")["cost_eur_per_kg"],
        price_changes(summary, "eur_per_mwh").mean(axis=1),
    )
    table = pd.DataFrame.from_dict(
        dict(variants), orient="index", columns=["sweep", "base", "key", "label"]
    )
    sweeps = {}
    for (sweep, key), group in table[table.index.isin(measures[0].index)].groupby(
        ["sweep", "key"], sort=False
    ):
        tables = []
        for measure in measures:
            wide = group.assign(value=measure).pivot_table("value", "base", "label", sort=False)
            wide.insert(0, "Unchanged", measure)
            tables.append(wide.rename_axis("Scenario").reset_index())
        title = f"{label(key)} ({sweep})" if label(key) in sweeps else label(key)
        sweeps[title] = tables
    return sweeps


def _replication(paths: Sequence[str]) -> dict[str, Any]:
    if not paths:
        return {"replication": None}
    table = files.read_csv(paths[0])
    return {
        "replication": table.rename(columns=str.capitalize),
        "agreeing": (table["note"] == AGREES).sum(),
        "headline": table["quantity"].str.match(r"Table 5\.[12]:"),
    }
