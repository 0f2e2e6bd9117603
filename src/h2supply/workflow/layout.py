"""Which jobs a configuration calls for, and where their files go."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from h2supply.config.load import Config
from h2supply.config.settings import Settings
from h2supply.errors import InputError
from h2supply.workflow import stages
from h2supply.workflow.stages import Stage


@dataclass(frozen=True)
class Shared:
    """The jobs of a stage that scenarios can share, by the name of each job's folder.

    The base settings get the stage's name. Others add a hash of their settings, so that a folder
    keeps its name however the scenarios that use it change.
    """

    jobs: dict[str, Stage]
    folder_of: dict[str, str]

    @classmethod
    def of(cls, name: str, stage: Callable[[Settings], Stage], config: Config) -> "Shared":
        try:
            base = stage(config.base)
        except InputError as error:
            raise InputError(f"{config.source}: {error}") from None
        jobs, folder_of = {name: base}, {}
        for scenario, settings in config.scenarios.items():
            try:
                job = stage(settings)
            except InputError as error:
                raise InputError(f"{config.source}: scenario {scenario}: {error}") from None
            folder_of[scenario] = name if job == base else f"{name}-{job.key}"
            jobs[folder_of[scenario]] = job
        return cls(jobs, folder_of)


class Layout:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.results = f"results/{config.base.run}"
        self.resources = f"resources/{config.base.run}"
        self.logs = f"logs/{config.base.run}"
        self.sites = Shared.of("sites", stages.sites, config)
        self.demand = Shared.of("demand", stages.demand, config)
        self.market = Shared.of("market", stages.market, config)

    def market_file(self, scenario: str, name: str) -> str:
        return f"{self.results}/{self.market.folder_of[scenario]}/{name}"

    def demand_file(self, scenario: str, name: str) -> str:
        return f"{self.resources}/{self.demand.folder_of[scenario]}/{name}"

    def sites_file(self, scenario: str) -> str:
        return f"{self.resources}/{self.sites.folder_of[scenario]}/sites.csv"

    def input_files(self) -> dict[str, str]:
        """Every file that the run reads, and the key that names it."""
        jobs = [job for s in (self.sites, self.demand, self.market) for job in s.jobs.values()]
        return {path: key for job in jobs for path, key in job.files.items()}

    def require_input_files(self) -> None:
        for path, key in self.input_files().items():
            if not Path(path).is_file():
                raise InputError(f"{path}: no such file. It is named by {key}.")
