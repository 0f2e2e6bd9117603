"""A run's build-out with foresight: a scenario for each step's inputs, and its jobs' files."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from h2supply.config.choosing import choice_fault
from h2supply.config.futures import WORKS, checked_futures, pathway_rows
from h2supply.config.load import Config, varied
from h2supply.errors import InputError
from h2supply.workflow import stages
from h2supply.workflow.layout import Layout
from h2supply.workflow.origins import bundled_origin, caveat, origins

FOLDER = "foresight"


def with_futures(config: Config) -> Config:
    """Return the configuration with its futures, and a scenario for each step that differs."""
    base, resolve = config.base, partial(varied, config.tree)
    if not base.foresight:
        return config
    if FOLDER in config.scenarios:
        raise InputError(f"{config.source}: scenarios: the name '{FOLDER}' is taken by foresight.")
    if path := base.foresight.futures:
        from h2supply.readers.chain.futures import read_futures  # which imports pandas

        rows = read_futures(path, base.reading)
    elif not (rows := pathway_rows(base.pathway)):
        raise InputError(f"{config.source}: foresight.futures: name a table, or set a `pathway`.")
    futures = checked_futures(rows, base.foresight.until, resolve, path or "pathway")
    names = {(future, year): f"{FOLDER} {future} {year}" for future, year in futures.distinct}
    scenarios = {name: futures.settings[key] for key, name in names.items()}
    stations_from = {}
    for (future, year), name in names.items():
        settings = scenarios[name]
        if fault := choice_fault(name, scenarios, None):
            raise InputError(f"{config.source}: {name}: {fault}")
        if settings.feedback.replans and not config.main:
            raise InputError(f"{config.source}: feedback: rounds cannot be planned with foresight.")
        before = max((each for each in futures.years if each < year), default=None)
        if before and not settings.demand.stations.are_chosen:
            first = next(group[0] for group in futures.alike(before) if future in group)
            stations_from[name] = names[first, before]
    return replace(
        config,
        scenarios=config.scenarios | scenarios,
        stations_from=config.stations_from | stations_from,
        futures=futures,
        foreseen=names,
    )


class Jobs:
    """The files and the parameters of the rules for a layout that has futures."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._config = layout, layout.config
        self.folder = f"{layout.results}/{FOLDER}"
        # Alone in its run, it has the run's report.
        self.page = f"{self.folder if layout.config.main else layout.results}/report.html"

    def inputs(self, find: Callable[[stages.Named], list[str]]) -> dict[str, str]:
        """Return the input files of every step, each under its step's number and its role."""
        return {
            f"{number} {role}": path
            for number, name in enumerate(self._config.foreseen.values())
            for role, path in self._layout.supply_inputs(name, find).items()
        }

    def settings(self) -> str:
        """Return the futures as JSON, for `Futures.of_job`."""
        assert self._config.futures
        return self._config.futures.to_json(lambda settings: stages.supply(settings).settings)

    def parts(self) -> list[str]:
        """Return the files of the parts that are solved apart."""
        assert self._config.futures
        return [self._part(name) for name in self._config.futures.parts]

    def works(self, part: str | None = None) -> list[str]:
        """Return the file of the works beside the stations in a list, unless they are that part."""
        assert self._config.futures
        first = self._config.futures.first
        has_both = first.supply.works and first.demand.stations.are_planned
        return [self._part(WORKS)] if has_both and part != WORKS else []

    def business(self) -> list[str]:
        has_price = self._config.base.business.price_eur_per_kg is not None
        return [f"{self.folder}/business/business.json"] if has_price else []

    def facts(self) -> str:
        """Return what the report takes from the configuration, as JSON."""
        config, base = self._config, self._config.base
        assert base.foresight
        found = origins((config.scenarios[n] for n in config.foreseen.values()), base.retrieve.list)
        origin = "assumed", "The configuration"
        if path := base.foresight.futures:
            origin = bundled_origin(Path(path)) or ("your file", Path(path).name)
        return json.dumps({"origins": [("Futures", *origin), *found], "caveat": caveat(found)})

    def _part(self, name: str) -> str:
        return f"{self._layout.resources}/{FOLDER}/{name}.json"
