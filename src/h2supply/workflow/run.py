"""A run: its checked configuration, its figures, and what its report and its last words say."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from h2supply.config.load import load_config
from h2supply.errors import H2SupplyError
from h2supply.files import PathLike, write_json
from h2supply.supply.results.formats import APPRAISAL_FILE
from h2supply.workflow import exhibits
from h2supply.workflow.foresight import FOLDER, Jobs, with_futures
from h2supply.workflow.layout import Layout
from h2supply.workflow.origins import Origin, caveat, origins


class Run:
    """A run of the workflow, with its configuration, its layout and its figures.

    A run of other scenarios than the thesis's, or of another region, cannot build the target
    `paper`. `no_paper` then says why.
    """

    def __init__(self, files: Sequence[PathLike], overrides: Mapping[str, Any]) -> None:
        self.no_paper: H2SupplyError | None = None
        try:
            self.layout = Layout(with_futures(load_config(*files, overrides=overrides, paper=True)))
            self.paper = exhibits.paper_figures(self.layout)
        except H2SupplyError as error:
            self.layout = Layout(
                with_futures(load_config(*files, overrides=overrides, paper=False))
            )
            self.paper, self.no_paper = {}, error
        self.config = self.layout.config
        self.main = exhibits.main_figures(self.layout)
        self.figures = self.main | self.paper | exhibits.maps(self.layout)
        self.sensitivities = (
            self.config.made_by(self.config.base.paper.sweeps) if self.paper else []
        )
        self.replication = f"{self.layout.results}/tables/replication.csv"

    def paper_pictures(self) -> list[str]:
        if self.no_paper:
            raise self.no_paper
        return self.layout.pictures(self.paper)

    def drawn_from(self, names: Iterable[str], own: Callable[[Any], Any]) -> dict[str, Any]:
        """Return the input files of these figures, by figure and role.

        The user's own files pass through the function `own`.
        """
        inputs = ((name, *each) for name in names for each in self.figures[name].inputs.items())
        return {f"{name} {role}": own(at) if role == "sources" else at for name, role, at in inputs}

    def drawings(self, names: Iterable[str]) -> str:
        """Return these figures as JSON for a job, each with a note that names its proxy data."""
        told = {}
        for name in names:
            figure = self.figures[name]
            shown = []
            if figure.shows_places:
                shown = self._origins([figure.scenario or self.config.main[0]])
            told[name] = vars(figure) | {"note": caveat(shown, ("stand-in",))}
        return json.dumps(told)

    def report_inputs(self, with_paper: bool) -> dict[str, Any]:
        """Return the report's input files, by the names of `report.pages.main.write_report`."""
        layout, main = self.layout, self.config.main
        results, with_market = layout.results, list(filter(layout.has_market, main))[:1]
        summaries, scenarios, figures = [f"{results}/summary.csv"], [*main], [*self.main]
        replication = []
        if with_paper and self.paper:
            summaries.append(f"{results}/sensitivities.csv")
            scenarios += self.sensitivities
            figures += exhibits.SENSITIVITY_FIGURES
            replication.append(self.replication)
        return {
            "summaries": summaries,
            "results": layout.scenario_files(scenarios),
            "figures": layout.pictures(figures),
            "replication": replication,
            "zones": layout.sites_file(main[0], "zones.geojson"),
            "generation": [layout.market_file(name, "generation.csv") for name in with_market],
            "market_zones": [layout.market_file(name, "zones.csv") for name in with_market],
            "afir": [layout.demand_file(s, "afir.json") for s in exhibits.under_afir(layout)[:1]],
            "years": layout.scenario_files(exhibits.evaluated(layout), "evaluation/years.csv"),
            "pathway": [f"{results}/pathway.csv"] if self.config.steps else [],
            "business": layout.business_files(),
            "uncertainty": layout.uncertainty_files(),
            "alternatives": layout.alternatives_files(),
            "why_not": [f"{results}/why-not.csv"] if self._may_explain_sites() else [],
        }

    def _may_explain_sites(self) -> bool:
        """Return whether a scenario that could be best has real costs, and no tanks or PPAs."""
        names = filter(self.layout.has_stations, self.config.headline)
        supplies = (self.config.scenarios[name].supply for name in names)
        return any(
            supply.is_planning
            and not supply.storage.enabled
            and supply.renewable.matching == "none"
            for supply in supplies
        )

    def report_facts(self) -> str:
        """Return what the report takes from the configuration, as JSON."""
        config, found = self.config, self._origins(self.config.main)
        facts = {
            "run": config.base.run,
            "markets": {name: self.layout.market_file(name, "") for name in config.main},
            "declared": config.headline,
            "under_afir": exhibits.under_afir(self.layout)[:1],
            "afresh": config.afresh,
            "steps": config.steps,
            "has_foresight": config.futures is not None,
            "appraisal": self._appraisal_settings(),  # so that a change of them starts a run
            "variants": {name: vars(variant) for name, variant in config.variants.items()},
            "captions": {name: each.caption for name, each in (self.main | self.paper).items()},
            "origins": found,
            "caveat": caveat(found),
        }
        return json.dumps(facts)

    def keep_appraisal_settings(self) -> None:
        """Write the `business` and `uncertainty` settings of the scenarios beside the results.

        The commands that appraise a plan later start from them.
        """
        if by_scenario := self._appraisal_settings():
            write_json(by_scenario, Path(self.layout.results, APPRAISAL_FILE))

    def _appraisal_settings(self) -> dict[str, Any]:
        config = self.config
        own = {n: s for n, s in config.scenarios.items() if n not in config.foreseen.values()}
        return {
            name: settings.model_dump(mode="json", include={"business", "uncertainty"})
            for name, settings in (own | ({FOLDER: config.base} if config.futures else {})).items()
            if settings.supply.is_planning
        }

    def words_on_foresight(self, warnings: Iterable[str]) -> str:
        """Return the closing message of a run on its build-out with foresight."""
        from h2supply.report.pages.foresight_words import description  # with pandas
        from h2supply.supply.results.foresight import StoredBuildOut

        jobs, lines = Jobs(self.layout), [f"Warning: {each}" for each in warnings]
        lines += ["", description(StoredBuildOut(Path(jobs.folder))), ""]
        lines += filter(None, [json.loads(jobs.facts())["caveat"]])
        return "\n".join([*lines, f"Start with {Path(jobs.page).resolve()}."])

    def last_words(self, warnings: Iterable[str]) -> str:
        """Return the closing message of a run: its warnings, its costs and where its results are.

        The warnings are repeated, since the jobs' output has pushed them off the screen.
        """
        from h2supply.report.tabular.summary import read_summary, terminal_table  # with pandas

        folder, lines = Path(self.layout.results), [f"Warning: {each}" for each in warnings]
        lines += ["", terminal_table(read_summary(folder / "summary.csv")), ""]
        lines += self._cautions() + self._mismatches()
        lines += filter(None, [caveat(self._origins(self.config.main))])
        return "\n".join([*lines, f"Results are in {folder.resolve()}. Start with report.html."])

    def _mismatches(self) -> list[str]:
        config, layout = self.config, self.layout
        on_networks = [name for name in config.main if config.scenarios[name].own_network]
        if not on_networks:
            return []
        from h2supply.report.pages.market import mismatches

        return [
            f"Warning: {each}"
            for each in mismatches(layout.market_file(s, "") for s in on_networks)
        ]

    def _cautions(self) -> list[str]:
        """Return the cautions about scenarios at real costs, each naming those it applies to."""
        headline = [s for s in self.config.headline if self.config.scenarios[s].supply.is_planning]
        if not headline:
            return []
        from h2supply.report.pages.cautions import for_terminal
        from h2supply.supply.results.result import Result

        return for_terminal([Result(Path(self.layout.results, name)) for name in headline])

    def _origins(self, scenarios: Iterable[str]) -> list[Origin]:
        return origins(
            map(self.config.scenarios.__getitem__, scenarios), self.config.base.retrieve.list
        )
