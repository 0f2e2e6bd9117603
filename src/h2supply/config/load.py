"""Resolving the defaults, a user's files and the command line into checked scenarios."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache, reduce
from typing import Any

from h2supply.config.base import WORKFLOW_DIR, as_list
from h2supply.config.check import Model, checked
from h2supply.config.choosing import choice_fault
from h2supply.config.futures import Futures, Key
from h2supply.config.merge import Tree, lookup, overlay, read_yaml
from h2supply.config.pathway import afresh_name, step_name
from h2supply.config.run import Run, Sweep, run_named_after, variant_name
from h2supply.config.settings import Settings
from h2supply.config.stated import stated_values, used_presets
from h2supply.errors import InputError, suggestion
from h2supply.files import PathLike

# The side studies keep their defaults in a file each, under a top-level key of the file's name.
STUDY_FILES = {path.stem: path for path in sorted((WORKFLOW_DIR / "config/studies").glob("*.yaml"))}


@dataclass(frozen=True)
class Variant:
    """The origin of a scenario that a sweep made: the sweep, base scenario, key and label."""

    sweep: str
    base: str
    key: str
    label: str


@dataclass(frozen=True)
class Config:
    """A checked configuration: the base settings, and those of every scenario."""

    base: Run
    scenarios: dict[str, Settings]
    variants: dict[str, Variant]
    tree: Tree
    source: str
    main: list[str]  # the scenarios that `all` builds
    stated: dict[str, Any] = field(default_factory=dict)  # what the user set, by dotted path
    presets_used: frozenset[str] = frozenset()
    # In a pathway: the scenario whose plants, and whose stations, each starts from.
    plants_from: dict[str, str] = field(default_factory=dict)
    stations_from: dict[str, str] = field(default_factory=dict)
    # With foresight: the futures, and the scenario that gives each of their steps its inputs.
    futures: Futures | None = None
    foreseen: dict[Key, str] = field(default_factory=dict)

    @property
    def planned(self) -> list[str]:
        """The names of all scenarios whose inputs `all` reads."""
        return [*self.main, *self.foreseen.values()]

    @property
    def steps(self) -> list[str]:
        """The names of the scenarios of the pathway's years."""
        return list(map(step_name, self.base.pathway))

    @property
    def headline(self) -> list[str]:
        """The names of the scenarios among which the report looks for the best."""
        return list(self.base.scenarios) or self.steps[-1:]

    @property
    def afresh(self) -> str | None:
        """The scenario that plans the pathway's last year without the earlier plants, if any."""
        return afresh_name(max(self.base.pathway)) if len(self.base.pathway) > 1 else None

    def made_by(self, sweeps: Mapping[str, Sweep]) -> list[str]:
        """Return the names of the scenarios that these sweeps make."""
        return [name for key, sweep in sweeps.items() for name in sweep.scenario_names(key)]

    def study(self, name: str, schema: type[Model]) -> Model:
        """Return a side study's own section of the configuration, checked against its schema."""
        return checked(schema, self.tree[name], self.base.data_dir, self.source, f"{name}.")


@cache
def defaults() -> Tree:
    files = [WORKFLOW_DIR / "config/config.yaml", *STUDY_FILES.values()]
    return reduce(overlay, map(read_yaml, files), {})


def load_settings(*files: PathLike, overrides: Mapping[str, Any] | None = None) -> Run:
    """Return the defaults with the files and overrides laid over them, resolving no scenario."""
    layers, source = _layers(files, overrides)
    return _checked_base(_merged(layers, source), source)


def load_with_stated(
    files: Sequence[PathLike],
    keywords: Mapping[str, Any],
    flags: Mapping[str, Any],
    base: Mapping[str, Any] | None = None,
) -> tuple[Run, dict[str, Any]]:
    """Return the settings, and the values that the files and the keywords state, by dotted path.

    The layers apply in this order: any `base`, the presets that the keywords use, the files, the
    other keywords, and the flags.
    """
    rest = {key: value for key, value in keywords.items() if key != "use"}
    layers, source = _layers(tuple(files), rest)
    tree = _merged([dict(base or {}), {"use": keywords.get("use")}, *layers, dict(flags)], source)
    own = [{key: value for key, value in layer.items() if key != "use"} for layer in layers]
    return _checked_base(tree, source), stated_values(own, defaults(), tree)


def load_config(
    *files: PathLike, overrides: Mapping[str, Any] | None = None, paper: bool = False
) -> Config:
    """Return the whole configuration, with every scenario merged and checked.

    With `paper`, it also has the scenarios of the paper's sweeps.
    """
    layers, source = _layers(files, overrides)
    tree = _merged(layers, source)
    base = _checked_base(tree, source)
    shared = {key: tree[key] for key in Settings.model_fields if key in tree}
    trees = {
        name: _apply(shared, [changes], base.presets, f"{source}: scenario {name}")
        for name, changes in base.scenarios.items()
    }
    plants_from, stations_from = _add_pathway(shared, trees, base, source)
    variants: dict[str, Variant] = {}
    for name, sweep in base.sweeps.items():
        variants |= _expand(name, sweep, trees, base, source)
    main = list(trees)
    if paper:
        for name, sweep in (base.paper.sweeps | base.paper.tornado).items():
            variants |= _expand(name, sweep, trees, base, source)
    scenarios = {
        name: checked(Settings, settings, base.data_dir, f"{source}: scenario {name}")
        for name, settings in trees.items()
    }
    stated = stated_values(layers, defaults(), tree)
    networks = (settings.own_network for settings in (base, *scenarios.values()))
    if "run" not in stated and (network := next(filter(None, networks), None)):
        base = base.model_copy(update={"run": run_named_after(network, unlike=base.run)})
    for name, variant in variants.items():
        for earlier in (plants_from, stations_from):
            earlier |= {name: earlier[variant.base]} if variant.base in earlier else {}
    for name in scenarios:
        if fault := choice_fault(name, scenarios, stations_from.get(name)):
            raise InputError(f"{source}: scenario {name}: {fault}")
    if not base.foresight:  # whose futures have years of their own
        _require_years_of_limits(scenarios, source)
    used = _used(layers, base)
    return Config(
        base, scenarios, variants, tree, source, main, stated, used, plants_from, stations_from
    )


def varied(tree: Tree, changes: Mapping[str, Any], where: str) -> Settings:
    """Return the settings of a whole configuration, with overrides as a scenario has them."""
    shared = {key: tree[key] for key in Settings.model_fields if key in tree}
    changed = _apply(shared, [dict(changes)], tree["presets"], where)
    return checked(Settings, changed, tree["data_dir"], where)


def _require_years_of_limits(scenarios: Mapping[str, Settings], source: str) -> None:
    """Refuse a limit for a year that nothing is planned for, since it would never hold."""
    planned = {settings.supply.year for settings in scenarios.values()}
    for settings in scenarios.values():
        for name, limit in settings.supply.limits.items():
            if others := [year for year in limit.years if year not in planned]:
                raise InputError(
                    f"{source}: supply.limits.{name}.years: no step is planned for {others[0]}."
                )


def _add_pathway(
    shared: Tree, trees: dict[str, Tree], run: Run, source: str
) -> tuple[dict[str, str], dict[str, str]]:
    """Add the scenarios of the pathway to `trees`.

    Return two mappings: from each scenario to the one whose plants it starts from, and to the one
    whose stations it starts from.
    """
    added = {}
    for year, changes in run.pathway.items():
        layers = [{"supply.year": year}, changes]
        added[step_name(year)] = _apply(shared, layers, run.presets, f"{source}: pathway {year}")
    steps = list(added)
    plants_from = dict(zip(steps[1:], steps, strict=False))
    stations_from = dict(plants_from)
    if plants_from:
        afresh = afresh_name(max(run.pathway))
        added[afresh] = overlay(added[steps[-1]], {"supply.existing": None})
        stations_from[afresh] = steps[-2]
        if lookup(added[afresh], "demand.stations.siting") == "optimal":
            added[afresh] = overlay(added[afresh], {"demand.stations.choice.same_as": steps[-1]})
    for name in added.keys() & trees.keys():
        raise InputError(f"{source}: scenarios: the name '{name}' is taken by the pathway.")
    for name in plants_from:
        if lookup(added[name], "supply.existing") not in (None, lookup(shared, "supply.existing")):
            raise InputError(
                f"{source}: {name}: supply.existing: a later year starts from what the one before "
                "it left. Name existing plants for the first year."
            )
        added[name] = overlay(added[name], {"supply.existing": None})
    trees |= added
    return plants_from, stations_from


def _layers(
    files: tuple[PathLike, ...], overrides: Mapping[str, Any] | None
) -> tuple[list[Tree], str]:
    layers = [*map(read_yaml, files), dict(overrides or {})]
    return layers, ", ".join(map(str, files)) or "Configuration"


def _merged(layers: list[Tree], source: str) -> Tree:
    presets = reduce(overlay, layers, defaults()).get("presets")
    return _apply(defaults(), layers, presets if isinstance(presets, dict) else {}, source)


def _used(layers: list[Tree], run: Run) -> frozenset[str]:
    """Return the presets that a layer, a scenario, a sweep or another used preset names."""
    sweeps = [*run.sweeps.values(), *run.paper.sweeps.values(), *run.paper.tornado.values()]
    users = [*layers, *run.declared.values()]
    users += [{sweep.key: value} for sweep in sweeps for value in sweep.values.values()]
    return frozenset(used_presets(users, run.presets))


def _checked_base(tree: Tree, source: str) -> Run:
    for key in tree.keys() - Run.model_fields.keys() - STUDY_FILES.keys():
        if study := get_close_matches(key, STUDY_FILES, n=1, cutoff=0.75):
            raise InputError(f"{source}: {key}: unknown key. Did you mean '{study[0]}'?")
    main = {key: value for key, value in tree.items() if key not in STUDY_FILES}
    return checked(Run, main, str(tree.get("data_dir")), source)


def _apply(
    tree: Tree,
    layers: list[Tree],
    presets: Mapping[str, Tree],
    where: str,
    within: tuple[str, ...] = (),
) -> Tree:
    """Lay each layer over the tree, after the presets that it uses. A preset may use others."""
    for layer in layers:
        for name in as_list(layer.get("use") or []):
            if not isinstance(name, str) or name not in presets:
                hint = suggestion(str(name), presets)
                raise InputError(f"{where}: use: there is no preset '{name}'. {hint}")
            if name in within:
                raise InputError(f"{where}: use: the preset '{name}' uses itself.")
            tree = _apply(tree, [presets[name]], presets, where, (*within, name))
        tree = overlay(tree, {key: value for key, value in layer.items() if key != "use"})
    return tree


def _expand(
    name: str, sweep: Sweep, trees: dict[str, Tree], run: Run, source: str
) -> dict[str, Variant]:
    """Add a sweep's scenarios to `trees`."""
    where = f"{source}: sweep {name}"
    variants = {}
    for base in sweep.scenarios:
        if base not in trees:
            raise InputError(f"{where}: there is no scenario '{base}'. {suggestion(base, trees)}")
        for label, value in sweep.values.items():
            scenario = variant_name(base, name, label)
            tree = _apply(trees[base], [{sweep.key: value}], run.presets, where)
            if trees.setdefault(scenario, tree) != tree:
                raise InputError(f"{where}: another scenario is already named '{scenario}'.")
            variants[scenario] = Variant(name, base, sweep.key, label)
    return variants
