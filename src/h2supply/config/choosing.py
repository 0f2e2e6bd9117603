"""What scenarios must agree on, where one takes its stations from another."""

from collections.abc import Mapping
from typing import Any

from h2supply.config.demand import FITTED_ONLY
from h2supply.config.settings import Settings
from h2supply.config.stated import flattened
from h2supply.errors import listing, suggestion

_KEY = "demand.stations.choice"


def choice_fault(name: str, scenarios: Mapping[str, Settings], earlier: str | None) -> str | None:
    """Return what is wrong with a scenario's settings for choosing stations, or None.

    `earlier` names the scenario of the year before it in a pathway.
    """
    stations = scenarios[name].demand.stations
    if earlier and scenarios[earlier].demand.stations.are_chosen != stations.are_chosen:
        return "demand.stations.siting: a pathway has `optimal` in all of its years, or in none."
    if not stations.are_chosen:
        return None
    if not scenarios[name].supply.station.is_fitted:
        return f"demand.stations.siting: {FITTED_ONLY}"
    if not (other := stations.choice.same_as):
        return None
    if other not in scenarios:
        return f"{_KEY}.same_as: there is no scenario '{other}'. {suggestion(other, scenarios)}"
    theirs = scenarios[other].demand.stations
    if not theirs.are_chosen or theirs.choice.same_as:
        return f"{_KEY}.same_as: {other} does not choose its own stations."
    ours, others = _terms(scenarios[name]), _terms(scenarios[other])
    if differing := sorted(key for key in ours | others if ours.get(key) != others.get(key)):
        return (
            f"{_KEY}.same_as: it takes the stations and sales of {other}, but differs from it in "
            f"{listing(differing)}. Set same_as to null, to choose its own."
        )
    return None


def _terms(settings: Settings) -> dict[str, Any]:
    """Return the settings that decide who may buy where and how large a station is."""
    sections: Any = dict.fromkeys(["demand", "region", "horizon"], True)
    terms = flattened(
        settings.model_dump(include=sections | {"supply": {"station": {"min_kg_per_day"}}})
    )
    return {
        key: value for key, value in terms.items() if key not in (f"{_KEY}.same_as", f"{_KEY}.gap")
    }
