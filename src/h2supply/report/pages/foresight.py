"""The report of a build-out with foresight: the first step, and what follows in each future."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.appraisal.futures import StoredFuturesCase
from h2supply.report.charts import futures as charts
from h2supply.report.labels import label
from h2supply.report.mapping.web_map import web_map, zones_of
from h2supply.report.pages import cautions, page, plans
from h2supply.report.pages import foresight_words as words
from h2supply.report.pages.appraisal import Appraisals
from h2supply.report.pages.places import without_numbers
from h2supply.report.pages.workbook import write_workbook
from h2supply.report.tabular.summary import span
from h2supply.supply.results.foresight import StoredBuildOut


def write_report(
    build_out: StoredBuildOut,
    path: files.PathLike,
    case: StoredFuturesCase | None = None,
    origins: Sequence[Sequence[str]] = (),
    caveat: str = "",
) -> None:
    """Write the page, with results.xlsx beside it. A run knows the `origins` of its inputs."""
    results, summary = list(build_out.results.values()), build_out.summary
    first = results[0]
    drawn = {"futures": (charts.futures(build_out), "What stands in each future, and its cost.")}
    if case:
        caption = "The discounted cash flow so far. Each line ends at its future's NPV."
        drawn["cash"] = charts.cash_flows(case), caption
    warnings = (cautions.over_emission_limit(result) for result in results)
    page.render(
        "foresight.html",
        path,
        headline=words.headline(build_out),
        figures_first=_tiles(build_out),
        cautions=list(filter(None, warnings))[:1],
        only_decision=words.only_decision(build_out),
        first_step=words.first_step(build_out),
        cost=words.cost(build_out),
        worth=words.worth(build_out),
        pays=words.pays(case),
        proof=words.proof(build_out),
        caveat=caveat,
        following=words.following(build_out),
        years=summary["years"],
        until=summary["until"],
        steps=_steps(build_out),
        futures=_futures(build_out),
        plants=_history(build_out, of_stations=False),
        stations=_history(build_out, of_stations=True),
        limits=_limits(build_out),
        business=_business(case) if case else None,
        values=_values(build_out),
        assumptions=plans.assumptions(first),
        origins=pd.DataFrame(origins, columns=["Input", "Kind", "Source"])
        if origins
        else _inputs(build_out),
        figures=drawn,
        map=_map(build_out) if first.has_stations else None,
        result=first,
        study=None,
        has_works=len(first.works) > 0,
        has_sources=(build_out.built["kind"] == "source").any(),
        bundled_roads=plans.has_bundled_roads(first),
        renamed=without_numbers(results),
    )
    sheets = {"Steps": build_out.steps.reset_index(), "Built": build_out.built}
    if case:
        sheets |= {"Support": case.support.reset_index(), "Ranking": case.ranking.reset_index()}
    appraisals = Appraisals(dict(case.cases) if case else {}, {})
    write_workbook(results, Path(path).with_name("results.xlsx"), appraisals, sheets)


def _tiles(build_out: StoredBuildOut) -> list[tuple[str, str]]:
    built, year = words.first_built(build_out), build_out.summary["years"][0]
    tiles = [(f"{built['added_mw'].sum():,.1f} MW", f"of electrolysers for {year}")]
    if build_out.steps["stations"].any():
        tiles.append((f"{(built['kind'] == 'station').sum():,}", "stations"))
    tiles.append((words.millions(built["investment_eur"].sum()), "to commit now"))
    if len(costs := build_out.steps.xs(year, level="year")["cost_eur_per_kg"].dropna()):
        tiles.append((f"{span(costs, '.2f')}", f"EUR/kg in {year}"))
    expected = words.millions(build_out.summary["expected_present_eur"])
    return [*tiles, (expected, "expected present cost")]


def _steps(build_out: StoredBuildOut) -> pd.DataFrame:
    steps = build_out.steps.reset_index()
    served = steps["sold_t_per_year"] / steps["demand_t_per_year"]
    return pd.DataFrame(
        {
            "Future": steps["future"],
            "Year": steps["year"],
            "t a year": steps["sold_t_per_year"],
            "Served": served if served.min() < 0.9999 else None,
            "Stations": steps["stations"] if steps["stations"].any() else None,
            "MW": steps["capacity_mw"],
            "Invested (M EUR)": steps["investment_eur"] / 1e6,
            "LCOH": steps["cost_eur_per_kg"],
            "LCOH at the works": steps.get("works_cost_eur_per_kg"),
        }
    )


def _futures(build_out: StoredBuildOut) -> pd.DataFrame:
    rows = [
        (name, each["probability"], each["present_eur"] / 1e6, each["knowing_present_eur"] / 1e6)
        for name, each in build_out.summary["futures"].items()
    ]
    columns = ["Future", "Probability", "With this build-out", "If it were known"]
    return pd.DataFrame(rows, columns=columns).astype({"Probability": float})


def _history(build_out: StoredBuildOut, of_stations: bool) -> pd.DataFrame:
    """Return a row for each plant or station, with what each future (columns) builds there when."""
    built = build_out.built[(build_out.built["kind"] == "station") == of_stations]
    if built.empty:
        return pd.DataFrame()
    if of_stations:
        amounts = (
            built.groupby(["future", "name"])["added_kg_per_day"].cumsum().map("{:,.0f}".format)
        )
    else:
        in_kg = built["added_kg_per_day"].map("{:,.0f}".format)
        in_mw = built["added_mw"].map("{:,.1f}".format).replace("0.0", "under 0.1")
        amounts = in_mw.where(built["added_mw"] > 0, in_kg)
    names = built["name"].where(built["kind"] != "onsite", built["name"] + " (on site)")
    names = names.str.replace(" (on site) (on site)", " (on site)")
    cells = (
        (built["year"].astype(str) + ": " + amounts)
        .groupby([names, built["future"]])
        .agg("; ".join)
    )
    first = built.assign(name=names).sort_values(
        ["year", "added_kg_per_day"], ascending=[True, False]
    )
    first = first.drop_duplicates("name").set_index("name")
    table = cells.unstack().reindex(first.index, columns=build_out.probabilities.index).fillna("–")
    table.insert(0, "Zone", first["zone"], allow_duplicates=True)
    if (first["carrier"] != "gas").any():
        table.insert(1, "Carrier", first["carrier"], allow_duplicates=True)
    return table.reset_index(names="Station" if of_stations else "Plant", allow_duplicates=True)


def _limits(build_out: StoredBuildOut) -> pd.DataFrame:
    rows = [
        (name, future, year, limit["value"], limit["at_least"], limit["at_most"])
        for (future, year), result in build_out.results.items()
        for name, limit in result.limits.iterrows()
    ]
    return pd.DataFrame(rows, columns=["Limit", "Future", "Year", "Value", "At least", "At most"])


def _business(case: StoredFuturesCase) -> dict[str, Any]:
    own = {name: each.summary for name, each in case.cases.items()}
    futures = [
        {
            "Future": name,
            "Probability": float(each["probability"]),
            "NPV": each["npv_eur"] / 1e6,
            "IRR": own.get(name, {}).get("irr"),
            "Break-even price": own.get(name, {}).get("break_even_eur_per_kg"),
            "Present support": each["present_support_eur"] / 1e6,
        }
        for name, each in case.summary["futures"].items()
    ]
    yearly = case.support["support_eur"].unstack("future")[list(case.summary["futures"])] / 1e6
    runs = yearly.diff().ne(0).any(axis=1).cumsum()
    years = yearly.index.to_series().groupby(runs).agg(lambda own: span(own, "d"))
    support = (
        yearly.groupby(runs)
        .first()
        .set_axis(years)
        .reset_index(names="Years", allow_duplicates=True)
    )
    ranking = case.ranking.reset_index()
    return {
        "price": float(case.summary["settings"]["price_eur_per_kg"]),
        "futures": pd.DataFrame(futures).astype({"IRR": float, "Break-even price": float}),
        "support": support,
        "ranking": pd.DataFrame(
            {
                "Station": ranking["station"],
                "Rank": ranking["rank"],
                "Support": ranking["present_support_eur"] / 1e6,
                "Support (EUR/kg)": ranking["support_eur_per_kg"],
                "Revenue less cost": ranking["present_margin_eur"] / 1e6,
                "First built": ranking["first_year"],
                "Chance that it is built": ranking["probability_built"].astype(float),
            }
        ),
    }


def _values(build_out: StoredBuildOut) -> pd.DataFrame:
    rows = [
        {"Future": name, "Year": year}
        | {label(key): plans.as_shown(v) for key, v in changes.items()}
        for name, each in build_out.summary["futures"].items()
        for year, changes in each["settings"].items()
    ]
    return pd.DataFrame(rows)


def _inputs(build_out: StoredBuildOut) -> pd.DataFrame:
    table = plans.inputs_table(list(build_out.results.values()))
    table = table.drop(columns="Scenario", errors="ignore").drop_duplicates(ignore_index=True)
    for file in build_out.summary["inputs"].get("futures", []):
        table.loc[len(table)] = "Futures", file["file"], file["sha256"][:12]
    return table


def _map(build_out: StoredBuildOut) -> dict[str, Any]:
    """Return the map's data, with a scenario for every future and year, in that order."""
    results = build_out.results
    data = web_map(list(results.values()), zones_of(list(results.values())))
    drawn = dict(zip(results, data["scenarios"], strict=True))
    for (future, year), scenario in drawn.items():
        built = build_out.built
        built = built[(built["future"] == future) & (built["year"] <= year)]
        years = built.groupby([built["kind"] == "station", "name"])["year"].agg(list)
        for mark in scenario["marks"]:
            if own := years.get(("kg" in mark, mark["text"][0])):
                enlarged = f", and enlarged in {' and '.join(map(str, own[1:]))}" if own[1:] else ""
                mark["text"].append(f"Built in {own[0]}{enlarged}")
    nothing = {"facts": "Nothing has been built yet.", "marks": [], "plants": []}
    steps = build_out.steps.index
    return data | {
        "scenarios": [drawn.get(key, {"name": f"{key[0]} {key[1]}"} | nothing) for key in steps]
    }
