"""A result in words."""

import re
from collections.abc import Sequence
from pathlib import PurePath

import pandas as pd

from h2supply.config.renewable import against_article_5, against_article_6
from h2supply.errors import listing
from h2supply.readers.summary import counted
from h2supply.report.pages import cautions, limits, network, project_words
from h2supply.report.pages.places import whereabouts
from h2supply.report.pages.ranking import RIVALS_DIFFER_IN, Ranking
from h2supply.report.tabular.project import Project, projects_of
from h2supply.report.tabular.renewable import STRICTNESS
from h2supply.report.tabular.summary import DELIVERED_AS, mode_counts, plants_of, span
from h2supply.supply.cost.terms import COMPONENTS
from h2supply.supply.results.comparison import RENEWABLE_RULE, are_comparable
from h2supply.supply.results.result import Result

_MOST_PLANTS = 4
_CARRIERS = {"gas": "gas", "liquid": "liquid", "lohc": "LOHC"}


def verdict(result: Result) -> str:
    gap = result.summary["gap"]
    proof = "with no proven bound" if gap is None else f"proven within {gap:.3%} of the optimum"
    if result.choice:
        proof += " for these stations"
    return f"{result.cost_eur_per_kg:.4f} EUR/kg, {proof}"


def proof(result: Result) -> str:
    if (gap := result.summary["gap"]) is None:
        return "Nothing is proven of how near the plan is to the best."
    rival = "supply of these stations" if result.choice else "plan"
    rival += " within the limits" if "limits" in result.summary else ""
    saves = "is cheaper" if gap < 5e-7 else f"saves more than {max(gap, 1e-4):.2%}"
    text = f"On the inputs as given, it is proven that no other {rival} {saves}"
    if result.choice and result.choice["gap"] is not None:
        text += f", and no other stations more than {result.choice['gap']:.2%}"
    return f"{text}."


def investment_eur(result: Result) -> pd.Series:
    """Return a result's investment by kind, in EUR, the largest first.

    It is empty for a result of format 1, which does not hold it.
    """
    spent = pd.Series(result.summary.get("investment_eur", {}), dtype=float)
    return spent[spent > 0].sort_values(ascending=False)


def invested_eur(result: Result, steps: Sequence[Result] = ()) -> pd.Series:
    """Return the investment by kind, in EUR, over all the `steps` of any pathway to a result."""
    by_step = pd.concat(map(investment_eur, steps or [result]), axis="columns")
    return by_step.sum(axis=1).sort_values(ascending=False)


def what_is_invested_in(result: Result, steps: Sequence[Result] = ()) -> str:
    """Return the words that say what the investment is for, like 'to build'."""
    if len(steps) > 1:
        return f"to build, in {len(steps)} steps from {steps[0].year} to {steps[-1].year}"
    return "to add to what stands" if "existing_mw" in result.plants else "to build"


def spending(result: Result, eur_per_kg: float, steps: Sequence[Result] = ()) -> str:
    """Return sentences on what a plan costs to build, and on what its hydrogen costs per kg.

    The investment covers all the `steps` of its pathway, if it has one.
    """
    when = f"In {result.year}, its" if len(steps) > 1 else "Its"
    text = f"{when} hydrogen costs {eur_per_kg:.2f} EUR/kg"
    if result.is_planning and result.has_stations:
        text += f", and {result.summary['gate_cost_eur_per_kg']:.2f} at the plant gate"
    if not len(millions := invested_eur(result, steps) / 1e6):
        return f"{text}."
    kinds = ", ".join(f"{kind} {eur:,.1f}" for kind, eur in millions.items())
    works = sum(investment_eur(s.of_works).sum() for s in steps or [result] if s.of_works) / 1e6
    what = "plants and pipes" if len(result.pipes) else "plants"
    beside = f" The works' {what} cost another {works:,.1f} M." if works else ""
    purpose = what_is_invested_in(result, steps)
    return f"{millions.sum():,.1f} M EUR {purpose}: {kinds}.{beside} {text}."


def premises(result: Result) -> str:
    settings = result.summary["settings"]
    electrolyser, wacc = settings["supply"]["electrolyser"], settings["finance"]["wacc"]
    at = (
        f" at {electrolyser['reference_mw']:g} MW"
        if electrolyser.get("scale_exponent", 1) != 1
        else ""
    )
    days = result.days
    short = ""
    if days < 360:
        short = f" The prices of {counted(days, 'days')} stand for the whole year."
    load = " at full load" if result.is_project and electrolyser["part_load"] else ""
    taken = "demanded" if result.is_project else "sold"
    known = "power prices"
    if result.is_project and settings["supply"]["generators"]:
        known += " and the weather"
    return (
        f"Electrolysers cost {electrolyser['investment_eur_per_kw']:,.0f} EUR/kW{at} and use "
        f"{electrolyser['kwh_per_kg']:.3g} kWh/kg{load}. Capital costs {wacc:.1%}, "
        f"{result.summary['demand_kg_per_year'] / 1000:,.0f} t are {taken} a year, and {known} "
        f"are known in advance.{short}"
    )


def works_premises(result: Result) -> str | None:
    """Return sentences on how a plan's works take and make hydrogen, or None without works."""
    if result.works.empty:
        return None
    own, text = result.parts[-1], "A works takes the same amount in every hour"
    windows_h = own.served.get("delivery_h", pd.Series(dtype=float)).dropna()
    for hours, works in windows_h[windows_h > 1].groupby(windows_h):
        text += f", but at {listing(works.index)} at any time within each {hours:g} hours"
    if least := own.settings["supply"]["electrolyser"].get("min_load"):
        return f"{text}. Its electrolyser runs at {least:.0%} or more, is on standby, or is off."
    text += ". Its electrolyser can start and stop freely."
    return f"{text} {network.PREMISES}" if result.network else text


def is_proven(result: Result) -> bool:
    return all(part.summary["status"] == "optimal" for part in result.parts)


def whole(result: Result) -> list[str]:
    """Return sentences on the chosen stations: how many, why, and what is proven of the total cost.

    The list is empty if the stations were given.
    """
    if not (choice := result.choice):
        return []
    stations, lost = result.stations, result.sales[result.sales["station"].isna()]
    reasons = {
        "earlier": "built earlier",
        "demand": "for demand",
        "rule": "only for AFIR",
        "open": "given as open",
        "limit": "only for a limit",
        "ahead": "ahead of demand",
    }
    counts = stations["reason"].value_counts()
    stations = stations[stations["reason"] != "customer"]
    why = ", ".join(f"{counts[key]} {words}" for key, words in reasons.items() if key in counts)
    sizes = span(stations["capacity_kg_per_day"], ",.0f")
    served = "They serve all demand."
    if len(lost):
        largest = lost.sort_values("demand_kg_per_day", ascending=False, kind="stable").index
        served = (
            f"They serve {choice['served_share']:.1%} of demand, and leave "
            f"{choice['unserved_kg_per_day']:,.0f} kg a day unserved: {listing(largest, 3)}."
        )
    built = counted(len(stations), "stations")
    if why:
        built += f" of {sizes} kg a day: {why}"
    customers = (
        f"; and supply {counted(counts['customer'], 'customers')}" if "customer" in counts else ""
    )
    if choice["same_as"]:
        proof = f"The stations were chosen for {choice['same_as']}, so that has no bound here."
    elif choice["gap"] is None:
        proof = "No bound is proven for this plan alone."
    elif choice["status"] == "optimal":
        proof = f"That is optimal, to within {choice['gap']:.2%}."
    else:
        proof = f"No other stations and supply can save more than {choice['gap']:.2%} of that."
    verb = (
        f"By {result.year}, have"
        if "earlier" in counts and "existing_mw" in result.plants
        else "Build"
    )
    return [
        f"{verb} {built}{customers}. {served}",
        f"Supply, detours and unserved demand come to {choice['total_eur_per_year'] / 1e6:,.2f} M "
        f"EUR a year. {proof}",
    ]


def design(result: Result) -> str:
    """Return a result's design in words, like 'the centralised design, with liquid'."""
    supply = result.summary["settings"]["supply"]
    used = result.carriers[result.plants.index.isin(result.at_sites.index)].unique()
    carriers = f", with {' and '.join(_CARRIERS[name] for name in used)}" if len(used) else ""
    return f"the {supply['design']} design{carriers}"


def what_to_build(result: Result) -> list[str]:
    """Return the sentences that say what to build.

    There is one for each of the largest central plants, one for the rest, one for the on-site
    plants, and those on the industrial offtakers.
    """
    plants = result.plants.assign(
        carrier=result.carriers, served=result.stations["plant"].value_counts()
    )
    plants = plants.fillna({"served": 0}).sort_values("capacity_mw", ascending=False, kind="stable")
    central = plants[plants.index.isin(result.at_sites.index)]
    onsite = plants[plants["kind"] == "onsite"]
    steps = [_central(str(name), plant) for name, plant in central.head(_MOST_PLANTS).iterrows()]
    if len(rest := central.iloc[_MOST_PLANTS:]):
        steps.append(f"Further central plants, {_size(rest)} in all: {listing(rest.index, 3)}.")
    if len(onsite):
        where = f"{counted(len(onsite), 'stations')}: {listing(onsite.index, 3)}"
        steps.append(f"Electrolysers on site, {_size(onsite)} in all, at {where}.")
    return steps + _works(result)


def _works(result: Result) -> list[str]:
    if result.network:
        return network.what_to_build(result)
    own, steps = result.parts[-1], []
    largest = result.works.nlargest(_MOST_PLANTS, "capacity_mw")
    for name, works in largest.iterrows():
        if own.is_project:
            steps.append(project_words.sizes(Project(own, str(name))))
            continue
        plant = own.plants.loc[own.stations.at[name, "plant"]]
        had = f" ({plant['existing_mw']:,.1f} of them given)" if plant.get("existing_mw") else ""
        steps.append(
            f"{name} ({plant['zone']}) makes its own for {works['cost_eur_per_kg']:.2f} EUR/kg, "
            f"from {works['capacity_mw']:,.1f} MW{had}{_extras(plant) or ' and no tank'}."
        )
    if len(rest := result.works.drop(largest.index)):
        steps.append(
            f"Further works, {rest['capacity_mw'].sum():,.1f} MW in all: {listing(rest.index)}."
        )
    return steps


def _extras(plant: pd.Series) -> str:
    tank_kg, contracted_mw = plant.get("storage_kg", 0), plant.get("contracted_mw", 0)
    extras = []
    if tank_kg >= 50:
        extras.append(f"a tank of {tank_kg / 1000:,.1f} t")
    if contracted_mw:
        extras.append(f"{contracted_mw:,.0f} MW of contracts")
    return f", with {' and '.join(extras)}" if extras else ""


def _central(name: str, plant: pd.Series) -> str:
    mw, had_mw = plant["capacity_mw"], plant.get("existing_mw", 0)
    where, form = whereabouts(name, plant), DELIVERED_AS[plant["carrier"]]
    if plant["kind"] == "source":
        action = f"Buy up to {plant['capacity_kg_per_day']:,.0f} kg a day {where}"
    elif plant["kind"] == "extension" and not had_mw:
        action = f"Add {mw:,.1f} MW to the electrolyser of {name}"
    elif not had_mw:
        size = f"{mw:,.0f}" if mw >= 20 else f"{mw:,.1f}"
        article = "an" if re.match(r"8|1[18]\b", size) else "a"
        action = f"Build {article} {size} MW electrolyser {where}"
    elif plant["added_mw"] >= 0.05:
        action = f"Extend the electrolyser {where} from {had_mw:,.1f} to {mw:,.1f} MW"
    else:
        action = f"Keep the {mw:,.1f} MW electrolyser {where}"
    serves = (
        f"delivering {form} to {counted(int(plant['served']), 'stations')}"
        if plant["served"]
        else "though it stands idle"
    )
    return f"{action}{_extras(plant)}, {serves}."


def _size(plants: pd.DataFrame) -> str:
    new = f" ({plants['added_mw'].sum():,.1f} of them new)" if "added_mw" in plants else ""
    return f"{plants['capacity_mw'].sum():,.1f} MW{new}"


def next_best(ranking: Ranking) -> str | None:
    """Return a sentence on the cheapest rival of the best result that builds something else.

    A rival of another design is preferred, if there is one.
    """
    best = ranking.best
    dearer = [other for other in ranking.rivals if other not in (best, *ranking.ties)]
    different = [other for other in dearer if not other.modes.equals(best.modes)]
    second = min(
        different or dearer,
        key=lambda other: (design(other) == design(best), other.cost_eur_per_kg),
        default=None,
    )
    if second is None:
        return None
    if not second.has_stations:
        return runner_up(f"the scenario {second.name}", second.cost_eur_per_kg, best)
    return runner_up(f"{design(second)} (the scenario {second.name})", second.cost_eur_per_kg, best)


def as_renewable(best: Result, others: Sequence[Result]) -> str | None:
    """Return a sentence on what the same hydrogen costs under the strictest lawful matching.

    Return None if no comparable result has stricter matching than the best one.
    """
    apart_from = (*RIVALS_DIFFER_IN, *RENEWABLE_RULE)
    lawful = [r for r in others if r.counts_as_renewable and are_comparable(best, r, apart_from)]
    strictest = min(
        lawful, key=lambda r: (-STRICTNESS.index(r.matching), r.cost_eur_per_kg), default=None
    )
    if strictest is None or STRICTNESS.index(strictest.matching) <= STRICTNESS.index(best.matching):
        return None
    return (
        f"To count as renewable in the EU under {strictest.matching} matching, {strictest.name} "
        "costs "
        f"{strictest.cost_eur_per_kg:.2f} EUR/kg."
    )


def rule_notes(results: Sequence[Result]) -> list[str]:
    """Return notes on the rules and PPAs that the EU rejects, and on each result's PPA terms."""
    unlawful: dict[str, list[str]] = {}
    for result in results:
        if reason := against_article_6(result.matching, result.year):
            unlawful.setdefault(reason, []).append(result.name)
        if result.ppas_not_additional:
            unlawful.setdefault(against_article_5(result.ppas_not_additional), []).append(
                result.name
            )
    notes = [
        f"By the EU's rules, the hydrogen of {', '.join(names)} is not fully renewable: {reason}."
        for reason, names in unlawful.items()
    ]
    return notes + [f"In {r.name}, {terms}" for r in results if (terms := ppa_terms(r))]


def ppa_terms(result: Result) -> str | None:
    """Return sentences on what a plan's PPAs oblige and gain, and on which are at their limits.

    The PPAs of its industrial offtakers are included. Return None if there are no PPAs.
    """
    if not result.take_or_pay_eur and not any(
        p.contracts["capacity_mw"].any() for p in result.parts
    ):
        return None
    text = (
        f"PPAs oblige it to take or pay {result.take_or_pay_eur:,.0f} EUR a year, whatever it "
        "sells."
    )
    counted_eur, uncounted_eur = (
        sum(part.summary.get(f"{kind}_gain_eur_per_year", 0) for part in result.parts)
        for kind in ("counted", "uncounted")
    )
    if counted_eur:
        text += f" Those below the market price save {counted_eur:,.0f} EUR a year on its own use."
    if uncounted_eur:
        text += (
            f" Selling their power would gain {uncounted_eur:,.0f} EUR a year, which is not "
            "counted."
        )
    contracts = pd.concat(part.contracts for part in result.parts)
    if "at_limit" in contracts:
        for name, plants in contracts[contracts["at_limit"].eq(True)].groupby("contract")["plant"]:
            text += f" The PPA {name} is at its limit at {listing(plants.unique(), 3)}."
    return text


def technology_data(result: Result) -> str | None:
    """Return a note on which year's euros the electrolyser is costed in, as far as that is known.

    Return None unless its costs come from a file of technology-data.
    """
    supply = result.summary["settings"]["supply"]
    if not supply.get("technology_data"):
        return None
    factor = supply.get("technology_data_factor", 1)
    lead = f"The electrolyser's investment is that of {PurePath(supply['technology_data']).name}"
    if factor != 1:
        return f"{lead}, multiplied by {factor:g}."
    return (
        f"{lead}, in that file's euros. It does not state their year: its column currency_year is "
        "that of each source. A factor in the settings converts them."
    )


def runner_up(name: str, eur_per_kg: float, best: Result) -> str:
    more = eur_per_kg - best.cost_eur_per_kg
    lead = "The next best is" if more >= 0 else "A cheaper design is"
    return f"{lead} {name}, at {eur_per_kg:.2f} EUR/kg ({more:+.2f})."


def emissions(result: Result) -> str | None:
    if not (found := result.summary.get("emissions")):
        return None
    if unknown := found.get("unknown_at"):
        text = f"an unknown amount of CO2e, for want of kg_co2e_per_kg at {listing(unknown)}. "
        text += "The EU's limit is "
    else:
        text = f"{found['kg_co2e_per_kg']:.2f} kg CO2e per kg, against the EU's limit of "
    text += f"{found['limit_kg_co2e_per_kg']:.2f}"
    if over := found["stations_over_limit"]:
        places = counted(over, result.offtake.plural)
        text += f", which is exceeded at {places}"
    if found["share_from_renewable_power"] < 1 - 1e-9:
        text += ". The electrolysers' power is not fully renewable"
        if found["share_from_renewable_power"]:
            text += " outside the exempt zones"
        text += ": the EU's directive counts the country's average share, which is not modelled"
    notes = borrowed_factor(result), cautions.outside_the_eu(result)
    return " ".join([f"{text}.", *filter(None, notes)])


def bundled_factors(result: Result) -> str | None:
    """Return a sentence on where the grid's emission factors come from, if the user set none."""
    found = result.summary.get("emissions", {})
    by_source = {
        source: found["grid_g_per_mj"][zone]
        for zone, source in found.get("grid_sources", {}).items()
    }
    if not by_source:
        return None
    factors = "; ".join(
        f"{g_per_mj:g} g CO2e/MJ ({source})" for source, g_per_mj in by_source.items()
    )
    return f"Grid power counts at {factors}."


def borrowed_factor(result: Result) -> str | None:
    if not (zones := result.summary.get("emissions", {}).get("zones_at_swedish_factor")):
        return None
    return f"Sweden's grid factor, which is very low, stands in for that of {listing(zones)}."


def description(result: Result) -> str:
    """Return a description of a result as plain text, for a terminal."""
    plants, summary = result.plants, result.summary
    buyers = counted(result.stations["plant"].count(), result.offtake.plural)
    lines = [
        verdict(result),
        f"{plants_of(result)}, {_size(plants)}, for {buyers}",
        *whole(result),
        *network.verdict(result),
        *_works(result),
        *map(project_words.operation, projects_of(result)[:_MOST_PLANTS]),
        *filter(None, [project_words.power_business(result)]),
        "",
        *(
            f"  {code}  {COMPONENTS[code]:<25}{eur:8.4f}"
            for code, eur in result.components_eur_per_kg.items()
            if abs(eur) > 1e-9 or result.has_stations
        ),
    ]
    if len(years := summary.get("years_eur_per_kg", {})) > 1:
        lines.append("\nBy year: " + ", ".join(f"{year} {eur:.2f}" for year, eur in years.items()))
    if result.is_planning:
        delivered = (
            f"\n{summary['gate_cost_eur_per_kg']:.2f} EUR/kg at the plant gate, and "
            f"{span(result.stations['cost_eur_per_kg'], '.2f')} at the stations.\n"
            f"Stations: {mode_counts(result.modes)}."
        )
        emitted = emissions(result) or ""
        lines += [
            delivered if result.has_stations else "",
            *filter(
                None,
                [
                    emitted[:1].upper() + emitted[1:],
                    bundled_factors(result),
                    technology_data(result),
                    project_words.gap_of_minimum_load([result]),
                    project_words.other_weather(result),
                    project_words.invented_inputs(result),
                ],
            ),
            *rule_notes([result]),
        ]
    else:
        lines.append("\nThese are the thesis's costs. For real ones, use the preset `planning`.")
    if cost_of_limits := limits.cost_of_limits(result):
        lines += ["", cost_of_limits, *limits.next_million(result)]
    if shaped := cautions.shaped_by(cautions.binding_defaults(result), with_keys=True):
        lines.append(shaped)
    if surplus_kg := summary["surplus_kg_per_year"]:
        lines.append(f"\nThe minimum output makes {surplus_kg:,.0f} kg a year more than is needed.")
    return "\n".join(lines)
