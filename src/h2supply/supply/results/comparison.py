"""Whether two results may be compared. Every claim that sets one beside another asks here.

Two results are comparable if all their inputs and settings are the same, apart from what the claim
is about. An input is the same if its checksum is, or if another file gave the same table.
"""

from collections.abc import Collection, Iterator
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.config.stated import flattened, is_under
from h2supply.supply.results.result import Result

# What a claim may be about: inputs by their role, and settings by their path.
STATIONS = "stations"  # those that are built, whether given or chosen
CHOICE = ("demand.stations", "candidates", "corridors", "nodes")  # what they were chosen from
RENEWABLE_RULE = ("supply.renewable", "availability")
WAYS_TO_SUPPLY = (
    *("supply.design", "supply.carrier", "supply.formulation"),
    *("supply.storage.enabled", "supply.pipeline.enabled", "sites", "feedback"),
    *("supply.battery.enabled", "pipes"),
)

# The workflow's names for the roles that `solve` has too.
_ROLES = {
    "points": "demand",
    "region_corridors": "corridors",
    "roads": "distances",
    "earlier": "existing",
    "earlier_assets": "existing",
    "earlier_stations": "candidates",
}
# These follow from other inputs and settings, or show in the stations that are built.
_DERIVED = ("road_distances", "same_stations", "uniform_price", "network", "program")
_FILE_SETTINGS = (
    *("supply.distances", "supply.roads.file", "supply.prices", "supply.existing"),
    *("supply.technology_data", "supply.works", "supply.sources", "supply.extra_functionality"),
    "supply.pipes",
)
_FILE_KEYS = (".availability", ".up.prices", ".down.prices")
_SETTINGS = ("finance", "supply", "feedback", "market.pricing", "demand.stations.afir")
_TABLES = (".contracts.", ".price_factors.", ".zones_", ".limits.", ".generators.", ".max_share")
_SETTINGS_OF_CHOICE = ("demand.stations.choice",)
_WITHOUT_EFFECT_ON_COST = ("supply.emissions", "demand.stations.choice.gap")
_STORED_TABLES = {
    "prices": "prices.csv",
    "profile": "profile.csv",
    "sites": "sites.csv",
    "demand": "demand.csv",
}
_OF_STATIONS = ["lat", "lon", "zone", "demand_kg_per_day", "capacity_kg_per_day", "kind"]
_TOPICS = {
    "demand": ("demand", "profile"),
    "prices": ("prices", "buses", "market.pricing", "supply.price_factors"),
    "rules": (
        *RENEWABLE_RULE,
        *("supply.minimum_output", "supply.central.min_", "supply.central.max_"),
        *("supply.onsite.min_", "supply.onsite.max_"),
    ),
    "limits": ("supply.limits", "extra_functionality"),
    "what stands already": ("existing", "supply.year"),
    "industry": ("works", "sources"),
    "sites": ("sites",),
    "sites decided on": ("build_mw",),
    "distances": ("distances", "supply.roads"),
    "stations": (STATIONS, *CHOICE),
}


def are_comparable(one: Result, other: Result, apart_from: Collection[str] = ()) -> bool:
    """Return whether two results differ only in the inputs and settings of `apart_from`."""
    return not differences(one, other, apart_from)


def differences(one: Result, other: Result, apart_from: Collection[str] = ()) -> list[str]:
    """Return the roles of the inputs and the paths of the settings that differ.

    Those named in `apart_from`, or under a path in it, are left out.
    """

    def counts(key: str) -> bool:
        return not any(is_under(key, excused) for excused in apart_from)

    found = [key for key in _differing_settings(one, other) if counts(key)]
    if counts(STATIONS) and not _stations(one).equals(_stations(other)):
        found.append(STATIONS)
    if not _decided_mw(one).equals(_decided_mw(other)):
        found.append("build_mw")
    roles = sorted(filter(counts, _shared_roles(one, other)))
    return found + [role for role in roles if not _is_same_input(one, other, role)]


def topics(one: Result, other: Result, apart_from: Collection[str] = ()) -> list[str]:
    """Return the `differences` of two results in a reader's words, such as `prices` or `costs`."""
    found = set()
    for key in differences(one, other, apart_from):
        matches = [
            (len(at), topic)
            for topic, under in _TOPICS.items()
            for at in under
            if key.startswith(at)
        ]
        topic = max(matches, default=(0, "costs"))[1]
        if key == STATIONS and not (one.choice and other.choice):
            topic = "demand"  # Given stations are the demand.
        found.add(topic)
    return [topic for topic in (*_TOPICS, "costs") if topic in found]


def _differing_settings(one: Result, other: Result) -> Iterator[str]:
    ours, theirs = _settings(one), _settings(other)
    for key in sorted(ours.keys() | theirs.keys()):
        # An older result lacks newer keys. But a missing entry of a table is a difference.
        is_entry = any(part in key for part in _TABLES)
        if (is_entry or (key in ours and key in theirs)) and ours.get(key) != theirs.get(key):
            yield key


def _settings(result: Result) -> dict[str, Any]:
    """Return the settings that a result's cost depends on, by path.

    Settings that made an input are left out, since they show in that input.
    """
    read = _SETTINGS + _SETTINGS_OF_CHOICE if result.choice else _SETTINGS
    unread = [*_FILE_SETTINGS, *_WITHOUT_EFFECT_ON_COST]
    if result.matching == "none":
        unread.append("supply.renewable")
    found = {"supply.renewable.matching": result.matching, "market.pricing": "nodal"}
    for key, value in flattened(result.settings).items():
        is_read = any(is_under(key, at) for at in read)
        is_unread = any(is_under(key, at) for at in unread) or key.endswith(_FILE_KEYS)
        if is_read and not is_unread and (value or not key.endswith(".new")):
            found[key] = value
    return found


def _shared_roles(one: Result, other: Result) -> set[str]:
    """Return the roles of the inputs that both results could have used."""
    roles = {*_checksums(one), *_checksums(other)}
    if "decentralised" in (one.settings["supply"]["design"], other.settings["supply"]["design"]):
        roles -= {"sites"}
        if not (one.choice and other.choice):
            roles -= {"distances"}
    if not (one.choice and other.choice):
        roles -= {"demand", *CHOICE}
    return roles


def _checksums(result: Result) -> dict[str, list[str]]:
    """Return the checksums of a result's input files, by role.

    Given stations are left out, since the result holds them.
    """
    found: dict[str, list[str]] = {}
    if hook := result.summary.get("extra_functionality"):
        found["extra_functionality"] = [hook["sha256"]]
    for name, read in result.summary["inputs"].items():
        role = "availability" if "availability" in name else _ROLES.get(name, name)
        if name == STATIONS and result.choice:
            role = "candidates"
        if role not in (STATIONS, "extra_functionality", *_DERIVED):
            found.setdefault(role, []).extend(file["sha256"] for file in read)
    return found


def _is_same_input(one: Result, other: Result, role: str) -> bool:
    ours, theirs = (_checksums(result).get(role, []) for result in (one, other))
    is_read_alike = one.settings.get("reading") == other.settings.get("reading")
    name = _STORED_TABLES.get(role, "")
    if not (one.has_input(name) and other.has_input(name)):
        return ours == theirs
    if ours == theirs and is_read_alike:
        return True
    tables = [files.read_csv(result.input(name)) for result in (one, other)]
    if role == "prices":  # of the zones that both needed
        tables = [table[tables[0].columns.intersection(tables[1].columns)] for table in tables]
    first, second = (table.drop(columns="own_mw", errors="ignore") for table in tables)
    return first.equals(second)


def _stations(result: Result) -> pd.DataFrame:
    return result.served.filter(_OF_STATIONS)


def _decided_mw(result: Result) -> pd.Series:
    """Return the `build_mw` of each site that gets a plant whatever the plan."""
    sites = pd.DataFrame(columns=["name"])
    if result.has_input("sites.csv"):
        sites = files.read_csv(result.input("sites.csv"), ("name",))
    mw = sites.set_index("name").reindex(columns=["build_mw"])["build_mw"].astype(float)
    return mw[mw > 0]
