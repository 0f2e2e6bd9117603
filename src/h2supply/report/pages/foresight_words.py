"""Sentences on a build-out with foresight, for the page and for the terminal."""

from collections.abc import Collection

import pandas as pd

from h2supply.appraisal.futures import StoredFuturesCase
from h2supply.errors import listing
from h2supply.readers.summary import counted
from h2supply.report.tabular.summary import DELIVERED_AS, span
from h2supply.supply.results.foresight import StoredBuildOut

_PLANTS = {
    "central": "a central plant",
    "extension": "an extension of the works's plant",
    "works": "the works's own plant",
}
_MOST_PLANTS = 6


def millions(eur: float) -> str:
    return f"{eur / 1e6:,.{1 if abs(eur) < 1e9 else 0}f} M EUR"


def first_built(build_out: StoredBuildOut) -> pd.DataFrame:
    """Return the rows of built.csv for the first step, which all futures share."""
    built, (future, year) = build_out.built, build_out.steps.index[0]
    return built[(built["future"] == future) & (built["year"] == year)]


def headline(build_out: StoredBuildOut) -> str:
    built, year = first_built(build_out), build_out.summary["years"][0]
    if built.empty:
        return f"Build nothing for {year}, and wait"
    return f"For {year}, build {_amounts(built)}, for {millions(built['investment_eur'].sum())}"


def only_decision(build_out: StoredBuildOut) -> str:
    first, *later = build_out.summary["years"]
    if not later:
        return f"What is built for {first} is the only decision."
    return f"This is the only decision to take now. The next is for {later[0]}, once more is known."


def first_step(build_out: StoredBuildOut) -> list[str]:
    """Return what to build first, where, and for how much."""
    built, year = first_built(build_out), build_out.summary["years"][0]
    of_kind = {kind: built[built["kind"] == kind] for kind in ("station", "onsite", "source")}
    large = built[built["kind"].isin(_PLANTS)].sort_values("added_mw", ascending=False)
    lines = [
        f"{plant.added_mw:,.1f} MW at {plant.name} in {plant.zone}, {_PLANTS[plant.kind]}"
        f" for {DELIVERED_AS[plant.carrier]}: {millions(plant.investment_eur)}."
        for plant in large.head(_MOST_PLANTS).itertuples()
    ]
    groups = {"more large plants": large.iloc[_MOST_PLANTS:], "on-site plants": of_kind["onsite"]}
    for what, plants in groups.items():
        if len(plants):
            lines.append(
                f"{plants['added_mw'].sum():,.1f} MW in {counted(len(plants), what)}, at "
                f"{listing(plants['name'], 3)}: {millions(plants['investment_eur'].sum())}."
            )
    lines += [
        f"Equipment to take {source.added_kg_per_day:,.0f} kg a day from {source.name}: "
        f"{millions(source.investment_eur)}."
        for source in of_kind["source"].itertuples()
    ]
    if len(
        stations := of_kind["station"].sort_values(
            "added_kg_per_day", ascending=False, kind="stable"
        )
    ):
        lines.append(
            f"{counted(len(stations), 'stations')} of {span(stations['added_kg_per_day'], ',.0f')} "
            f"kg a day, at {listing(stations['name'], 3)}: "
            f"{millions(stations['investment_eur'].sum())}."
        )
    steps = build_out.steps.xs(year, level="year")
    invested = steps["investment_eur"] + steps.get("works_investment_eur", 0)
    if (others := (invested - built["investment_eur"].sum()) / 1e6).max() >= 0.05:
        lines.append(
            f"Vehicles, tanks and pipelines follow demand, and add {span(others, ',.1f')} M EUR."
        )
    return lines or ["Nothing new."]


def following(build_out: StoredBuildOut) -> list[str]:
    """Return a sentence for each future on what it builds after the first step."""
    built, years, lines = build_out.built, build_out.summary["years"], []
    for future, probability in build_out.probabilities.items():
        own, added = built[built["future"] == future], []
        for year, rows in own[own["year"] > years[0]].groupby("year"):
            earlier = own.loc[(own["kind"] == "station") & (own["year"] < year), "name"]
            added.append(f"{_amounts(rows, earlier)} for {year}")
        lcoh = build_out.steps.loc[future, "cost_eur_per_kg"].dropna()
        costs = span(lcoh, ".2f") if len(lcoh) else ""
        lines.append(
            f"{future} ({probability:.0%}): "
            + (f"add {'; then '.join(added)}." if added else "nothing more is built.")
            + (f" Its hydrogen costs {costs} EUR/kg." if costs else "")
        )
    return lines


def cost(build_out: StoredBuildOut) -> str:
    summary = build_out.summary
    is_chosen = any(result.choice for result in build_out.results.values())
    text = (
        f"From {summary['years'][0]} to {summary['until']}, the expected present cost is "
        f"{millions(summary['expected_present_eur'])} at a WACC of {summary['wacc']:.1%}"
    )
    text += ", with detours and unserved demand." if is_chosen else "."
    if works := summary.get("works"):
        text += f" The works' own plants cost {millions(works['expected_present_eur'])} more."
    return text


def worth(build_out: StoredBuildOut) -> list[str]:
    """Return what looking ahead saves, and what knowing the future would be worth."""
    summary, lines = build_out.summary, []
    expected, myopic = summary["expected_present_eur"], summary["myopic_present_eur"]
    if len(summary["years"]) == 1:
        lines.append("With one step, there is nothing to look ahead to.")
    elif myopic is None:
        lines.append("No myopic plan was found that goes on meeting the demand and the limits.")
    elif myopic - expected <= 5e-5 * expected:
        lines.append("No saving was found against a myopic plan, which takes one step at a time.")
    else:
        lines.append(
            f"Looking ahead saves {millions(myopic - expected)}, or {1 - expected / myopic:.1%}, "
            "against a myopic plan, which takes one step at a time."
        )
    if len(summary["futures"]) > 1:
        knowing, text = summary["knowing_present_eur"], "."
        if (
            summary["gap"] is not None
            and summary["knowing_bound_eur"] is not None
            and summary["status"] != "optimal"
        ):
            ends = max(summary["bound_eur"] - knowing, 0), expected - summary["knowing_bound_eur"]
            text = f" (proven: {span(pd.Series(ends) / 1e6, ',.1f')} M)."
        lines.append(
            f"Knowing the future would be worth {millions(max(expected - knowing, 0))}{text}"
        )
    return lines


def proof(build_out: StoredBuildOut) -> str:
    summary = build_out.summary
    if summary["gap"] is None:
        return "No bound was proven, so a cheaper build-out may exist."
    if summary["status"] == "optimal":
        return f"For these futures it is optimal, to within {summary['gap']:.2%}."
    lead = "The time limit was reached. " if summary["status"] == "time_limit" else ""
    return f"{lead}For these futures, no other build-out can save more than {summary['gap']:.2%}."


def pays(case: StoredFuturesCase | None) -> list[str]:
    if case is None:
        return [
            "No pump price was given. For a business case, run h2supply business on this result."
        ]
    summary = case.summary
    npv = pd.Series({name: each["npv_eur"] for name, each in summary["futures"].items()})
    lines = [
        f"At an assumed {summary['settings']['price_eur_per_kg']:.2f} EUR/kg, the expected NPV is "
        f"{millions(summary['expected_npv_eur'])}."
    ]
    if len(npv) > 1:
        lines.append(
            f"It ranges from {millions(npv.min())} in {npv.idxmin()} to {millions(npv.max())} in "
            f"{npv.idxmax()}."
        )
    if (even := summary["break_even_eur_per_kg"]) is not None:
        lines.append(f"The expected NPV is zero at {even:.2f} EUR/kg.")
    if needy := int((case.ranking["present_support_eur"] > 0).sum()):
        lines.append(
            f"{needy} of {len(case.ranking)} stations make a loss in some step of some future. "
            "To cover those losses takes an expected present support of "
            f"{millions(summary['expected_present_support_eur'])}."
        )
    else:
        lines.append("No station needs support in any future.")
    return lines


def description(build_out: StoredBuildOut) -> str:
    lines = [f"{headline(build_out)}. {only_decision(build_out)}"]
    lines += [f"  {line}" for line in first_step(build_out)]
    lines += ["", "Then, in each future:", *(f"  {line}" for line in following(build_out)), ""]
    return "\n".join([*lines, cost(build_out), *worth(build_out), proof(build_out)])


def _amounts(built: pd.DataFrame, earlier: Collection[str] = ()) -> str:
    """Return what the rows of one step add. The `earlier` stations are only enlarged."""
    stations, mw = built[built["kind"] == "station"], built["added_mw"].sum()
    is_new = ~stations["name"].isin(earlier)
    parts = [f"{mw:,.{1 if mw < 100 else 0}f} MW"] if mw else []
    if is_new.any():
        parts.append(counted(is_new.sum(), "stations"))
    if not is_new.all():
        parts.append(f"capacity at {counted((~is_new).sum(), 'earlier stations')}")
    if (built["kind"] == "source").any():
        parts.append("equipment for bought hydrogen")
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
