"""What a report says of a plan's limits and its hook: which bind, and what they cost."""

from collections.abc import Sequence

import pandas as pd

from h2supply.errors import listing
from h2supply.supply.results.result import Result

# What each measure is called, its unit, and how many of its own make one of that.
_MEASURES = {
    "electrolyser_mw": ("Electrolysers", "MW", 1),
    "central_plants": ("Central plants", "", 1),
    "stations": ("Stations", "", 1),
    "investment_eur": ("Investment", "M EUR", 1e6),
    "co2e_t_per_year": ("Emissions", "t CO2e a year", 1),
}


def cost_of_limits(result: Result) -> str | None:
    """Return which limits bind, and what they and any hook add to the yearly cost."""
    if not (found := result.summary.get("limits")):
        return None
    binding = list(result.limits.index[result.limits["binds"].astype(bool)])
    hook = result.summary.get("extra_functionality")
    if not (binding or found["added_eur_per_year"]):
        named = [*result.limits.index, *([f"the rule {hook['name']}"] if hook else [])]
        return f"The best plan meets {listing(named)} anyway, so that costs nothing."
    causes = [f"the limit {name}" for name in binding]
    causes += [f"the rule {hook['name']}"] if hook else []
    least, most = found["least_added_eur_per_year"], found["most_added_eur_per_year"]
    proven = "" if most is None else f" (proven: {least / 1e6:,.2f} to {most / 1e6:,.2f})"
    return (
        f"Keeping to {' and '.join(causes) or 'its limits'} adds "
        f"{found['added_eur_per_year'] / 1e6:,.2f} M EUR a year{proven}."
    )


def next_million(result: Result) -> list[str]:
    """Return for each budget that binds what more money would buy."""
    sentences, found = [], result.summary.get("limits")
    stated = result.settings["supply"].get("limits", {})
    for name, limit in result.limits.iterrows():
        if not (found and limit["binds"] and stated[name]["of"] == "investment_eur"):
            continue
        if limit["shadow_price"] > 0:
            mw = 1e6 * found["added_mw_per_unit"][name]
            others = "more of its other assets" if result.is_project else "larger tanks"
            bought = f"{mw:,.2f} MW more of electrolysers" if mw >= 0.005 else others
            text = (
                f"Under {name}, the next million would buy {bought} at the same sites, and save "
                f"{1e6 * limit['shadow_price']:,.0f} EUR a year."
            )
        else:
            unspent = (limit["at_most"] - limit["value"]) / 1e6
            reason = "plants and stations come whole, and " if result.has_stations else ""
            text = (
                f"Under {name}, the next million would buy nothing at the same sites: "
                f"{reason}{unspent:,.1f} M EUR are left already."
            )
        more_eur = found["values_without"][name] - limit["value"]
        if more_eur > 0 and result.limits["binds"].sum() == 1:
            text += (
                f" The plan without limits invests {more_eur / 1e6:,.1f} M EUR more, and each of "
                f"those millions saves {1e6 * found['added_eur_per_year'] / more_eur:,.0f} EUR a "
                "year on average."
            )
        sentences.append(text)
    return sentences


def table(results: Sequence[Result]) -> pd.DataFrame:
    """Return a row for each limit of each of these results."""
    rows = []
    for result in results:
        without = result.summary.get("limits", {}).get("values_without", {})
        for name, limit in result.limits.iterrows():
            stated = result.settings["supply"]["limits"][name]
            what, unit, per = _MEASURES[stated["of"]]
            where = f" in {listing(stated['zone'], 3)}" if stated["zone"] else ""
            rows.append(
                {
                    "Scenario": result.name,
                    "Limit": name,
                    "On": f"{what}{where}, {unit}" if unit else f"{what}{where}",
                    "At least": limit["at_least"] / per,
                    "At most": limit["at_most"] / per,
                    "In the plan": limit["value"] / per,
                    "Without limits": without.get(name, float("nan")) / per,
                    "Binds": "yes" if limit["binds"] else "no",
                    "One unit saves": limit["shadow_price"] * per,
                }
            )
    found = pd.DataFrame(rows).dropna(axis="columns", how="all")
    return found.drop(columns="Scenario", errors="ignore") if len(results) == 1 else found


def section(results: Sequence[Result]) -> dict[str, object] | None:
    limited = [result for result in results if "limits" in result.summary]
    if not limited:
        return None
    words = {r.name: " ".join([cost_of_limits(r) or "", *next_million(r)]) for r in limited}
    return {"words": words, "table": table(limited)}
