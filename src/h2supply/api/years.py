"""Trying a plan on other years' prices."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from h2supply import files
from h2supply.api.arguments import Configs, Table, require_writable, scratch, settings_beside
from h2supply.api.plans import load
from h2supply.config.run import Run
from h2supply.errors import InputError, listing, suggestion
from h2supply.inputs.calendar import cost_years
from h2supply.inputs.region import zones_anywhere
from h2supply.process import in_turn
from h2supply.provenance import checksums
from h2supply.readers.geodata.places import read_sites
from h2supply.readers.timeseries.series import read_observed, read_price_years, read_profile
from h2supply.supply.data.assembly import make_problem
from h2supply.supply.data.problem import InputNames
from h2supply.supply.evaluation import Trial, try_plan
from h2supply.supply.results.archive import read_for_new_plans, read_plan, supply_of
from h2supply.supply.results.result import Result
from h2supply.supply.solution.plan import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

logger = logging.getLogger(__name__)

_FILES = ("years.csv", "unmet.csv", "years.png")
_READ = ("solver.", "reading.", "region.", "evaluate.demand_scale")


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Trial):
    """The costs of a plan on other years' prices, as `evaluate` returns them.

    Attributes
    ----------
    years
        For each year: `cost_eur_per_kg`, `best_eur_per_kg`, and `regret` as a share of the second.
    unmet
        The `unmet_kg` of each plant and day on which the plan falls short.
    """

    name: str = "plan"
    input_checksums: frozenset[str] = frozenset()

    def chart(self) -> Figure:
        """Draw each year's LCOH beside that of the best plan for it."""
        from h2supply.report.charts.planning_charts import years

        return years({self.name: self.years})

    def save(self, folder: files.PathLike) -> None:
        """Write years.csv, unmet.csv and years.png."""
        from h2supply.report import style

        require_writable(Path(folder), _FILES, [], "save", self.input_checksums)
        with files.staged(folder, last="years.csv") as staging:
            files.write_csv(self.years.reset_index(), staging / "years.csv")
            files.write_csv(self.unmet, staging / "unmet.csv")
            style.save(self.chart(), staging / "years.png")

    def __repr__(self) -> str:
        works = self.years.filter(regex="^works_").rename(
            columns=lambda name: name[len("works_") :]
        )
        lines = _lines(self.years)
        if not works.empty:
            lines += ["\nWorks:", *_lines(works)]
        return "\n".join(lines)


def _lines(years: pd.DataFrame) -> list[str]:
    lines = ["Year  EUR/kg    Best  Regret"]
    for year, row in years.iterrows() if not years.empty else ():
        cost, best, short_kg = row["cost_eur_per_kg"], row["best_eur_per_kg"], row["unmet_kg"]
        line = f"{year}  {cost:6.3f}  {best:6.3f}  {row['regret']:6.1%}"
        unmet = f"  cannot meet the demand: {short_kg:,.0f} kg short" if short_kg else ""
        lines.append(line.replace("nan%", "   –").replace("nan", "  –") + unmet)
    return lines


@in_turn()
def evaluate(
    plan: Result | files.PathLike,
    prices: Table,
    *,
    profile: Table = None,
    availability: Mapping[str, Table] | None = None,
    sites: Table = None,
    demand_scale: float | None = None,
    gap: float | None = None,
    config: Configs = None,
    out: files.PathLike | None = None,
    **settings: Any,
) -> Evaluation:
    """Work out what a built plan costs in each year of these prices, beside a new plan for it.

    Parameters
    ----------
    plan
        A plan, or its folder.
    prices
        EUR/MWh by hour and zone, for one or more years.
    profile
        A `factor` on demand for each `date`. By default the plan's own is repeated.
    availability
        For any of its PPAs or generators, by name: the share of its MW that it yields in each hour.
        Under `reserves.up` and `reserves.down`, the prices of a project's reserves.
    sites
        The plan's sites, which a result of format 1 needs again, as it does its `profile`.
    demand_scale
        A factor on every station's sales.
    gap
        The share of the cost within which each new plan is proven. By default it is the plan's own.
    config
        One or more YAML files of settings, which are laid over the defaults in order.
    out
        A folder for the tables and the chart.
    **settings
        The sections `solver` and `reading`. A plan keeps all its other settings.
    """
    result = plan if isinstance(plan, Result) else load(plan)
    used = settings_beside(result, config, settings, {"solver.gap": gap}, _READ)
    scale = used.evaluate.demand_scale if demand_scale is None else demand_scale
    with scratch() as tables:
        paths, profile_path = tables.files("prices", prices), tables.file("profile", profile)
        sites_path = tables.file("sites", sites)
        share_paths = {
            name: str(tables.file(f"availability-{number}", table))
            for number, (name, table) in enumerate((availability or {}).items(), start=1)
        }
        read = [*paths, *filter(None, [profile_path, sites_path]), *share_paths.values()]
        if out is not None:
            require_writable(Path(out), _FILES, read, "out", checksums(result.summary))
        factors = read_profile(profile_path, used.reading) if profile_path else None
        if result.summary["format_version"] == 1:
            built, hourly = _of_format_1(result, sites_path, paths, factors, used)
            factors = pd.Series(1.0, hourly.index[::24]) if factors is None else factors
        else:
            if sites is not None:
                logger.warning("sites: not used, since %s holds the plan's own.", result.folder)
            built = read_for_new_plans(result)
            hourly = read_price_years(paths, used.reading, built.problem.priced_zones)
        shares: dict[str, pd.DataFrame] = {}
        for name, path in share_paths.items():
            shares |= _shares(name, path, built, used)
        trial = try_plan(built, hourly, used.solver, factors, shares, listing(paths), scale)
        inputs = checksums(result.summary) | {files.checksum(p) for p in read if Path(p).exists()}
    evaluation = Evaluation(trial.years, trial.unmet, result.name, frozenset(inputs))
    if out is not None:
        evaluation.save(out)
    return evaluation


def _shares(name: str, path: str, plan: Plan, settings: Run) -> dict[str, pd.DataFrame]:
    """Return a file's series for the PPA or the generator of this name, or for `reserves.up`."""
    known = {**plan.problem.availability, **plan.problem.series}
    if not (keys := [key for key in (name, f"generators.{name}") if key in known]):
        hint = suggestion(name, [key.removeprefix("generators.") for key in known])
        raise InputError(f"availability: the plan has no contract or generator '{name}'. {hint}")
    quantity = "price" if name.startswith("reserves.") else "availability"
    return {key: read_observed(path, quantity, settings.reading, list(known[key])) for key in keys}


def _of_format_1(
    result: Result, sites_file: str | None, paths: list[str], profile: pd.Series | None, used: Run
) -> tuple[Plan, pd.DataFrame]:
    """Return the plan of a result of format 1, and the prices to try it on.

    Such a result holds its stations, but only the names of its other inputs.
    """
    supply, stations, inputs = supply_of(result), result.served, result.summary["inputs"]
    needed = {
        "sites": supply.design != "decentralised" and not sites_file,
        "profile": bool(inputs.get("profile")) and profile is None,
    }
    if again := [role for role, is_missing in needed.items() if is_missing]:
        names = (f"--{role} (it was {listing(f['file'] for f in inputs[role])})" for role in again)
        raise InputError(
            f"{result.folder}: is of format 1, which does not hold all of its inputs. Give again: "
            f"{' and '.join(names)}."
        )
    sites = stations.iloc[:0]
    if sites_file and supply.design != "decentralised":
        sites = read_sites(
            sites_file, zones_anywhere(used), used.reading, country=used.region.country
        )
    central = result.plants.index[result.plants["kind"] == "central"]
    if len(absent := central.difference(sites.index)):
        raise InputError(f"{sites_file}: lacks {listing(absent)}, where the plan has a plant.")
    zones = sorted({*sites["zone"], *stations["zone"], *supply.price_factors})
    prices = read_price_years(paths, used.reading, zones)
    years = cost_years(prices.index)
    sources = InputNames(
        sites_file or "sites", "the plan's stations", listing(paths), "the profile"
    )
    wacc = result.summary["settings"]["finance"]["wacc"]
    problem = make_problem(
        sites, stations, prices[years == years[0]], profile, supply, wacc, sources
    )
    return read_plan(result, problem), prices
