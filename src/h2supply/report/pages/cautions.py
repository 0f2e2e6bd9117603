"""What a reader must know before relying on a plan: its emissions, and defaults that shape it."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from h2supply.errors import listing
from h2supply.inputs import europe
from h2supply.readers.summary import counted
from h2supply.report.pages import project_words
from h2supply.report.pages.borrowed import swedish_fees
from h2supply.supply.data.borrowed import swedish_fees_warning
from h2supply.supply.results.result import Result

# By the end of a setting's key and its effect.
_BINDING = {
    ("central.max_mw", "reached"): "{value:g} MW for one plant is all but reached at {places}",
    ("central.min_mw", "reached"): "the least central plant, {value:g} MW, is built at {places}",
    ("onsite.max_mw", "reached"): "{value:g} MW on site is reached at {places}",
    ("onsite.max_mw", "excludes"): "{value:g} MW on site rules out an electrolyser at {places}",
    ("max_driving_h", "excludes"): "a drive of {value:g} hours keeps a cheaper plant from {places}",
    ("max_mw_per_mw", "reached"): "{value:g} MW of a PPA per MW is reached at {places}",
    (
        "max_kg_per_day",
        "reached",
    ): "{value:,.0f} kg a day for a station is all but reached at {places}",
    ("min_kg_per_day", "reached"): "the least station, {value:,.0f} kg a day, is built at {places}",
}


def over_emission_limit(result: Result) -> str | None:
    """Return a warning if any of a plan's hydrogen is above the EU's emission limit, or None.

    The hydrogen of its industrial offtakers counts too.
    """
    sentences = []
    for part in result.parts:
        if not (found := part.summary.get("emissions", {})).get("stations_over_limit"):
            continue
        mean, limit = found["kg_co2e_per_kg"], found["limit_kg_co2e_per_kg"]
        whose = "The works' hydrogen" if part is result.of_works else "This hydrogen"
        of_limit = f"the EU's limit of {limit:.2f} for renewable or low-carbon fuel"
        if mean is not None and mean > limit:
            sentences.append(
                f"{whose} emits {mean:.2f} kg CO2e per kg, {mean / limit:.1f} times {of_limit}."
            )
        else:
            places = counted(found["stations_over_limit"], part.offtake.plural)
            sentences.append(f"{whose} is above {of_limit}, in kg CO2e per kg, at {places}.")
    if not sentences:
        return None
    return " ".join([*sentences, *filter(None, [outside_the_eu(result)])])


def outside_the_eu(result: Result) -> str | None:
    """Return a sentence if a plan has places where the EU's rules do not, or may not, apply."""
    places = pd.concat(table for part in result.parts for table in (part.plants, part.served))
    countries = europe.countries_at(places)
    if outside := sorted({each.name for each in countries.values() if not each.in_eu}):
        return (
            f"The EU's rules do not bind {' and '.join(outside)}: there they are only a yardstick."
        )
    if not countries:
        return "Outside the EU, its rules are only a yardstick."
    return None


def binding_defaults(result: Result) -> list[Mapping[str, Any]]:
    """Return the rows of `binding_settings` whose limits were left at their defaults.

    The rows of the plan's industrial offtakers are included.
    """
    rows = (row for part in result.parts for row in part.summary.get("binding_settings", []))
    return [row for row in rows if row["is_default"]]


def shaped_by(rows: Sequence[Mapping[str, Any]], with_keys: bool = False) -> str | None:
    """Return a sentence that names these binding defaults, or None if there are none.

    With `with_keys`, as for a terminal, it also names the keys that change them.
    """
    clauses = []
    for row in rows:
        (wording,) = (
            text
            for (ending, effect), text in _BINDING.items()
            if row["key"].endswith(ending) and row["effect"] == effect
        )
        clause = wording.format(value=row["value"], places=listing(row["places"], 2))
        clauses.append(f"{clause} ({row['key']})" if with_keys else clause)
    if not clauses:
        return None
    return f"Default limits shape this plan: {'; '.join(clauses)}. Nothing is proven beyond them."


def for_terminal(results: Sequence[Result]) -> list[str]:
    """Return the warnings of several results, each once, and the defaults that cap any of them."""
    warned: dict[str, list[str]] = {}
    capped: dict[str, list[str]] = {}
    for result in results:
        if warning := over_emission_limit(result):
            warned.setdefault(warning, []).append(result.name)
        if warning := project_words.other_weather(result):
            warned.setdefault(warning, []).append(result.name)
        if abroad := swedish_fees(result):
            warned.setdefault(swedish_fees_warning(abroad), []).append(result.name)
        for row in filter(is_upper_limit, binding_defaults(result)):
            capped.setdefault(f"{row['key']} = {row['value']:g}", []).append(result.name)
    lines = [f"Warning: {listing(names, 3)}: {warning}" for warning, names in warned.items()]
    lines += filter(None, [project_words.gap_of_minimum_load(results)])
    return lines + [
        f"{listing(dict.fromkeys(names), 3)}: shaped by the default {setting}."
        for setting, names in capped.items()
    ]


def is_upper_limit(row: Mapping[str, Any]) -> bool:
    return row["key"].rpartition(".")[2].startswith("max_")
