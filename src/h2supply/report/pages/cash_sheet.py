"""A cash flow as rows of a sheet, with formulas that follow the terms above them."""

from typing import Any

from h2supply.appraisal.stored import StoredCase


class Formula(str):
    """A formula that this package wrote, as opposed to a user's text that looks like one."""


_HEAD = 14  # the row of the headings
_COLUMNS = [  # from A on, each a column of cash_flow.csv, or a formula in row r after row p
    ("Year", "year"),
    ("Sold (kg)", "sold_kg"),
    ("Revenue", "=B{r}*$B$3"),
    ("Premium", "=IF(A{r}<=$B$6,B{r}*$B$5,0)"),
    ("Costs that follow sales", "variable_eur"),
    ("Other costs", "fixed_eur"),
    ("Investment", "investment_eur"),
    ("Grants", "grants_eur"),
    ("Value left", "residual_eur"),
    ("Depreciation", "depreciation_eur"),
    ("Profit so far", "=N(K{p})+C{r}+D{r}-E{r}-F{r}-J{r}"),
    ("Taxed so far", "=MAX(N(L{p}),K{r})"),
    ("Tax", "=$B$7*(L{r}-N(L{p}))"),
    ("Net", "=C{r}+D{r}-E{r}-F{r}-G{r}+H{r}+I{r}-M{r}"),
    ("Net so far", "=N(O{p})+N{r}"),
    ("Discounted", "=N{r}/(1+$B$4)^A{r}"),
]
FORMATS = {
    3: "0.00",
    4: "0.0%",
    5: "0.00",
    7: "0.0%",
    10: "0.0%",
    12: "0.00",
}  # of column B, by row
HEADINGS = (1, _HEAD)


def rows(name: str, case: StoredCase) -> list[list[Any]]:
    found, terms, table = case.summary, case.summary["settings"], case.cash_flow.reset_index()
    first, last = _HEAD + 1, _HEAD + len(table)
    year, net, so_far, discounted = (f"{column}{first}:{column}{last}" for column in "ANOP")
    price, years = terms["price_eur_per_kg"], terms["premium_years"]
    behind = f"SUMPRODUCT(MAX(({so_far}<-1)*({year}+1)))"
    selling = [price, "an assumption"]
    if price is None:
        selling = [found["break_even_eur_per_kg"], "the break-even price"]
    above = [
        [f"Cash flow of {name}, in real euros"],
        ["Change the five terms. The plan, its costs and the value left stay as they are."],
        ["Price (EUR/kg)", *selling],
        ["Discount rate", found["wacc"]],
        ["Premium (EUR/kg)", terms["premium_eur_per_kg"]],
        ["Years of premium", len(table) - 1 if years is None else years],
        ["Tax rate", terms["tax_rate"]],
        [],
        ["NPV (EUR)", Formula(f"=SUM({discounted})"), "at the price assumed above"],
        ["IRR", Formula(f'=IFERROR(IRR({net},{found["irr"] or found["wacc"]:.4f}),"none")')],
        ["Pays back in year", Formula(f'=IF(O{last}<-1,"never",{behind})')],
        ["Break-even (EUR/kg)", found["break_even_eur_per_kg"], "at the terms as they came"],
        [],
        [heading for heading, _ in _COLUMNS],
    ]
    return above + [
        [row.get(cell, Formula(cell.format(r=at, p=at - 1))) for _, cell in _COLUMNS]
        for at, row in enumerate(table.to_dict("records"), start=first)
    ]
