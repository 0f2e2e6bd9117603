"""The unit of a column of values, from its heading, its rows or the titles."""

import logging
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import pandas as pd

from h2supply.readers.tables.measures import MW, split_measure
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.timeseries.layouts.columns import Candidate
from h2supply.readers.timeseries.layouts.header import Head
from h2supply.readers.timeseries.records import Record
from h2supply.readers.words import units
from h2supply.readers.words.units import PriceUnit
from h2supply.readers.words.vocabulary import meaning

log = logging.getLogger(__name__)


_CAPACITY = re.compile(r"(?i)\bcapacity\W{1,8}(\d+(?:\.\d+)?) ?(?:([kmg]w)p?\b)?")
_SHARES_BEYOND = 20


def stated_capacity(titles: Iterable[tuple[int, str]]) -> tuple[float, str] | None:
    """Return the plant capacity that the titles state, and its unit if any, or else None."""
    found = next(filter(None, (_CAPACITY.search(title) for _, title in titles)), None)
    return (float(found[1]), (found[2] or "").lower()) if found and float(found[1]) else None


@dataclass(frozen=True)
class Scales:
    head: Head
    unit_columns: list[int]
    quantity: str
    currency_by_row: bool

    def applied(self, record: Record, columns: list[Candidate]) -> Record:
        """Return the record in the expected unit, with its columns named."""
        scaled, stated, energy = [], [], False
        for column in columns:
            values = record.values[column.at]
            if self.quantity == "price":
                body = record.sheet
                factor, found = self._price(body, column, values.notna())
                values = values * factor
                stated += [units.describe_price(unit, body.reading) for unit in found]
            elif self.quantity == "availability":
                whole, unit = self._capacity(column, values)
                values = values / whole
                stated.append(unit)
            else:
                text = self._other(record.sheet, column)
                stated.append(units.describe(self.quantity, text, record.sheet.reading))
                energy |= self.quantity in units.POWER and units.is_energy(text)
            scaled.append(values.rename(column.name))
        return replace(
            record,
            values=pd.concat(scaled, axis="columns"),
            unit=" and ".join(dict.fromkeys(stated)),
            energy=energy,
        )

    def _capacity(self, column: Candidate, values: pd.Series) -> tuple[float, str]:
        """Return the value that stands for full output in a column, and the unit in words."""
        if "percent" in column.meaning.marks or column.text.endswith("%"):
            return 100, "per cent"
        size, unit = stated_capacity(self.head.titles) or (1, "")
        if (size, unit) == (1, "") or re.search(r"(?i)factor|share|p\.?u\b", column.text):
            return 1, "shares"
        own = (split_measure(text, MW)[1] for text in (column.text, *self._said_of(column)))
        whole = size * (MW[unit] / (next(filter(None, own), None) or MW[unit]) if unit else 1)
        if values.max() <= 1 and whole > _SHARES_BEYOND:
            message = "%s: taken for shares, since none is above 1 though the capacity is %g."
            log.warning(message, self.head.body.place(None, column.at), whole)
            return 1, "shares"
        return whole, f"shares of the title's capacity of {size:g}"

    def _said_of(self, column: Candidate) -> list[str]:
        return [text for _, text in self.head.said_of(column.at)]

    def _other(self, body: Sheet, column: Candidate) -> str:
        """Check the unit of a quantity such as load, and return the text that states it."""
        if units.states_unit(column.text) or not (notes := self._notes(body, column)):
            units.factor(body, self.quantity, column.text, self.head.row, column.at)
            return column.text
        for row, text in notes:
            units.factor(body, self.quantity, text, row)
        return notes[0][1]

    def _notes(self, body: Sheet, column: Candidate) -> list[tuple[int, str]]:
        cells = [n for at in self.unit_columns for n in body.cells[at].drop_duplicates().items()]
        return cells or self._titles(column)

    def _titles(self, column: Candidate) -> list[tuple[int, str]]:
        for titles in (self.head.said_of(column.at), self.head.titles):
            if stated := [(row, text) for row, text in titles if units.states_unit(text)]:
                return stated
        return []

    def _price(
        self, body: Sheet, column: Candidate, filled: pd.Series
    ) -> tuple[float | pd.Series, list[PriceUnit]]:
        own = units.price_unit(column.text)
        if not self.unit_columns:
            unit, row = self._completed(own, column)
            return units.price_factor(body, unit, row, column.at), [unit]
        cells = body.cells[self.unit_columns[0]]
        for at in self.unit_columns[1:]:
            cells = cells + " " + body.cells[at]
        factors, found = {}, []
        for row, cell in cells[filled].drop_duplicates().items():
            by_row = units.price_unit(f"({cell})")
            if not by_row.money and cell.isalpha() and cell.isupper() and len(cell) == 3:
                by_row = by_row if by_row else PriceUnit(cell.lower())  # a rarer currency
            unit = by_row | own if self.currency_by_row else own | by_row
            if by_row.money not in (None, unit.money):
                message = "%s: says %s, but the heading '%s' counts."
                log.warning(message, body.place(row, self.unit_columns[0]), cell, column.text)
            found.append(self._completed(unit, column)[0])
            factors[cell] = units.price_factor(body, found[-1], row, self.unit_columns[0])
        same = set(factors.values())
        return same.pop() if len(same) == 1 else cells.map(factors).astype(float), found

    def _completed(self, unit: PriceUnit, column: Candidate) -> tuple[PriceUnit, int]:
        """Return a price unit completed from the titles, and the row that states its currency."""
        body, row = self.head.body, self.head.row
        if unit.money and unit.energy:
            return unit, row
        titled = {units.price_unit(text): n for n, text in self._titles(column)}
        titled = {u: n for u, n in titled.items() if u.money and unit.money in (None, u.money)}
        titled = {u: n for u, n in titled.items() if u.energy} or titled
        if len(titled) > 1:
            raise body.error("the table states more than one unit.", max(titled.values()))
        for title, number in titled.items():
            return unit | title, row if unit.money else number
        if not unit.money:
            self._check_names()
        return unit, row

    def _check_names(self) -> None:
        """Warn if the name of the sheet or file suggests another currency or quantity.

        A name is weaker evidence than a heading, so it draws a warning and no more.
        """
        body = self.head.body
        for name in filter(None, (body.name, body.path.stem)):
            money, said = units.price_unit(name).money, meaning(name)
            if money not in (None, units.expected_unit(body.reading).money):
                log.warning(
                    f"{body.path}: read as {body.reading.price_unit} (reading.price_unit), "
                    f"though it is named '{name}'."
                )
            elif said.quantities & {"load", "temperature"} and not said.names("price"):
                log.warning("%s: read as prices, though it is named '%s'.", body.path, name)
