"""results.xlsx: the summary, plants, stations and assumptions of some results."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from h2supply import files
from h2supply.appraisal.stored import StoredCase, StoredStudy
from h2supply.config.ranges import SELLING_PRICE
from h2supply.report.pages import cash_sheet
from h2supply.report.pages.appraisal import Appraisals
from h2supply.report.pages.cautions import over_emission_limit
from h2supply.report.pages.plans import settings_of
from h2supply.report.pages.words import borrowed_factor
from h2supply.report.tabular import project
from h2supply.supply.cost.terms import COMPONENTS
from h2supply.supply.results.result import Result

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_HEADINGS = {
    "lat": "Latitude",
    "lon": "Longitude",
    "capacity_mw": "Capacity (MW)",
    "existing_mw": "Existing (MW)",
    "added_mw": "Added (MW)",
    "storage_kg": "Tank (kg)",
    "tank_kg": "Tank (kg)",
    "tank_eur_per_kg": "Price of the tank (EUR/kg)",
    "max_mw": "Largest size (MW)",
    "cost_eur_per_year": "Cost (EUR a year)",
    "contracted_mw": "Contracted (MW)",
    "contracted_mwh_per_year": "Contracted (MWh a year)",
    "gate_cost_eur_per_kg": "Cost at the gate (EUR/kg)",
    "demand_kg_per_day": "Demand (kg a day)",
    "capacity_kg_per_day": "Size (kg a day)",
    "min_kg_per_day": "Least size (kg a day)",
    "max_kg_per_day": "Largest size (kg a day)",
    "distance_km": "Distance (km)",
    "cost_eur_per_kg": "Cost (EUR/kg)",
    "battery_mw": "Battery (MW)",
    "battery_mwh": "Battery (MWh)",
    "connection_mw": "Grid connection (MW)",
    "power_only_eur_per_year": "Cost of the site without hydrogen (EUR a year)",
    "utilisation": "Electrolyser in use (share)",
    "starts_per_year": "Starts a year",
    "shortfall_kg_per_year": "Shortfall (kg a year)",
    "kg_co2e_per_kg": "Emissions (kg CO2e/kg)",
    "km": "Length (km)",
    "diameter_mm": "Diameter (mm)",
    "cost_share": "Share of a new pipe's cost",
    "alone_eur_per_kg": "Cost on its own (EUR/kg)",
    "last_year": "Last year",
    "first_year": "First year",
    "probability_built": "Chance that it is built",
}
_UNITS = {
    "_eur": "EUR",
    "_eur_per_year": "EUR a year",
    "_eur_per_kg": "EUR/kg",
    "_t_per_year": "t a year",
    "_kg_per_day": "kg a day",
    "_kg": "kg",
}


def write_workbook(
    results: Sequence[Result],
    path: files.PathLike,
    appraisals: Appraisals | None = None,
    leading: Mapping[str, pd.DataFrame] | None = None,
) -> None:
    """Write the workbook of these results, after any `leading` tables of their whole."""
    appraisals = appraisals or Appraisals({}, {})
    draws = {name: _with_assumed_price(study) for name, study in appraisals.studies.items()}
    assumptions = pd.DataFrame(
        {result.name: settings_of(result).map(_number) for result in results}
    )
    stations = {
        r.name: r.stations.assign(cost_eur_per_kg=pd.Series(r.station_costs, dtype=float))
        for r in results
        if r.has_stations
    }
    sales = {result.name: result.sales for result in results if result.choice}
    works = {result.name: _works(result) for result in results if len(result.works)}
    power = {result.name: _power(result) for result in results if result.parts[-1].is_project}
    pipes = {result.name: result.pipes for result in results if len(result.pipes)}
    limits = {result.name: result.limits for result in results if len(result.limits)}
    sheets = {
        **{title: table.rename(columns=_heading) for title, table in (leading or {}).items()},
        "Summary": pd.DataFrame(map(_summary, results)),
        "Plants": _stacked({result.name: result.plants for result in results}),
        **({"Stations": _stacked(stations)} if stations else {}),
        **({"Works": _stacked(works)} if works else {}),
        **({"Pipes": _stacked(pipes).drop(columns="Name")} if pipes else {}),
        **({"Power": _stacked(power)} if power else {}),
        **({"Limits": _stacked(limits)} if limits else {}),
        **({"Sales": _stacked(sales)} if sales else {}),
        **({"Draws": pd.concat(draws, names=["Scenario"]).reset_index()} if draws else {}),
        "Assumptions": assumptions.rename_axis("Setting").reset_index(allow_duplicates=True),
    }
    book = Workbook(write_only=True)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        for number, heading in enumerate(table, start=1):
            width = 44 if heading == "Setting" else 26 if number < 3 else len(str(heading)) + 3
            sheet.column_dimensions[get_column_letter(number)].width = max(width, 12)
        sheet.append([_cell(sheet, str(heading), bold=True) for heading in table])
        for row in table.astype(object).where(table.notna(), None).to_numpy().tolist():
            sheet.append([_cell(sheet, value) for value in row])
    cases = appraisals.shown_cases()
    for number, (name, case) in enumerate(cases.items(), start=1):
        _add_cash_flow(book.create_sheet(f"Cash flow {number}".removesuffix(" 1")), name, case)
    with files.atomic(path) as scratch:
        book.save(scratch)


def _works(result: Result) -> pd.DataFrame:
    """Return the table of `works.csv`, with how each project runs."""
    if not (projects := project.projects_of(result)):
        return result.works
    columns = ("utilisation", "starts_per_year", "shortfall_kg_per_year")
    rows = {each.name: {name: getattr(each, name) for name in columns} for each in projects}
    return (result.works + 0.0).join(pd.DataFrame(rows, dtype=float).T.dropna(axis=1, how="all"))


def _power(result: Result) -> pd.DataFrame:
    """Return each project's MWh a year by source, and then by use."""
    rows = {
        each.name: pd.concat([project.sources_mwh(each), project.uses_mwh(each)])
        for each in project.projects_of(result)
    }
    return pd.DataFrame(rows).T.add_suffix(" (MWh a year)")


def _with_assumed_price(study: StoredStudy) -> pd.DataFrame:
    """Return a study's draws, with the selling price that each NPV rests on."""
    if "npv_eur" not in study.draws:
        return study.draws
    fixed = study.summary["settings"]["business"]["price_eur_per_kg"]
    return study.draws.assign(assumed_price_eur_per_kg=study.draws.get(SELLING_PRICE, fixed))


def _add_cash_flow(sheet: Any, name: str, case: StoredCase) -> None:
    rows = cash_sheet.rows(name, case)
    headings = rows[cash_sheet.HEADINGS[-1] - 1]
    for column, heading in enumerate(headings, start=1):
        least = 26 if column in (1, 5) else 15  # which also hold the names of the terms
        sheet.column_dimensions[get_column_letter(column)].width = max(least, len(str(heading)) + 2)
    for number, row in enumerate(rows, start=1):
        cells = []
        for column, value in enumerate(row, start=1):
            if isinstance(value, str) and not isinstance(value, cash_sheet.Formula):
                cells.append(_cell(sheet, value, bold=number in cash_sheet.HEADINGS))
            else:
                cells.append(WriteOnlyCell(sheet, str(value) if isinstance(value, str) else value))
                cells[-1].number_format = cash_sheet.number_format(number, column, headings)
        sheet.append(cells)


def _summary(result: Result) -> dict[str, Any]:
    summary, supply = result.summary, result.summary["settings"]["supply"]
    return {
        "Scenario": result.name,
        "Cost (EUR/kg)": result.cost_eur_per_kg,
        "Proven gap": summary["gap"],
        **(_whole(result.choice) if result.choice else {}),
        "Costs": "planning" if result.is_planning else "the thesis's",
        "Design": supply["design"] if result.has_stations else "works alone",
        "Demand (t a year)": summary["demand_kg_per_year"] / 1000,
        **({"Stations": len(result.stations)} if result.has_stations else {}),
        "Plants": len(result.plants),
        "Capacity (MW)": result.plants["capacity_mw"].sum(),
        "Emissions (kg CO2e/kg)": summary.get("emissions", {}).get("kg_co2e_per_kg"),
        **({"Note on emissions": note} if (note := _note_on_emissions(result)) else {}),
        **({"Take-or-pay on PPAs (EUR a year)": eur} if (eur := result.take_or_pay_eur) else {}),
        **{
            f"{COMPONENTS[code]} (EUR/kg)": eur
            for code, eur in summary["components_eur_per_kg"].items()
            if eur or result.has_stations
        },
    }


def _note_on_emissions(result: Result) -> str:
    return " ".join(filter(None, [over_emission_limit(result), borrowed_factor(result)]))


def _whole(choice: dict[str, Any]) -> dict[str, Any]:
    return {
        "With detours and unserved demand (EUR a year)": choice["total_eur_per_year"],
        "Proven gap of that, over all stations": choice["gap"],
        "Share of demand served": choice["served_share"],
    }


def _stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(tables, names=["scenario", "name"]).reset_index()
    return table.rename(columns=_heading)


def _heading(column: str) -> str:
    if column in _HEADINGS:
        return _HEADINGS[column]
    for ending, unit in _UNITS.items():
        if column.endswith(ending):
            return f"{column.removesuffix(ending).replace('_', ' ').capitalize()} ({unit})"
    if column.endswith("_mw"):  # the size of a generator, which the user has named
        column = f"{column.removesuffix('_mw')} (MW)"
    return column[:1].upper() + column[1:]


def _number(text: str) -> Any:
    """Return the text of a setting as a number if it is one. Text like 007 stays a name."""
    try:
        return number if f"{(number := float(text)):.10g}" == text and abs(number) < 1e300 else text
    except ValueError:
        return text


def _cell(sheet: Any, value: Any, bold: bool = False) -> Any:
    """Return a cell in which text stays text, even if it looks like a formula or an error."""
    if not isinstance(value, str) or (value.isalnum() and not bold):
        return value
    cell = WriteOnlyCell(sheet, _NOT_XML.sub("\ufffd", value))
    cell.data_type = "s"
    if files.as_text(value) != value:
        cell.quotePrefix = True
    if bold:
        cell.font = Font(bold=True)
    return cell
