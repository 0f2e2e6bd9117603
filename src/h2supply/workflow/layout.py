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
        """Return the jobs of one stage for all the scenarios of a configuration.

        `after` takes a scenario and the folders assigned so far, and returns the folders that the
        scenario's job starts from.
        """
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
        """Yield the jobs that read the user's files, for these scenarios or else for all."""
        for name in self.config.scenarios if scenarios is None else scenarios:
            settings = self.config.scenarios[name]
            kinds = [
                stages.sites,
                *([stages.demand] if self.has_stations(name) else []),
                stages.prices,
                stages.evaluate,
                stages.uncertainty,
            ]
            if self.has_market(name):
                kinds.append(stages.market)
            if settings.supply.series:
                kinds.append(stages.availability)
            yield from (self.supply[name], *(kind(settings) for kind in kinds))
            yield from filter(None, [stages.network(settings)])

    def needed_files(self) -> Named:
        """Return all the input files that the target `all` reads, by the key that names them."""
        named: Named = {}
        for job in self.needed_jobs(self.config.planned):
            named |= {key: named.get(key, []) + paths for key, paths in job.named.items()}
        return named

    def siting(self, folder: str) -> dict[str, float | None]:
        """Return the smallest gap and longest time limit of the scenarios that share a demand job.

        The result is empty unless the job sites stations by AFIR's rule.
        """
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
        """Return the path of a file of the user's checked network, in a list.

        The list is empty if the job needs no network.
        """
        return [f"{self.resources}/network-{job.network.key}/{name}"] if job.network else []

    def places_on_network(self, market: str) -> list[str]:
        """Return the files of the sites and stations of the scenarios on a user's network.

        They are made before the market, so that a place that is far from every bus costs no solve.
        """
        names = [
            name for name in self.market.scenarios_in(market) if self.market.jobs[market].network
        ]
        stations = (self.demand_file(n, "stations.csv") for n in filter(self.has_stations, names))
        return sorted({*map(self.sites_file, names), *stations})

    def has_stations(self, scenario: str) -> bool:
        return self.config.scenarios[scenario].demand.stations.are_planned

    @property
    def mapped(self) -> list[str]:
        """The main scenarios that get a map, which are those with stations."""
        return list(filter(self.has_stations, self.config.main))

    def has_market(self, scenario: str) -> bool:
        return not self.config.scenarios[scenario].supply.prices

    def feeds_back(self, scenario: str) -> bool:
        return self.config.scenarios[scenario].feeds_back

    def sharing_market(self, folder: str) -> list[Settings]:
        """Return the settings of the scenarios that share a market, or else the base settings."""
        return [self.config.scenarios[s] for s in self.market.scenarios_in(folder)] or [
            self.config.base
        ]

    def prices_file(self, scenario: str) -> str:
        """Return the path of the prices that a scenario is planned on."""
        if self.has_market(scenario):
            return self.market_file(scenario, "prices.csv")
        return f"{self.resources}/{self.prices.folder_of[scenario]}/prices.csv"

    def supply_inputs(self, scenario: str, find: Callable[[Named], list[str]]) -> dict[str, str]:
        """Return the inputs of a scenario's supply job, by the names that `read_problem` takes.

        They are the files that other jobs build, and the user's own files as `find` gives them.
        """
        supply = self.config.scenarios[scenario].supply
        files = {
            "sites": self.sites_file(scenario),
            "stations": self.demand_file(scenario, "stations.csv"),
            "profile": self.demand_file(scenario, "profile.csv"),
            "prices": self.prices_file(scenario),
        }
        if not (has_stations := self.has_stations(scenario)):
            del files["stations"], files["profile"]
        if are_chosen := self.config.scenarios[scenario].demand.stations.are_chosen:
            files |= self._choice_inputs(scenario)
        if has_stations and supply.roads.file and (supply.design != "decentralised" or are_chosen):
            folder = self.distances.folder_of[scenario]
            files["road_distances"] = f"{self.resources}/{folder}/distances.csv"
        if supply.series:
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
        """Return the path of the business case of each scenario that has a selling price.

        A pathway has one case for all its years.
        """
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
        """Return the path of each scenario's uncertainty study, where it has one.

        A sweep's variants get no Monte Carlo draws, and in a pathway only the last year does.
        """
        config = self.config
        drawn = (
            n
            for n in [*config.base.scenarios, *config.steps[-1:]]
            if config.scenarios[n].uncertainty
        )
        return self.scenario_files(drawn, "uncertainty/uncertainty.json")

    def alternatives_files(self) -> list[str]:
        """Return the alternatives of the declared scenarios, and of a pathway's last year."""
        config = self.config
        names = [*config.base.scenarios, *config.steps[-1:]]
        wanted = (name for name in names if config.scenarios[name].alternatives)
        return self.scenario_files(wanted, "alternatives/alternatives.json")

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
        """Return the files from which the summary table of these scenarios is made."""
        return {
            "summaries": self.scenario_files(scenarios),
            "prices_before": list(map(self.prices_file, scenarios)),
            "prices_after": self.scenario_files(filter(self.feeds_back, scenarios), "prices.csv"),
        }

    def solvers(self, wildcards: Mapping[str, str]) -> list[Solver]:
        """Return the solver settings of a job's scenario, or of all that share its market."""
        names = self.market.scenarios_in(wildcards.get("market")) or [wildcards.get("scenario", "")]
        return [self.config.scenarios.get(name, self.config.base).solver for name in names]


def require_files(
    named: Named,
    config: Config,
    made: Callable[[str], bool] = lambda path: False,
    others: Callable[[], Named] = dict,
) -> list[str]:
    """Return the files that these keys name, or raise an `InputError` if any is missing.

    A file is missing if it neither exists nor is `made`. The error says where to get it, and which
    of the `others` are missing too.
    """
    if missing := _absent(named, config, made):
        if named.keys() <= (every := others()).keys():
            missing = _absent(every | {k: every[k] + named[k] for k in named}, config, made)
        raise InputError("\n".join(missing))
    return list(dict.fromkeys(path for paths in named.values() for path in paths))


def _absent(named: Named, config: Config, made: Callable[[str], bool]) -> list[str]:
    """Return an error message for each key that names a missing file."""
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
