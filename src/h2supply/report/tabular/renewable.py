"""The report's tables on the renewable rule and on emissions."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply.supply.results.comparison import CHOICE, RENEWABLE_RULE, are_comparable
from h2supply.supply.results.formats import NEW_GENERATION_FILE
from h2supply.supply.results.result import Result

logger = logging.getLogger(__name__)

STRICTNESS = ("none", "yearly", "monthly", "hourly")
_RULE_ALONE = (*RENEWABLE_RULE, *CHOICE)  # for the same stations, however they were chosen
_PARTS = {
    "electrolysis": "Electrolysis",
    "conversion": "Conversion",
    "bought": "Bought",
    "delivery": "Delivery",
    "station_power": "Station power",
    "station_heat": "Station heat",
}


def without_rule(result: Result, results: Sequence[Result]) -> Result | None:
    """Return the result that differs from this one only in having no renewable rule, or None."""
    twins = (other for other in results if other.matching == "none")
    return next((twin for twin in twins if are_comparable(result, twin, _RULE_ALONE)), None)


def compared(results: Sequence[Result]) -> list[Result]:
    """Return the results under a renewable rule, preceded by their twins without one."""
    ruled = [result for result in results if result.matching != "none"]
    twins = {twin.name: twin for result in ruled if (twin := without_rule(result, results))}
    return [*twins.values(), *ruled]


def capacity_mw(results: Sequence[Result]) -> pd.DataFrame:
    """Return the electrolyser capacity in MW, with a row per result and a column per zone."""
    by_zone = {
        result.name: pd.concat(part.plants for part in result.parts)
        .groupby("zone")["capacity_mw"]
        .sum()
        for result in results
    }
    return pd.DataFrame(by_zone).sort_index().fillna(0).T


def rules_table(results: Sequence[Result]) -> pd.DataFrame:
    rows, shown = [], compared(results)
    for result in shown:
        twin = without_rule(result, results)
        rule = result.summary["settings"]["supply"]["renewable"]
        terms = (f"{name} at {c['price_eur_per_mwh']:g}" for name, c in rule["contracts"].items())
        rows.append(
            {
                "Scenario": result.name,
                "Matching": result.matching,
                "Counts as renewable": "yes" if result.counts_as_renewable else "not fully",
                "Contracts, assumed EUR/MWh": ", ".join(terms) if result.matching != "none" else "",
                "EUR/kg": result.cost_eur_per_kg,
                "The rule adds": result.cost_eur_per_kg - twin.cost_eur_per_kg
                if twin
                else float("nan"),
                "Contracted MW": float(sum(p.contracts["capacity_mw"].sum() for p in result.parts)),
                "Take-or-pay, M EUR a year": result.take_or_pay_eur / 1e6
                if result.matching != "none"
                else float("nan"),
            }
        )
    zones = (
        capacity_mw(shown).round().astype(int).add_prefix("MW in ").reset_index(drop=True)
        if shown
        else None
    )
    return pd.concat([pd.DataFrame(rows), zones], axis="columns")


def emissions_table(results: Sequence[Result]) -> pd.DataFrame:
    has_stations = any(result.has_stations for result in results)
    highest = "Highest station" if has_stations else "Highest works"
    return pd.DataFrame(
        {
            "Scenario": result.name,
            "Total": found["kg_co2e_per_kg"],
            "Limit": found["limit_kg_co2e_per_kg"],
            highest: found["highest_kg_co2e_per_kg"],
            **{
                _PARTS[part]: kg
                for part, kg in found["parts_kg_co2e_per_kg"].items()
                if has_stations or kg
            },
            "From renewable power": found["share_from_renewable_power"],
        }
        for result in results
        if (found := result.summary.get("emissions"))
    ).apply(lambda column: column if column.name == "Scenario" else column.astype(float))


def exemptions(
    results: Sequence[Result], generation: pd.DataFrame, zones: pd.DataFrame
) -> dict[str, Any]:
    """Return a table of each zone's modelled renewable share beside its assumed exemption.

    It comes with a warning for each zone in which the two disagree.
    """
    rules = {
        r.name: (r.matching, r.summary["settings"]["supply"].get("renewable")) for r in results
    }
    rules = {
        name: pair
        for name, pair in rules.items()
        if pair[0] != "none" or (pair[1] or {}).get("exempt_zones")
    }
    if not rules:
        return {"table": None, "warnings": []}
    first = next(iter(rules.values()))[1]
    renewable_twh = (
        generation[generation["carrier"].isin(first["sources"])].groupby("zone")["energy_twh"].sum()
    )
    load_twh = zones.set_index("zone")["load_twh"]
    share = renewable_twh.reindex(load_twh.index, fill_value=0) / load_twh.where(load_twh > 0)
    exempt_in = {
        zone: [name for name, (_, rule) in rules.items() if zone in rule["exempt_zones"]]
        for zone in share.index
    }
    threshold, warnings = first["exemption_share"], []
    for zone, modelled in share.dropna().items():
        modelled_as = f"its modelled renewable share is {modelled:.0%}"
        if exempt_in[zone] and modelled <= threshold:
            warnings.append(
                f"{zone} is assumed to be exempt, but {modelled_as}, not above {threshold:.0%}."
            )
        elif len(exempt_in[zone]) < len(rules) and modelled > threshold:
            warnings.append(
                f"{zone} is not assumed to be exempt, but {modelled_as}, above {threshold:.0%}."
            )
    table = {"Zone": share.index, "Renewable output over load": share.to_numpy()}
    loaded = [r for r in results if r.name in rules and (r.folder / "prices.csv").is_file()]
    after = pd.DataFrame({r.name: _with_hydrogen(r, share * load_twh, load_twh) for r in loaded})
    if not after.empty:
        table["The least, with hydrogen's load and new contracts"] = after.min(axis=1).to_numpy()
    for zone in share.index[share > threshold]:
        if ended := [
            name for name in after if name in exempt_in[zone] and after.at[zone, name] <= threshold
        ]:
            warnings.append(
                f"In {', '.join(ended)}, the electrolysers' load ends the exemption of {zone}: its "
                f"modelled renewable share falls from {share[zone]:.0%} to "
                f"{after.loc[zone, ended].min():.0%}, which is not above {threshold:.0%}."
            )
    for warning in warnings:
        logger.warning("%s", warning)
    assumed = [
        "yes" if len(names) == len(rules) else f"in {', '.join(names)}" if names else "no"
        for names in exempt_in.values()
    ]
    return {"table": pd.DataFrame(table | {"Assumed exempt": assumed}), "warnings": warnings}


def _with_hydrogen(result: Result, renewable_twh: pd.Series, load_twh: pd.Series) -> pd.Series:
    """Return each zone's renewable share with the electrolysers' load and any new PPAs.

    The market's own renewable output is taken as it was before.
    """
    if (result.folder / NEW_GENERATION_FILE).is_file():
        new_twh = result.series(Path(NEW_GENERATION_FILE).stem).sum() / 1e6
        renewable_twh = renewable_twh.add(new_twh, fill_value=0)
    load_twh = load_twh.add(result.series("load").sum() / 1e6, fill_value=0)
    return (renewable_twh / load_twh).reindex(renewable_twh.index)
