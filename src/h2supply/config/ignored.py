"""Warnings about what a user has set, but what does not reach the results."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from h2supply.config.idle import Idle, each, idle_keys, supply_keys
from h2supply.config.load import Config, defaults
from h2supply.config.settings import Settings
from h2supply.config.stated import flattened, is_under, used_presets
from h2supply.errors import listing, suggestion

# The keys that a user set, each with a remark on what became of it.
Remarks = Iterator[tuple[str, str]]

_MOST_SCENARIOS = 12
_FROM_YEAR = "demand.stations.afir.from_year"
_ONLY_FORESIGHT = "only a build-out with foresight reads it"


def ignored_settings(config: Config) -> list[str]:
    """Return a warning for each setting that the user gave but scenarios override or do not use.

    >>> from h2supply.config.load import load_config
    >>> ignored_settings(load_config(overrides={"sites": {"file": "mine.csv", "count": 9}}))
    ['sites.count: ignored by every scenario, since sites.file gives the sites.']
    """
    scenarios = [_Scenario.of(name, config) for name in config.planned if name != config.afresh]
    return _messages(
        [
            *_in_base(config, scenarios),
            *_in_scenarios(config, scenarios),
            *_in_presets(config, scenarios),
            *_in_sweeps(config, scenarios),
            *_in_futures(config, scenarios),
        ]
    )


def ignored_by_solve(
    settings: Settings,
    stated: Iterable[str],
    tables: Collection[str] = (),
    is_build_out: bool = False,
    has_stations: bool = True,
) -> list[str]:
    """Return a warning for each stated setting that solving a single supply chain ignores.

    `tables` are the roles of the tables that were given for choosing its stations.
    """
    used = ["solver", "finance", "reading", "supply", "presets", "replace", "data_dir"]
    used += ["demand.scale", "pathway", "foresight"] if is_build_out else []
    used_of_region = ["region.zones", "region.zone_shapes", "region.country"]
    if "nodes" in tables:
        used_of_region += ["region.towns", "region.municipalities"]
    choice, afir = "demand.stations.choice", "demand.stations.afir"
    idle = list(supply_keys(settings.supply, bool(tables)))
    if not tables:
        idle.append((choice, "the stations are given"))
    if "corridors" not in tables:
        idle += each("there are no corridors", afir, f"{choice}.meets_afir")
    if is_build_out and not has_stations:
        idle.append(("demand.scale", "there are no stations, and supply.works_scale scales works"))
    if not is_build_out:
        idle.append((_FROM_YEAR, _ONLY_FORESIGHT))
    of_workflow = (f"{choice}.among", f"{choice}.same_as", f"{choice}.trucks")

    def remarks() -> Remarks:
        for key in stated:
            if any(is_under(key, section) for section in of_workflow):
                yield key, "only the workflow reads this, and `solve` does not"
            elif not any(is_under(key, at) for at in (*used, *used_of_region, choice, afir)):
                yield key.partition(".")[0], "only the workflow reads this, and `solve` does not"
            if key == "supply.prices":
                yield key, "only the workflow reads this, and `solve` takes the prices given to it"
            yield from islice(
                ((key, f"ignored, since {why}") for at, why in idle if is_under(key, at)), 1
            )

    return _messages(dict.fromkeys(remarks()))


def ignored_in_study(config: Config, study: str, idle: Idle) -> list[str]:
    """Return a warning for each stated setting that a side study ignores.

    `idle` lists keys under the study's section, each with the remark to make about it.
    """
    stated = _set_under(config.stated, study)
    return _messages(
        (f"{study}.{key}", remark)
        for section, remark in idle
        for key in stated
        if is_under(key, section)
    )


def not_shared_with(config: Config, study: str, instead: Mapping[str, str | None]) -> list[str]:
    """Return a warning for each stated main setting that a side study does not follow.

    `instead` maps each such setting to the study's own key for it, if there is one.
    """
    return _messages(
        (key, f"the {study} study ignores this" + (f", and follows {own}" if own else ""))
        for section, own in instead.items()
        for key in config.stated
        if is_under(key, section)
        and not (own and {own, own + key.removeprefix(section)} & config.stated.keys())
    )


@dataclass(frozen=True)
class _Scenario:
    name: str
    declared_as: str  # its own name, or that of the scenario that a sweep made it from
    presets: list[str]
    values: dict[str, Any]
    idle: list[tuple[str, str]]

    @classmethod
    def of(cls, name: str, config: Config) -> "_Scenario":
        if name in config.foreseen.values():
            settings, why = config.scenarios[name], "a build-out with foresight does not read it"
            unread = each(why, "feedback", "evaluate", "uncertainty", "alternatives")
            return cls(name, name, [], _values(settings), [*unread, *idle_keys(settings)])
        declared, layers = name, []
        while declared not in config.base.declared:
            variant = config.variants[declared]
            layers.append({variant.key: config.base.sweeps[variant.sweep].values[variant.label]})
            declared = variant.base
        presets = used_presets([config.base.declared[declared], *layers], config.base.presets)
        settings = config.scenarios[name]
        idle = [*idle_keys(settings), (_FROM_YEAR, _ONLY_FORESIGHT)]
        return cls(name, declared, presets, _values(settings), idle)

    def why_idle(self, key: str) -> str | None:
        return next((reason for section, reason in self.idle if is_under(key, section)), None)

    def shipped_override(self, key: str, config: Config) -> str | None:
        """Return the place at which the shipped defaults override a key for this scenario.

        Return None if they do not, or if the user has overridden the key there too.
        """
        places = [
            _place_of(self.declared_as, config),
            *(f"presets.{name}" for name in self.presets),
        ]
        if any(f"{place}.{key}" in config.stated for place in places):
            return None
        shipped = flattened(defaults())
        return next((place for place in places if f"{place}.{key}" in shipped), None)


def _in_base(config: Config, scenarios: list[_Scenario]) -> Remarks:
    base = _values(config.base)
    for key, value in config.stated.items():
        if key.partition(".")[0] not in Settings.model_fields:
            continue
        overriding = [s for s in scenarios if s.values.get(key) != base.get(key)]
        others = [s for s in scenarios if s not in overriding]
        unused = None if value is None else _why_idle_in_all(key, others)
        unasked = {s.name: at for s in overriding if (at := s.shipped_override(key, config))}
        presets = sorted({at for at in unasked.values() if at.startswith("presets.")})
        advice = f". Set it there, or under {' and '.join(presets)}" if presets else ""
        names = listing((s.name for s in overriding), _MOST_SCENARIOS)
        if not others:
            yield key, f"ignored, since every scenario overrides it: {names}{advice}"
        elif unused and overriding:
            yield key, f"overridden by {names}, and ignored by the rest, since {unused}{advice}"
        elif unused:
            yield key, f"ignored by every scenario, since {unused}"
        elif unasked:
            yield key, f"overridden by the scenarios {listing(unasked, _MOST_SCENARIOS)}{advice}"


def _in_scenarios(config: Config, scenarios: list[_Scenario]) -> Remarks:
    for name in config.base.declared:
        own = [scenario for scenario in scenarios if scenario.declared_as == name]
        yield from _idle_under(_place_of(name, config), config, own)


def _place_of(declared: str, config: Config) -> str:
    """Return the dotted path under which a scenario's overrides are declared."""
    return (
        f"scenarios.{declared}" if declared in config.base.scenarios else declared.replace("-", ".")
    )


def _in_presets(config: Config, scenarios: list[_Scenario]) -> Remarks:
    for name in config.base.presets:
        place = f"presets.{name}"
        if name in config.presets_used:
            using = [scenario for scenario in scenarios if name in scenario.presets]
            yield from _idle_under(place, config, using)
        elif _set_under(config.stated, place):
            hint = suggestion(name, sorted(config.presets_used))
            yield place, f"ignored, since no `use` names it. {hint}"


def _in_sweeps(config: Config, scenarios: list[_Scenario]) -> Remarks:
    for name, sweep in config.base.sweeps.items():
        made = [scenario for scenario in scenarios if scenario.name in sweep.scenario_names(name)]
        if reason := _why_idle_in_all(sweep.key, made):
            yield f"sweeps.{name}", f"{sweep.key} changes nothing, since {reason}"


def _in_futures(config: Config, scenarios: list[_Scenario]) -> Remarks:
    if futures := config.futures:
        steps = [scenario for scenario in scenarios if scenario.name in config.foreseen.values()]
        for key in dict.fromkeys(key for changes in futures.changes.values() for key in changes):
            if reason := _why_idle_in_all(key, steps):
                yield f"{futures.source}: {key}", f"ignored, since {reason}"


def _idle_under(place: str, config: Config, scenarios: list[_Scenario]) -> Remarks:
    for key in _set_under(config.stated, place):
        if reason := _why_idle_in_all(key, scenarios):
            yield f"{place}.{key}", f"ignored, since {reason}"


def _why_idle_in_all(key: str, scenarios: list[_Scenario]) -> str | None:
    reasons = [scenario.why_idle(key) for scenario in scenarios]
    return reasons[0] if reasons and all(reasons) else None


def _set_under(stated: Mapping[str, Any], section: str) -> list[str]:
    """Return the keys in a section that the user gave a value.

    A key that is set to null is left out, since it asks for no effect.
    """
    return [
        key.removeprefix(f"{section}.")
        for key, value in stated.items()
        if is_under(key, section) and value is not None
    ]


def _values(settings: Settings) -> dict[str, Any]:
    return flattened(settings.model_dump(include=set(Settings.model_fields)))


def _messages(remarks: Iterable[tuple[str, str]]) -> list[str]:
    """Return one message for each distinct remark, naming all the keys that it concerns."""
    keys = defaultdict(list)
    for key, remark in remarks:
        keys[remark.rstrip(".")].append(key)
    return [
        f"{listing(named)}: {remark}{'' if remark.endswith('?') else '.'}"
        for remark, named in keys.items()
    ]
