"""What people add to a table in a spreadsheet: a row of units, and closing totals."""

import logging
import re
from collections.abc import Callable, Sequence

import numpy as np

from h2supply.errors import InputError
from h2supply.readers.tables.numbers import MISSING, read_numbers
from h2supply.readers.tables.sheet import Sheet

log = logging.getLogger(__name__)

_TOTAL = re.compile(
    r"(?i)(grand |sub)?(total[te]?|totals|totaal|sum(ma|me)?|gesamt(summe)?|insgesamt|i alt"
    r"|average|avg|mean|medel(värde)?|mittelwert|min(imum)?|max(imum)?)"
    r"( (of|all|sum|result)\b.*| ?\(.*\))?[:.]?"
)
_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|\S+( h2)? ?(/| per ) ?\S+|[°%€].*|(decimal )?deg(rees?)?( ?[nec])?|wgs ?84"
    r"|dd|[kmg]wh?|k[gmv]|[mth]|ton(ne)?s?|miles?|hours?|min(utes)?|eur|sek|p\.?u\.?|y{2,4}\W.*|dd\W.*"
)


def is_unit(cell: str) -> bool:
    return cell.lower() not in MISSING and bool(_UNIT.fullmatch(cell))


def without_totals(body: Sheet, is_total: Callable[[Sheet], bool] | None = None) -> Sheet:
    """Leave out closing rows like `Total` and `Average`.

    In a table of names, one may be a name: `is_total` then judges the last row of a sheet.
    """
    while len(body.cells) > 1 and body.row_word == "row":
        number, row = body.cells.index[-1], body.cells.iloc[-1].tolist()
        label = next((cell for cell in row if _TOTAL.fullmatch(cell)), None)
        if label is None or not (is_total(body) if is_total else _is_undated(row)):
            break
        log.warning("%s: left out '%s' as a sum of the other rows.", body.place(number), label)
        body = body.keep(body.cells.index[:-1])
    return body


def sums_the_rest(body: Sheet, columns: Sequence[int]) -> bool:
    """Return whether the last row holds the sums of these columns, or for some the means."""
    try:
        numbers = read_numbers(body, columns)
    except InputError:
        return False
    last, rest = numbers.iloc[-1].dropna(), numbers.iloc[:-1]
    sums, means = (np.isclose(last, x[last.index], rtol=1e-3) for x in (rest.sum(), rest.mean()))
    return bool((sums & (last != 0)).any() and (sums | means).all())


def _is_undated(row: list[str]) -> bool:
    return not any(re.match(r"\d{1,4}[-./]\d\d?[-./]\d", cell) for cell in row)
