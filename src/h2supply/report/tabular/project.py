"""A project's sizes, and where its power comes from and goes, from its result's files."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.finance import DAYS_PER_YEAR, HOURS_PER_YEAR
from h2supply.supply.cost.terms import COMPONENTS
from h2supply.supply.results.result import Result

ELECTROLYSER, STANDBY, CURTAILED = "Electrolyser", "Standby", "Curtailed"
IMPORT, EXPORT = "From the grid", "To the grid"
CHARGE, DISCHARGE = "To the battery", "From the battery"
NEGLIGIBLE_MW = 1e-3
_WEEK_DAYS = 7


@dataclass(frozen=True, eq=False)
class Project:
    """One works of a result whose works are projects."""

    result: Result
    name: str

    @cached_property
    def plant(self) -> pd.Series:
        """Its row of `plants.csv`."""
        return self.result.plants.loc[self.result.stations.at[self.name, "plant"]]

    @cached_property
    def terms(self) -> pd.Series:
        """What its row of the user's table states, such as `import_mw`."""
        return self.result.served.loc[self.name].dropna()

    @property
    def figures(self) -> pd.Series:
        """Its row of `works.csv`."""
        return self.result.works.loc[self.name] + 0.0  # which turns a solver's -0 into 0

    @property
    def supply(self) -> dict[str, Any]:
        return dict(self.result.settings["supply"])

    @property
    def flows(self) -> pd.DataFrame:
        return self.result.flows[str(self.plant.name)]

    @cached_property
    def price_eur_per_mwh(self) -> pd.Series:
        prices = files.read_series(self.result.input("prices.csv"))[self.plant["zone"]]
        return prices.set_axis(self.flows.index)

    @property
    def is_island(self) -> bool:
        """Whether it may neither import nor export."""
        return self.terms.get("import_mw") == 0 and not self.terms.get("export_mw")

    @property
    def generators_mw(self) -> dict[str, float]:
        """The size of each generator that is built, by its name."""
        sizes = {name: self.figures[f"{name}_mw"] for name in self.supply["generators"]}
        return {name: mw for name, mw in sizes.items() if mw > NEGLIGIBLE_MW}

    @property
    def ppas_mw(self) -> dict[str, float]:
        """The size of each PPA that it holds, by its name."""
        contracts = self.result.contracts
        own = contracts[contracts["plant"] == self.plant.name].set_index("contract")["capacity_mw"]
        return {str(name): mw for name, mw in own.items() if mw > NEGLIGIBLE_MW}

    @cached_property
    def available_mw(self) -> pd.DataFrame:
        """What each generator could yield in each hour, before any is curtailed."""
        series, zone = self.result.project_series, self.plant["zone"]
        columns = {
            name: mw * series[f"generators.{name}"][zone].to_numpy()
            for name, mw in self.generators_mw.items()
        }
        return pd.DataFrame(columns, self.flows.index, dtype=float)

    @cached_property
    def sources_mw(self) -> pd.DataFrame:
        """The power that reaches the site in each hour, by source. It adds up to `uses_mw`."""
        columns = {own_label(name): f"{name}_output_mw" for name in self.generators_mw}
        columns |= {DISCHARGE: "discharge_mw", IMPORT: "import_mw"}
        return pd.DataFrame({label: self._flow(name) for label, name in columns.items()})

    @cached_property
    def uses_mw(self) -> pd.DataFrame:
        """Where that power goes in each hour."""
        standby_share = self.supply["electrolyser"]["standby_share"]
        return pd.DataFrame(
            {
                ELECTROLYSER: self._flow("electrolysis_mw"),
                STANDBY: standby_share * self._flow("standby_mw"),
                CHARGE: self._flow("charge_mw"),
                EXPORT: self._flow("export_mw"),
            }
        )

    @property
    def curtailed_mw(self) -> pd.Series:
        output = self.flows[[f"{name}_output_mw" for name in self.generators_mw]]
        return (self.available_mw.sum(axis=1) - output.sum(axis=1)).clip(lower=0)

    @property
    def shortfall_kg_per_year(self) -> float:
        return float(HOURS_PER_YEAR * self._flow("shortfall_kg").mean())

    @property
    def shortfall_share(self) -> float:
        """The share of its demand that is not met."""
        return float(self.shortfall_kg_per_year / DAYS_PER_YEAR / self.terms["demand_kg_per_day"])

    @property
    def starts_per_year(self) -> float | None:
        """How often the electrolyser starts from off, or None if it has no minimum load."""
        if not self.supply["electrolyser"]["min_load"]:
            return None
        is_start = self._flow("start_mw") > self.plant["capacity_mw"] / 2
        return float(HOURS_PER_YEAR * is_start.mean())

    @property
    def utilisation(self) -> float:
        """The electrolyser's mean power, as a share of its size."""
        return float(self.flows["electrolysis_mw"].mean() / self.plant["capacity_mw"])

    def contrasting_weeks(self) -> list[pd.DatetimeIndex]:
        """Return the hours of its hardest week and of its easiest.

        Those have the least and the most own generation, or without generators the highest and the
        lowest price. A horizon of under two weeks is returned whole, as the only entry.
        """
        hours = pd.DatetimeIndex(self.flows.index)
        if len(hours) < 2 * 24 * _WEEK_DAYS:
            return [hours]
        ease = self.available_mw.sum(axis=1) if self.generators_mw else -self.price_eur_per_mwh
        by_day = pd.Series(ease.to_numpy().reshape(-1, 24).sum(axis=1))
        by_first_day = by_day.rolling(_WEEK_DAYS).sum().shift(1 - _WEEK_DAYS).dropna()
        hardest = int(by_first_day.idxmin())
        apart = by_first_day[abs(by_first_day.index - hardest) >= _WEEK_DAYS]
        easiest = int((by_first_day if apart.empty else apart).idxmax())
        return [hours[24 * day : 24 * (day + _WEEK_DAYS)] for day in (hardest, easiest)]

    def _flow(self, name: str) -> pd.Series:
        return self.flows[name] if name in self.flows else pd.Series(0.0, self.flows.index)


def own_label(generator: str) -> str:
    return f"Own {generator.replace('_', ' ')}"


def projects_of(result: Result) -> list[Project]:
    """Return a result's projects, alone or beside stations, with the largest electrolyser first."""
    own = result.parts[-1]
    if not own.is_project:
        return []
    largest = own.works.sort_values("capacity_mw", ascending=False, kind="stable")
    return [Project(own, str(name)) for name in largest.index]


def labelled(results: Sequence[Result]) -> dict[str, Project]:
    """Return the projects of these results, by the shortest labels that tell them apart."""
    projects = [project for result in results for project in projects_of(result)]
    if len(results) == 1:
        return {project.name: project for project in projects}
    if len({project.name for project in projects}) == 1:
        return {project.result.name: project for project in projects}
    return {f"{project.result.name}: {project.name}": project for project in projects}


def electrolysis_mw(result: Result) -> pd.DataFrame:
    """Return the hourly power of each plant's electrolyser, without that of any works beside it."""
    if result.is_project:
        return pd.DataFrame({name: each["electrolysis_mw"] for name, each in result.flows.items()})
    kwh_per_kg = result.settings["supply"]["electrolyser"]["kwh_per_kg"]
    return result.series("production") * kwh_per_kg / 1000


def load_mw(result: Result) -> pd.DataFrame:
    """Return each zone's hourly load, with a project's electrolysis in place of its net import."""
    by_zone = result.series("load")
    for project in projects_of(result):
        flows = project.flows
        behind_meter_mw = flows["electrolysis_mw"] - flows["import_mw"] + flows["export_mw"]
        by_zone[project.plant["zone"]] += behind_meter_mw.to_numpy()
    return by_zone


def facts(project: Project) -> dict[str, float | None]:
    """Return a project's sizes and the main figures of its year, under headings with units."""
    figures, flows = project.figures, project.flows
    return {
        "Demand (t a day)": project.terms["demand_kg_per_day"] / 1000,
        "Electrolyser (MW)": figures["capacity_mw"],
        "Tank (t)": figures["tank_kg"] / 1000,
        **{f"{own_label(name)} (MW)": mw for name, mw in project.generators_mw.items()},
        "Battery (MW)": figures["battery_mw"],
        "Battery (MWh)": figures["battery_mwh"],
        "Grid connection (MW)": figures["connection_mw"],
        **{f"PPA for {name} (MW)": mw for name, mw in project.ppas_mw.items()},
        "Electrolyser in use (%)": 100 * project.utilisation,
        "Starts a year": project.starts_per_year,
        "Shortfall (t a year)": project.shortfall_kg_per_year / 1000,
        "Heat sold (GWh a year)": HOURS_PER_YEAR * flows["heat_mw"].mean() / 1000
        if "heat_mw" in flows
        else None,
        **{
            f"Mean {way}ward reserve (MW)": flows[f"reserve_{way}_mw"].mean()
            for way in ("up", "down")
            if f"reserve_{way}_mw" in flows
        },
        "Profit without hydrogen (M EUR a year)": abs(figures["power_only_eur_per_year"]) / 1e6,
        "LCOH (EUR/kg)": figures["cost_eur_per_kg"],
    }


def sources_mwh(project: Project) -> pd.Series:
    """Return the MWh a year by source, with all that the generators could yield."""
    could_yield = project.available_mw.rename(columns=own_label)
    return HOURS_PER_YEAR * could_yield.join(project.sources_mw[[IMPORT, DISCHARGE]]).mean()


def uses_mwh(project: Project) -> pd.Series:
    """Return the MWh a year by use, with what is curtailed. They add up to `sources_mwh`."""
    return HOURS_PER_YEAR * project.uses_mw.assign(**{CURTAILED: project.curtailed_mw}).mean()


def cost_table(result: Result) -> pd.DataFrame:
    """Return the components of a project's LCOH and their total. Revenues are negative."""
    parts = result.components_eur_per_kg
    parts = parts[parts.abs() > 1e-6].rename(COMPONENTS)
    parts["LCOH"] = result.cost_eur_per_kg
    millions = parts * result.summary["demand_kg_per_year"] / 1e6
    return pd.DataFrame({"EUR/kg": parts, "M EUR a year": millions}).reset_index(names="Component")
