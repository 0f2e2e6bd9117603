"""A cash flow as rows of a sheet, with formulas that follow the terms above them.

Columns A to P are the same in every sheet. Options add columns after them, and terms in E and F.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from openpyxl.utils import get_column_letter

from h2supply.appraisal.stored import StoredCase
from h2supply.config.appraisal import Business


class Formula(str):
    """A formula that this package wrote, as opposed to a user's text that looks like one."""


class _Column(NamedTuple):
    """A column, whose `name` is that in cash_flow.csv if it has no formula.

    In a formula, `{name}` is that column's cell in the same row, `{before[name]}` the one above,
    and `{every[name]}` the whole column. The names in `_TERMS` are the cells of the terms.
    """

    name: str
    heading: str
    formula: str | None = None


_HEAD = 14  # the row of the headings
HEADINGS = (1, _HEAD)
_TERMS = {
    "price": "$B$3",
    "wacc": "$B$4",
    "premium_per_kg": "$B$5",
    "premium_years": "$B$6",
    "tax_rate": "$B$7",
    "inflation": "$F$3",
    "debt_share": "$F$4",
    "debt_rate": "$F$5",
    "debt_years": "$F$6",
}
_FORMATS = {
    **dict.fromkeys(["B3", "B5", "B12", "F10", "F11"], "0.00"),
    **dict.fromkeys(["B4", "B7", "B10", "F3", "F4", "F5", "F9"], "0.0%"),
}
_RATIOS = ("Price level", "DSCR")
_AS_THEY_CAME = "at the terms as they came"


def number_format(row: int, column: int, headings: Sequence[Any]) -> str:
    """Return the number format of a cell, by its row and column from 1."""
    if row == _HEAD:
        return "General"
    if row > _HEAD and headings[column - 1] in _RATIOS:
        return "0.000"
    return _FORMATS.get(f"{get_column_letter(column)}{row}", "#,##0")


def rows(name: str, case: StoredCase) -> list[list[Any]]:
    """Return the sheet's rows: the terms, the figures that follow, and the table of years."""
    table, columns = case.cash_flow.reset_index(), _columns(case.terms)
    letters = {column.name: get_column_letter(at) for at, column in enumerate(columns, start=1)}
    first, last = _HEAD + 1, _HEAD + len(table)
    every = {key: f"${letter}${first}:${letter}${last}" for key, letter in letters.items()}
    headings: list[Any] = [column.heading for column in columns]
    schedule = case.depreciation if _has_inflation(case.terms) else table[[]]
    left, right = (get_column_letter(len(columns) + at) for at in (1, max(schedule.shape[1], 1)))
    body = []
    for at, values in enumerate(table.to_dict("records"), start=first):
        cells = _TERMS | {key: f"{letter}{at}" for key, letter in letters.items()}
        cells["written_off"] = f"{left}{at}:{right}{at}"
        cells["bought_in"] = f"${left}${_HEAD}:${right}${_HEAD}"
        before = {key: f"{letter}{at - 1}" for key, letter in letters.items()}
        row = [
            Formula(formula.format(before=before, every=every, **cells)) if formula else values[key]
            for key, _, formula in columns
        ]
        body.append([*row, *schedule.iloc[at - first]])
    over_schedule = []
    if not schedule.empty:
        title = "Depreciation before inflation, by the year of purchase"
        over_schedule = [*[None] * len(columns), title]
    return [*_above(name, case, every), over_schedule, [*headings, *schedule.columns], *body]


def _above(name: str, case: StoredCase, every: dict[str, str]) -> list[list[Any]]:
    """Return the rows of the terms, and of the figures that follow from the table."""
    found, terms, years = case.summary, case.terms, len(case.cash_flow) - 1
    behind = f"SUMPRODUCT(MAX(({every['so_far']}<-1)*({every['year']}+1)))"
    payback = Formula(f'=IF(SUM({every["net"]})<-1,"never",{behind})')
    selling = [terms.price_eur_per_kg, "an assumption"]
    if terms.price_eur_per_kg is None:
        selling = [found["break_even_eur_per_kg"], "the break-even price"]
    above: list[list[Any]] = [
        [f"Cash flow of {name}, in real euros"],
        ["Change the terms in rows 3 to 7. The plan, its costs and the value left stay the same."],
        ["Price (EUR/kg)", *selling],
        ["Discount rate", found["wacc"]],
        ["Premium (EUR/kg)", terms.premium_eur_per_kg],
        ["Years of premium", years if terms.premium_years is None else terms.premium_years],
        ["Tax rate", terms.tax_rate],
        [],
        ["NPV (EUR)", Formula(f"=SUM({every['discounted']})"), "at the price assumed above"],
        ["IRR", _irr(every["net"], found["irr"] or found["wacc"])],
        ["Pays back in year", payback],
        ["Break-even (EUR/kg)", found["break_even_eur_per_kg"], _AS_THEY_CAME],
    ]
    for number, cells in _beside(case, every).items():
        row = above[number - 1]
        above[number - 1] = [*row, *[None] * (4 - len(row)), *cells]
    return above


def _beside(case: StoredCase, every: dict[str, str]) -> dict[int, list[Any]]:
    """Return the cells from column E on, by their row: further terms, and further figures."""
    found, terms = case.summary, case.terms
    beside: dict[int, list[Any]] = {}
    if _has_inflation(terms):
        beside[3] = ["Inflation", terms.inflation]
    if debt := terms.debt:
        lowest = f'=IF(COUNT({every["dscr"]})>0,MIN({every["dscr"]}),"none")'
        beside |= {
            4: ["Share of debt", debt.share],
            5: ["Interest rate", debt.rate, "nominal"],
            6: ["Term of debt (years)", debt.term_years, f"at most {terms.years}"],
            9: ["IRR of the equity", _irr(every["equity"], found["equity_irr"] or found["wacc"])],
            10: ["Lowest DSCR", Formula(lowest)],
        }
    if terms.price_eur_per_kg is not None and "required_grant_eur" in found:
        for row, label, key in (
            (11, "Required premium (EUR/kg)", "required_premium_eur_per_kg"),
            (12, "Or required grant (EUR)", "required_grant_eur"),
        ):
            beside[row] = [
                label,
                "none suffices" if found[key] is None else found[key],
                _AS_THEY_CAME,
            ]
    return beside


def _has_inflation(terms: Business) -> bool:
    """Return whether inflation is a term of the sheet. With debt it is, even if it is zero."""
    return bool(terms.inflation or terms.debt)


def _irr(cells: str, guess: float) -> Formula:
    return Formula(f'=IFERROR(IRR({cells},{guess:.4f}),"none")')


def _columns(terms: Business) -> list[_Column]:
    """Return the table's columns from A on."""
    operating = "{revenue}+{premium}-{variable_eur}-{fixed_eur}"
    if terms.stack_replacement:
        operating += "-{stacks_eur}"
    to_nominal, to_real, nominal = "", "", ""
    depreciation = None
    if _has_inflation(terms):
        to_nominal, to_real, nominal = "*{level}", "/{level}", " (nominal)"
        depreciation = "=SUMPRODUCT({written_off},(1+{inflation})^{bought_in})/{level}"
    year_of_sales = f"{{year}}-{terms.ready_year}" if terms.ready_year else "{year}"
    is_paid = year_of_sales + "<={premium_years}"
    profit = f"({operating}-{{depreciation_eur}}){to_nominal}"
    capital = "-{investment_eur}+{grants_eur}+{residual_eur}"
    columns = [
        _Column("year", "Year"),
        _Column("sold_kg", "Sold (kg)"),
        _Column("revenue", "Revenue", "={sold_kg}*{price}"),
        _Column("premium", "Premium", f"=IF({is_paid},{{sold_kg}}*{{premium_per_kg}}{to_real},0)"),
        _Column("variable_eur", "Costs that follow sales"),
        _Column("fixed_eur", "Other costs"),
        _Column("investment_eur", "Investment"),
        _Column("grants_eur", "Grants"),
        _Column("residual_eur", "Value left"),
        _Column("depreciation_eur", "Depreciation", depreciation),
        _Column("profit", f"Profit so far{nominal}", "=N({before[profit]})+" + profit),
        _Column("taxed", f"Taxed so far{nominal}", "=MAX(N({before[taxed]}),{profit})"),
        _Column("tax", "Tax", "={tax_rate}*({taxed}-N({before[taxed]}))" + to_real),
        _Column("net", "Net", f"={operating}{capital}-{{tax}}"),
        _Column("so_far", "Net so far", "=N({before[so_far]})+{net}"),
        _Column("discounted", "Discounted", "={net}/(1+{wacc})^{year}"),
    ]
    if terms.stack_replacement:
        columns.append(_Column("stacks_eur", "New stacks"))
    if _has_inflation(terms):
        columns.append(_Column("level", "Price level", "=(1+{inflation})^{year}"))
    if terms.debt:
        columns += _debt_columns(terms, operating)
    return columns


def _debt_columns(terms: Business, operating: str) -> list[_Column]:
    """Return the columns of the loans and the equity. `operating` is the cash flow before tax."""
    years = terms.construction_years
    being_built = (
        'SUMIFS({every[to_finance_eur]},{every[year]},">="&{year},'
        f'{{every[year]}},"<"&({{year}}+{years}))/{years}'
    )
    # Each part of a loan bears interest from its year of construction until the plant is ready.
    earlier = ",".join(map(str, range(years)))
    growth = "SUMPRODUCT(((1+{debt_rate})/(1+{inflation}))^{{" + earlier + "}})/" + str(years)
    being_repaid = (
        'SUMIFS({every[loan]},{every[year]},"<"&{year},{every[year]},">="&({year}-{debt_years}))'
    )
    service = f"=-PMT({{debt_rate}},{{debt_years}},1)*{being_repaid}/{{level}}"
    owed = "=N({before[owed]})+({borrowed}+{interest}-{service})*{level}"
    profit = f"=N({{before[geared]}})+({operating}-{{depreciation_eur}}-{{interest}})*{{level}}"
    tax = "={tax_rate}*({geared_taxed}-N({before[geared_taxed]}))/{level}"
    return [
        _Column("to_finance_eur", "Built, after grants"),
        _Column("borrowed", "Borrowed", f"={{debt_share}}*{being_built}"),
        _Column(
            "loan", "Loan when ready (nominal)", "={debt_share}*{to_finance_eur}*{level}*" + growth
        ),
        _Column("interest", "Interest", "={debt_rate}*N({before[owed]})/{level}"),
        _Column("service", "Debt service", service),
        _Column("owed", "Owed (nominal)", owed),
        _Column("geared", "Profit so far after interest (nominal)", profit),
        _Column(
            "geared_taxed",
            "Taxed so far with debt (nominal)",
            "=MAX(N({before[geared_taxed]}),{geared})",
        ),
        _Column("geared_tax", "Tax with debt", tax),
        _Column("equity", "To the equity", "={net}+{tax}-{geared_tax}+{borrowed}-{service}"),
        _Column("dscr", "DSCR", f'=IF({{service}}>0,({operating}-{{geared_tax}})/{{service}},"")'),
    ]
