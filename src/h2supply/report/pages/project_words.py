"""A project in words: its sizes, how it runs, and what to know before relying on it."""

import hashlib
from collections.abc import Sequence
from pathlib import PurePath

from h2supply.config.base import BUNDLED_DIR
from h2supply.config.merge import lookup
from h2supply.errors import listing
from h2supply.provenance import checksums
from h2supply.report.tabular.project import NEGLIGIBLE_MW, Project, projects_of
from h2supply.supply.results.result import Result

_WEATHER_YEAR = 2012
_WEATHER_KEYS = {"wind": "weather.wind_speed", "solar": "weather.irradiance"}
_LEAST_TANK_KG = 50


def sizes(project: Project) -> str:
    """Return a sentence on what one project builds, and on its LCOH."""
    figures, plant = project.figures, project.plant
    given = f" ({plant['existing_mw']:,.1f} of them given)" if plant.get("existing_mw") else ""
    parts = [f"{figures['capacity_mw']:,.1f} MW of electrolyser{given}"]
    has_tank = figures["tank_kg"] >= _LEAST_TANK_KG
    parts.append(f"a tank of {figures['tank_kg'] / 1000:,.1f} t" if has_tank else "no tank")
    parts += [f"{mw:,.1f} MW of own {name}" for name, mw in project.generators_mw.items()]
    if figures["battery_mw"] > NEGLIGIBLE_MW:
        mw, mwh = figures["battery_mw"], figures["battery_mwh"]
        parts.append(f"a battery of {mw:,.1f} MW ({mwh:,.1f} MWh)")
    parts += [f"a PPA for {mw:,.1f} MW of {name}" for name, mw in project.ppas_mw.items()]
    if figures["connection_mw"] > NEGLIGIBLE_MW and not project.is_island:
        parts.append(f"a grid connection of {figures['connection_mw']:,.1f} MW")
    else:
        parts.append("no grid connection")
    text = (
        f"{project.name} ({plant['zone']}) makes its own for {figures['cost_eur_per_kg']:.2f} "
        f"EUR/kg, with {', '.join(parts[:-1])} and {parts[-1]}."
    )
    unbuilt = [name for name in project.supply["generators"] if name not in project.generators_mw]
    if project.supply["battery"]["enabled"] and figures["battery_mw"] <= NEGLIGIBLE_MW:
        unbuilt.append("battery")
    return f"{text} It builds no {' and no '.join(unbuilt)}." if unbuilt else text


def operation(project: Project) -> str:
    """Return sentences on a project's shortfall, its starts, and the power that it curtails."""
    if project.shortfall_share > 1e-6:
        share = (
            f"{project.shortfall_share:.1%}" if project.shortfall_share >= 1e-3 else "under 0.1%"
        )
        text = (
            f"{project.name} has a shortfall of {project.shortfall_kg_per_year / 1000:,.1f} t a "
            f"year, {share} of its demand, which the LCOH counts at "
            f"{project.terms['shortfall_eur_per_kg']:g} EUR/kg."
        )
    else:
        text = f"{project.name} has no shortfall."
    text += f" Its electrolyser runs at {project.utilisation:.0%} of its size on average"
    if (starts := project.starts_per_year) is None:
        text += ", and starts and stops freely."
    elif starts:
        text += f", and starts {starts:,.0f} times a year."
    else:
        text += ", and needs no start from off."
    if available_mwh := project.available_mw.to_numpy().sum():
        text += f" Of its own power, {project.curtailed_mw.sum() / available_mwh:.0%} is curtailed."
    return text


def power_business(result: Result) -> str | None:
    """Return sentences on what the projects' power would earn alone, or None if they sell none."""
    own = result.parts[-1]
    if "PWR" not in own.components_eur_per_kg or not own.is_project:
        return None
    profit_eur = -own.summary["power_only_eur_per_year"]
    if profit_eur < 1:
        return "Without hydrogen, the works' own power would earn no profit."
    return (
        f"Without hydrogen, the works' own power would earn a profit of {profit_eur / 1e6:,.2f} M "
        "EUR a year. That is not credited to the hydrogen."
    )


def gap_of_minimum_load(results: Sequence[Result]) -> str | None:
    """Return sentences on the results whose gap a minimum load keeps above the one asked for."""
    parts = [result.parts[-1] for result in results]
    held = [
        part
        for part in parts
        if part.is_project
        and part.summary["status"] == "feasible"
        and part.settings["supply"]["electrolyser"]["min_load"]
    ]
    if not held:
        return None
    gaps = listing(f"{part.summary['gap']:.2%} in {part.name}" for part in held)
    return (
        f"The minimum load leaves a gap of {gaps}: the schedule keeps that load in every hour, but "
        "the bound lets a part of the electrolyser run alone. More time would not close it."
    )


def other_weather(result: Result) -> str | None:
    """Return a warning if own generators follow the bundled weather, but the prices do not."""
    settings = result.settings
    has_own_prices = settings["supply"].get("prices") or lookup(settings, "market.network")
    if not (has_own_prices and (projects := projects_of(result))):
        return None
    names = [
        name
        for name, generator in settings["supply"]["generators"].items()
        if (series := generator["availability"]) in _WEATHER_KEYS
        and series not in settings.get("series", {})
        and "bundled" in PurePath(lookup(settings, _WEATHER_KEYS[series]) or "").parts
    ]
    years = sorted(set(projects[0].flows.index.year))
    if not names or years == [_WEATHER_YEAR]:
        return None
    return (
        f"Own {' and '.join(names)} power follows the bundled weather of {_WEATHER_YEAR}, but the "
        f"prices are of {listing(years)}. Real output tends to come when prices are low, so this "
        "is probably valued too highly. Export ENTSO-E's Actual Generation per Production Type for "
        "the zone and those dates. Keep only its MTU column and the generator's. Divide the latter "
        "by the zone's installed MW, head it with the zone's name, and give the file as the "
        "generator's availability."
    )


def invented_inputs(result: Result) -> str | None:
    """Return a sentence that names the example's invented files, if the result rests on any."""
    if not projects_of(result):
        return None
    used = checksums(result.summary)
    names = [
        path.name
        for path in sorted((BUNDLED_DIR / "starter-project").glob("*.csv"))
        if hashlib.sha256(path.read_bytes()).hexdigest() in used
    ]
    return f"Invented for the example: {', '.join(names)}." if names else None
