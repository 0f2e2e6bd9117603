"""Which jobs a configuration calls for, and where their files go."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from h2supply.config.common import Solver
from h2supply.config.load import Config
from h2supply.config.settings import Settings
from h2supply.errors import InputError, listing
from h2supply.inputs.downloads import download_of
from h2supply.workflow import stages
from h2supply.workflow.stages import Named, Stage


@dataclass(frozen=True)
class Shared:
    """The jobs of a stage that scenarios can share, by the name of each job's folder.

    The base settings get the stage's name. Others add a hash of their settings, so that a folder
    keeps its name however the scenarios that use it change.
    """

    jobs: dict[str, Stage]
    folder_of: dict[str, str]

    @classmethod
    def of(
        cls,
        name: str,
        stage: Callable[[Settings], Stage],
        config: Config,
        after: Callable[[str, dict[str, str]], tuple[str, ...]] = lambda scenario, folder_of: (),
    ) -> "Shared":
        """`after` gives the folders that a scenario's job starts from, given those so far."""
        base = _job(stage, config.base, config.source)
        jobs, folder_of = {name: base}, dict[str, str]()
        for scenario, job in _by_scenario(stage, config).items():
            job = replace(job, after=after(scenario, folder_of))
            folder_of[scenario] = name if job == base else f"{name}-{job.key}"
            jobs[folder_of[scenario]] = job
        return cls(jobs, folder_of)

    def scenarios_in(self, folder: str | None) -> list[str]:
        return [scenario for scenario, own in self.folder_of.items() if own == folder]


def _job(stage: Callable[[Settings], Stage], settings: Settings, where: str) -> Stage:
    try:
        return stage(settings)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _by_scenario(stage: Callable[[Settings], Stage], config: Config) -> dict[str, Stage]:
    return {
        name: _job(stage, settings, f"{config.source}: scenario {name}")
        for name, settings in config.scenarios.items()
    }


class Layout:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.results = f"results/{config.base.run}"
        self.resources = f"resources/{config.base.run}"
        self.logs = f"logs/{config.base.run}"
        self.sites = Shared.of("sites", stages.sites, config)
        self.demand = Shared.of("demand", stages.demand, config, self._earlier_demand)
        self.distances = Shared.of("distances", stages.distances, config, self._places)
        self.prices = Shared.of("prices", stages.prices, config)
        self.supply = _by_scenario(stages.supply, config)
        self.market = Shared.of("market", stages.market, config)
        self.availability = Shared.of("availability", stages.availability, config)
        own = (job.network for job in self.market.jobs.values())
        self.networks = {f"network-{job.key}": job for job in own if job}
        if lacks := dict.fromkeys(lack for job in self.needed_jobs() for lack in job.lacks):
            absent = _absent(self.needed_files(), config, lambda path: False)
            raise InputError(f"{config.source}: " + "\n".join([*lacks, *absent]))

    def needed_jobs(self, scenarios: Iterable[str] | None = None) -> Iterator[Stage]:
        """Those of these scenarios, or of all, that read the user's files."""
        for name in self.config.scenarios if scenarios is None else scenarios:
            settings = self.config.scenarios[name]
            kinds = [
                stages.sites,
                stages.demand,
                stages.prices,
                stages.evaluate,
                stages.uncertainty,
            ]
            if self.has_market(name):
                kinds.append(stages.market)
            if settings.supply.renewable.uses_market:
                kinds.append(stages.availability)
            yield from (self.supply[name], *(kind(settings) for kind in kinds))
            yield from filter(None, [stages.network(settings)])

    def needed_files(self) -> Named:
        """All that the target `all` reads."""
        named: Named = {}
        for job in self.needed_jobs(self.config.main):
            named |= {key: named.get(key, []) + paths for key, paths in job.named.items()}
        return named

    def siting(self, folder: str) -> dict[str, float | None]:
        """The least gap and the longest time limit of the scenarios that share a job of demand."""
        sharing = [self.config.scenarios[name] for name in self.demand.scenarios_in(folder)]
        sharing = sharing or [self.config.base]
        stations = sharing[0].demand.stations
        if stations.placed_by != "afir" or stations.file:
            return {}
        limits_s = [settings.solver.time_limit_s for settings in sharing]
        limit_s = None if None in limits_s else max(filter(None, limits_s))
        return {"gap": min(settings.solver.gap for settings in sharing), "time_limit_s": limit_s}

    def _earlier_demand(self, scenario: str, folder_of: dict[str, str]) -> tuple[str, ...]:
        earlier = self.config.stations_from.get(scenario)
        is_free = self.config.scenarios[scenario].demand.stations.placed_by == "candidates"
        return (folder_of[earlier],) if earlier and not is_free else ()

    def _places(self, scenario: str, folder_of: dict[str, str]) -> tuple[str, ...]:
        return self.sites.folder_of[scenario], self.demand.folder_of[scenario]

    def network_files(self, job: Stage, name: str) -> list[str]:
        """A file of the user's checked network, if the job needs one."""
        return [f"{self.resources}/network-{job.network.key}/{name}"] if job.network else []

    def places_on_network(self, market: str) -> list[str]:
        """These come first, so that a place that is far from every bus costs no solve."""
        names = [
            name for name in self.market.scenarios_in(market) if self.market.jobs[market].network
        ]
        return sorted(
            {f for n in names for f in (self.sites_file(n), self.demand_file(n, "stations.csv"))}
        )

    def has_market(self, scenario: str) -> bool:
        return not self.config.scenarios[scenario].supply.prices

    def feeds_back(self, scenario: str) -> bool:
        return self.config.scenarios[scenario].feeds_back

    def sharing_market(self, folder: str) -> list[Settings]:
        """Those of the scenarios that share a market, or failing any, the base settings."""
        return [self.config.scenarios[s] for s in self.market.scenarios_in(folder)] or [
            self.config.base
        ]

    def prices_file(self, scenario: str) -> str:
        """The prices that a scenario is planned on."""
        if self.has_market(scenario):
            return self.market_file(scenario, "prices.csv")
        return f"{self.resources}/{self.prices.folder_of[scenario]}/prices.csv"

    def supply_inputs(self, scenario: str, find: Callable[[Named], list[str]]) -> dict[str, str]:
        """By the names of `read_problem`: built files, and the user's as `find` gives them."""
        supply = self.config.scenarios[scenario].supply
        files = {
            "sites": self.sites_file(scenario),
            "stations": self.demand_file(scenario, "stations.csv"),
            "profile": self.demand_file(scenario, "profile.csv"),
            "prices": self.prices_file(scenario),
        }
        if are_chosen := self.config.scenarios[scenario].demand.stations.are_chosen:
            files |= self._choice_inputs(scenario)
        if supply.roads.file and (supply.design != "decentralised" or are_chosen):
            folder = self.distances.folder_of[scenario]
            files["road_distances"] = f"{self.resources}/{folder}/distances.csv"
        if supply.renewable.uses_market:
            folder = self.availability.folder_of[scenario]
            files["market_availability"] = f"{self.resources}/{folder}/availability.csv"
        if earlier := self.config.plants_from.get(scenario):
            files["earlier"] = f"{self.results}/{earlier}/blocks.csv"
            files["earlier_assets"] = f"{self.results}/{earlier}/assets.csv"
        if (
            self.has_market(scenario)
            and self.config.scenarios[scenario].market.pricing == "uniform"
        ):
            files["uniform_price"] = self.market_file(scenario, "uniform.csv")
        for path in self.network_files(
            self.sites.jobs[self.sites.folder_of[scenario]], "buses.csv"
        ):
            files["buses"] = path
        files["zones"] = self.sites_file(scenario, "zones.geojson")
        for key, paths in self.supply[scenario].named.items():
            role = re.sub(r"\W", "_", key.removeprefix("supply.").removesuffix(".file"))
            files[role] = find({key: paths})[0]
        return files

    def _choice_inputs(self, scenario: str) -> dict[str, str]:
        files = {
            "points": self.demand_file(scenario, "points.csv"),
            "nodes": self.demand_file(scenario, "afir.json"),
        }
        if other := self.config.scenarios[scenario].demand.stations.choice.same_as:
            files["same_stations"] = f"{self.results}/{other}/summary.json"
        elif earlier := self.config.stations_from.get(scenario):
            files["earlier_stations"] = f"{self.results}/{earlier}/served.csv"
        return files

    def business_files(self) -> list[str]:
        """A case for each scenario that has a price. A pathway has one for all its years."""
        config = self.config
        priced = [
            s for s in config.main if config.scenarios[s].business.price_eur_per_kg is not None
        ]
        own = [name for name in priced if name not in (*config.steps, config.afresh)]
        paths = self.scenario_files(own, "business/business.json")
        if config.steps and config.steps[-1] in priced:
            paths.append(f"{self.results}/business/business.json")  # of the whole pathway
        return paths

    def uncertainty_files(self) -> list[str]:
        """A sweep's variants are not drawn, and of a pathway only its last year is."""
        config = self.config
        drawn = (
            n
            for n in [*config.base.scenarios, *config.steps[-1:]]
            if config.scenarios[n].uncertainty
        )
        return self.scenario_files(drawn, "uncertainty/uncertainty.json")

    def batch_files(self, scenario: str) -> list[str]:
        terms = self.config.scenarios[scenario].uncertainty
        count = len(terms.batches) if terms else 0
        return [f"{self.resources}/draws/{scenario}/{number}.csv" for number in range(count)]

    def market_file(self, scenario: str, name: str) -> str:
        return f"{self.results}/{self.market.folder_of[scenario]}/{name}"

    def demand_file(self, scenario: str, name: str) -> str:
        return f"{self.resources}/{self.demand.folder_of[scenario]}/{name}"

    def sites_file(self, scenario: str, name: str = "sites.csv") -> str:
        return f"{self.resources}/{self.sites.folder_of[scenario]}/{name}"

    def scenario_files(self, scenarios: Iterable[str], name: str = "summary.json") -> list[str]:
        return [f"{self.results}/{scenario}/{name}" for scenario in scenarios]

    def pictures(self, names: Iterable[str], kind: str = "png") -> list[str]:
        return [f"{self.results}/figures/{name}.{kind}" for name in names]

    def summarised(self, scenarios: list[str]) -> dict[str, list[str]]:
        """What a table of these scenarios is made from."""
        return {
            "summaries": self.scenario_files(scenarios),
            "prices_before": list(map(self.prices_file, scenarios)),
            "prices_after": self.scenario_files(filter(self.feeds_back, scenarios), "prices.csv"),
        }

    def solvers(self, wildcards: Mapping[str, str]) -> list[Solver]:
        """Of a job's scenario, or of all the scenarios that share its market."""
        names = self.market.scenarios_in(wildcards.get("market")) or [wildcards.get("scenario", "")]
        return [self.config.scenarios.get(name, self.config.base).solver for name in names]


def require_files(
    named: Named,
    config: Config,
    made: Callable[[str], bool] = lambda path: False,
    others: Callable[[], Named] = dict,
) -> list[str]:
    """The files that these keys name. If one is neither there nor `made`, say where to get it, and
    which of the `others` are missing too."""
    if missing := _absent(named, config, made):
        if named.keys() <= (every := others()).keys():
            missing = _absent(every | {k: every[k] + named[k] for k in named}, config, made)
        raise InputError("\n".join(missing))
    return list(dict.fromkeys(path for paths in named.values() for path in paths))


def _absent(named: Named, config: Config, made: Callable[[str], bool]) -> list[str]:
    """A message for each key."""
    messages, retrieve = [], config.base.retrieve
    for key, paths in named.items():
        if missing := [
            p
            for p in dict.fromkeys(paths)
            if not (Path(p).is_file() or Path(p, "network.csv").is_file() or made(p))
        ]:
            message = f"{listing(missing, 12)}: no such file. It is named by {key}."
            if download := download_of(missing[0], retrieve.list):
                message += (
                    " Set data_dir to the folder that has it, or run the target `retrieve` first. "
                    f"Source: {download.source}; a copy is at {download.url(retrieve.base_url)}"
                )
            elif "nordpool" in Path(missing[0]).parts:
                message += " Nord Pool's files may not be republished: get them from there."
            messages.append(message)
    return messages
