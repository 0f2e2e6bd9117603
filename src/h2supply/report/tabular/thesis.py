"""The thesis's tables, rebuilt from a run's results."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from h2supply import files
from h2supply.config.run import variant_name
from h2supply.config.settings import Settings
from h2supply.demand.volume import yearly_kg
from h2supply.report.tabular.summary import price_changes
from h2supply.supply.cost.common import standard_station_eur

DESIGNS = {
    "centralised-gas": "Gas",
    "centralised-liquid": "Liquid",
    "mixed": "Mixed",
    "decentralised": "Decentralised",
}
PROFILES = ("flat", "seasonal")
ROWS = ("PCC", "CCC", "TCC", "SCC", "POC", "COC", "TOC", "SOC")  # in the thesis's order


@dataclass(frozen=True)
class Table:
    caption: str
    cells: pd.DataFrame
    digits: int = 2


def thesis_tables(
    summary: pd.DataFrame, settings: Settings, demand_steps: dict[str, float]
) -> dict[str, Table]:
    """Return the thesis's tables, keyed by their numbers.

    `summary` has every scenario, and `demand_steps` maps the demand sweep's labels to scales.
    """
    results = _Results(summary)
    tables = {"4.2": _demand(settings), "4.4": _station_costs(results, settings)}
    for number, profile in zip(("5.1", "5.2"), PROFILES, strict=True):
        costs = {d: results.rows.at[f"{d}-{profile}", "cost_eur_per_kg"] for d in DESIGNS}
        cells = pd.Series(costs).rename_axis("Design").to_frame("Cost (EUR/kg)")
        tables[number] = Table(f"Cost of hydrogen with {profile} demand.", cells)
    for number, profile in zip(("5.3", "5.4"), PROFILES, strict=True):
        caption = (
            f"Mean power price in EUR/MWh before and after the electrolysers, {profile} demand."
        )
        tables[number] = Table(caption, results.feedback(profile))
    for number, designs in (
        ("5.5", ["centralised-gas", "centralised-liquid"]),
        ("5.6", ["decentralised", "mixed"]),
    ):
        columns = {}
        for design in designs:
            columns[DESIGNS[design]] = f"{design}-flat"
            columns[f"{DESIGNS[design]}, doubled"] = variant_name(
                f"{design}-flat", "prices", "doubled"
            )
        caption = "Cost in EUR/kg with flat demand, and with power prices doubled in the south."
        tables[number] = Table(caption, results.components(columns))
    swept = [f"{d}-{p}" for d in ("centralised-gas", "decentralised") for p in PROFILES]
    for offset, base in enumerate(swept):
        steps = {"0%": base} | {
            f"{scale - 1:.0%}": variant_name(base, "demand", label)
            for label, scale in demand_steps.items()
        }
        steps = {label: name for label, name in steps.items() if name in results.rows.index}
        caption = f"Cost in EUR/kg of {base} as demand grows by each share."
        tables[f"5.{7 + offset}"] = Table(caption, results.components(steps))
        caption = f"Mean power price in EUR/MWh with {base} as demand grows by each share."
        tables[f"5.{11 + offset}"] = Table(caption, results.prices(steps))
    return tables


def write_table(number: str, table: Table, folder: files.PathLike) -> None:
    """Write a table as CSV in full precision, and rounded as a LaTeX table for booktabs."""
    cells = table.cells.reset_index()
    files.write_csv(cells, Path(folder, f"table-{number}.csv"))
    styled = cells.style.hide().format(precision=table.digits, escape="latex", na_rep="--")
    latex = styled.format_index(escape="latex", axis="columns").to_latex(
        hrules=True, caption=table.caption, label=f"tab:{number}", position_float="centering"
    )
    if cells.shape[1] > 4:  # to fit the width of a standard page
        latex = latex.replace(r"\centering", r"\centering\small\setlength{\tabcolsep}{3pt}", 1)
    files.write_text(latex, Path(folder, f"table-{number}.tex"))


class _Results:
    def __init__(self, summary: pd.DataFrame) -> None:
        self.rows = summary.set_index("scenario")
        self.change = price_changes(summary, "eur_per_mwh")
        self.percent = price_changes(summary, "pct")
        before = self.rows[[f"price_{zone}_eur_per_mwh" for zone in self.change]]
        self.before = before.set_axis(self.change.columns, axis=1)

    def components(self, columns: dict[str, str]) -> pd.DataFrame:
        names = {"cost_eur_per_kg": "Sum"} | {f"{code.lower()}_eur_per_kg": code for code in ROWS}
        table = self.rows.loc[list(columns.values()), list(names)].rename(columns=names)
        return table.set_axis(list(columns)).T.rename_axis("Component")

    def prices(self, columns: dict[str, str]) -> pd.DataFrame:
        after = (self.before + self.change).loc[list(columns.values())].set_axis(list(columns)).T
        after.insert(0, "Before", self.before.loc[next(iter(columns.values()))])
        return after.rename_axis("Zone")

    def feedback(self, profile: str) -> pd.DataFrame:
        columns = {label: f"{d}-{profile}" for d, label in DESIGNS.items() if d != "mixed"}
        table = self.prices(columns)
        for label, scenario in columns.items():
            table.insert(
                table.columns.get_loc(label) + 1, f"{label} (%)", self.percent.loc[scenario]
            )
        return table


def _demand(settings: Settings) -> Table:
    demand = settings.demand
    vehicles = {name: round(demand.scale * fleet.count) for name, fleet in demand.fleets.items()}
    cells = pd.DataFrame({"Vehicles": vehicles, "Demand (t/year)": yearly_kg(demand) / 1000})
    return Table("Yearly hydrogen demand.", cells.rename_axis("Fleet"), digits=1)


def _station_costs(results: _Results, settings: Settings) -> Table:
    cells = {}
    supply = settings.supply
    for profile in PROFILES:
        count = results.rows.at[f"centralised-gas-{profile}", "standard_stations"]
        cells[f"{profile.capitalize()} demand"] = {
            carrier: standard_station_eur(supply.station, getattr(supply, carrier), count) / 1e6
            for carrier in ("gas", "liquid")
        }
    table = pd.DataFrame(cells).rename_axis("Carrier")
    return Table("Investment per station in million EUR.", table, digits=3)
