"""The plan that `solve` returns, and opening a stored one."""

from __future__ import annotations

import logging
import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from h2supply import files
from h2supply.api.arguments import (
    require_writable,
)
from h2supply.config.common import Solver
from h2supply.errors import InputError
from h2supply.hooks import NamedHook, of_supply
from h2supply.process import in_turn
from h2supply.provenance import checksums
from h2supply.report.pages import cautions, words
from h2supply.solving.export import require_model_file
from h2supply.supply.constrained.written import write_master
from h2supply.supply.cost.terms import COMPONENTS
from h2supply.supply.results.archive import read_for_new_plans
from h2supply.supply.results.foresight import StoredBuildOut
from h2supply.supply.results.formats import PIPES_FILE, PLAN_FILES
from h2supply.supply.results.output import remove_others, require_no_own_table
from h2supply.supply.results.result import Result
from h2supply.supply.solution.plan import Plan
from h2supply.supply.why_not import explained

if TYPE_CHECKING:
    import pypsa
    from matplotlib.figure import Figure

logger = logging.getLogger(__name__)


@dataclass(frozen=True, repr=False)
class SupplyPlan(Result):
    """A solved supply chain. Get one from `solve` or `load`.

    Attributes
    ----------
    cost_eur_per_kg
        The levelised cost of hydrogen (LCOH), in EUR per kg sold.
    plants
        A DataFrame of each plant's kind, position and `capacity_mw`.
    stations
        A DataFrame of each station's `demand_kg_per_day`, its plant and its `distance_km`.
    contracts
        A DataFrame of each plant's PPAs, with their `capacity_mw`.
    pipes
        A DataFrame of the shared pipes that are built, with their diameters and flows.
    network
        A dict of what those pipes cost and save, and their tariff. It is None without `pipes=`.
    limits
        A DataFrame of each limit's `value`, whether it `binds`, and its `shadow_price`.
    summary
        summary.json, as a dict.
    """

    hook: NamedHook | None = field(default=None, compare=False)  # if it was solved in this process

    @property
    def gap(self) -> float:
        """The most that any other supply of its stations could save, as a share of its cost."""
        return float("inf") if self.summary["gap"] is None else float(self.summary["gap"])

    @property
    def costs(self) -> pd.Series:
        """The LCOH by component, in EUR per kg."""
        return self.components_eur_per_kg.rename(COMPONENTS).rename("eur_per_kg")

    @property
    def links(self) -> pd.DataFrame:
        """A table of the plant that supplies each station, and its distance in km."""
        return self.stations.drop(columns=self.served.columns).rename_axis("station")

    @property
    def production(self) -> pd.DataFrame:
        """The hydrogen that each plant makes in each hour, in kg."""
        return self.series("production")

    def save(self, folder: files.PathLike) -> SupplyPlan:
        """Write its files, all of them or none, and return the plan that they hold.

        Parameters
        ----------
        folder
            Where to write. It is refused if one of the files would take the place of an input.
        """
        target, names = Path(folder), (*PLAN_FILES, "prices.csv", "rounds.csv", "totals.json")
        if target.resolve() != self.folder.resolve():
            present = [name for name in names if (self.folder / name).is_file()]
            present = [n for n in present if len(self.works) or not n.startswith("works")]
            present = [n for n in present if self.network or n != PIPES_FILE]
            self._require_inputs_spared(target, present)
            with files.staged(target, last="summary.json") as staging:
                for name in present:
                    (staging / name).parent.mkdir(exist_ok=True)
                    shutil.copyfile(self.folder / name, staging / name)
            remove_others(target, present)
        return load(target)

    def _require_inputs_spared(self, target: Path, written: list[str]) -> None:
        """Refuse to save to `target` if that would overwrite one of the plan's inputs.

        An input that was edited since is recognised by its name, unless the folder holds a result.
        """
        inputs = []
        if not (target / "summary.json").is_file():
            recorded = self.summary["inputs"].values()
            inputs = [target / file["file"] for given in recorded for file in given]
        like_inputs = {"works.csv", PIPES_FILE}
        removed = [name for name in PLAN_FILES if name not in like_inputs]
        require_writable(target, [*written, *removed], inputs, "save", checksums(self.summary))
        for name in sorted(like_inputs.intersection(written)):
            require_no_own_table(target, name)

    def map(self) -> Figure:
        """Draw its plants, stations and routes."""
        from h2supply.report.mapping.maps import supply_map
        from h2supply.report.mapping.web_map import zones_of

        return supply_map({self.name: self}, zones_of([self]))

    def add_to(
        self,
        network: pypsa.Network,
        flexible: bool = False,
        buses: Mapping[str, str] | None = None,
        prefix: str = "h2supply ",
        naive_time: str | None = None,
    ) -> None:
        """Put its plants into a PyPSA network.

        Parameters
        ----------
        network
            The network, which is changed in place. The plan must cover its snapshots.
        flexible
            If true, the plants are links and stores that the network dispatches. Otherwise they are
            loads, at the planned MW.
        buses
            The bus for a plant or a zone, by its name. Any other plant joins the bus that its zone
            names, or else the nearest.
        prefix
            What stands before its plant's name in the name of each component.
        naive_time
            The clock of the snapshots, `utc` or `standard`. By default it is the one in which the
            plan's prices were read.
        """
        from h2supply.api.networks import add_plan

        with in_turn():
            add_plan(self, network, flexible, buses or {}, prefix, naive_time)

    def why_not(self, gap: float | None = None) -> pd.DataFrame:
        """Return what doing without each site would cost, or the least a plant there would add.

        Parameters
        ----------
        gap
            The share of the cost within which each answer is proven. By default it is the plan's
            own.
        """
        with in_turn():
            return explained(self, gap)

    def write_model(
        self, path: files.PathLike, extra_functionality: Callable[..., None] | str | None = None
    ) -> None:
        """Write its master problem, whose optimum is its cost in EUR a year, within its gap.

        Parameters
        ----------
        path
            A file that ends in `.lp` or `.mps`.
        extra_functionality
            The hook that it was planned with. Only a plan that was loaded from a folder needs it.
        """
        require_model_file(path)
        files.require_spared(Path(path).parent, [Path(path).name], [], checksums(self.summary))
        solver = Solver(name="highs", gap=self.settings["solver"]["gap"])
        with in_turn():
            write_master(plan_with_hook(self, extra_functionality), path, solver)

    def cost_chart(self) -> Figure:
        """Draw its LCOH by component. A project's revenues are credits."""
        from h2supply.report.charts.costs import component_bars
        from h2supply.report.charts.project import cost_waterfall

        if self.is_project:
            return cost_waterfall(self.components_eur_per_kg, self.name)
        return component_bars(self.components_eur_per_kg, self.name)

    def __repr__(self) -> str:
        return words.description(self)

    def _repr_html_(self) -> str:
        steps = "".join(
            f"<li>{escape(step)}</li>" for step in [*words.whole(self), *words.what_to_build(self)]
        )
        costs = self.costs[self.costs != 0].to_frame("EUR/kg").to_html(float_format="{:.2f}".format)
        return f"<p><b>{escape(words.verdict(self))}</b></p><ul>{steps}</ul>{costs}"


def plan_with_hook(result: Result, given: Callable[..., None] | str | None) -> Plan:
    """Return the result's plan, with the hook that it was made with. That is never run unasked."""
    hook = of_supply(given) or (result.hook if isinstance(result, SupplyPlan) else None)
    if (own := result.summary.get("extra_functionality")) and not hook:
        raise InputError(
            f"{result.folder}: was planned with the hook {own['name']}, which a stored result "
            "never runs. Give it again, as extra_functionality or --extra-functionality."
        )
    return read_for_new_plans(result, hook)


def load(folder: files.PathLike) -> SupplyPlan:
    """Open a stored plan, of any format version."""
    if StoredBuildOut.is_in(folder):
        step = next(iter(StoredBuildOut(Path(folder)).results.values()))
        raise InputError(
            f"{folder}: is a whole build-out. Name one of its steps, like {step.folder}."
        )
    plan = SupplyPlan(Path(folder).absolute())
    _ = plan.summary  # which says so if there is none
    return plan


def warn_of_emissions(result: Result) -> None:
    if warning := cautions.over_emission_limit(result):
        logger.warning("%s", warning)
