"""The published values beside ours. Nothing else reads them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.config.merge import read_yaml
from h2supply.finance import HOURS_PER_YEAR
from h2supply.report.tabular.thesis import Table

AGREES = "Agrees."
BY_CHANCE = "Close, but only because differences offset each other. "
CALIBRATED = "Calibrated: {} was inferred from this value, so it is no test."
UNEXPLAINED = "Differs, and no known reason applies to this run."
CLOSE_SHARE = 0.02  # Sums of rounded figures are off by more than their last digit.
SAME_PRICE_EUR_PER_MWH = 0.01


@dataclass(frozen=True)
class _Pair:
    """A value that the thesis published, and the one computed here."""

    entry: dict[str, Any]
    row: str
    column: str
    printed: str
    computed: float

    @property
    def published(self) -> float:
        return float(self.printed)

    def is_near(self, printed: str) -> bool:
        last_digit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
        margin = max(0.5 * last_digit, CLOSE_SHARE * abs(float(printed)))
        return abs(self.computed - float(printed)) <= margin

    def own(self, key: str) -> str | None:
        """Return what the entry's mapping `key` holds for this cell, its row or else its column."""
        named = self.entry.get(key, {})
        cell = f"{self.row}, {self.column}"
        return named.get(cell) or named.get(self.row) or named.get(self.column)


def replication(
    published: files.PathLike,
    tables: dict[str, Table],
    summary: pd.DataFrame,
    generation: pd.DataFrame,
    kwh_per_kg: float | None = None,
) -> pd.DataFrame:
    """Return a table of `quantity, published, computed, difference, note`.

    The difference is the computed value less the published one. Capacity factors are compared only
    if the electrolysers' `kwh_per_kg` is given.
    """
    source = read_yaml(published)
    ours = {f"Table {number}": table.cells for number, table in tables.items()}
    pairs = list(_pairs(source["values"], ours | _outside_tables(summary, generation, kwh_per_kg)))
    premises = _premises(pairs)
    rows = [
        (
            f"{pair.entry['in']}: {pair.row}, {pair.column}{pair.entry.get('unit', '')}",
            pair.published,
            pair.computed,
            pair.computed - pair.published,
            _note(pair, source, premises),
        )
        for pair in pairs
    ]
    return pd.DataFrame(rows, columns=["quantity", "published", "computed", "difference", "note"])


def _pairs(entries: list[dict[str, Any]], ours: dict[str, pd.DataFrame]) -> Iterator[_Pair]:
    for entry in entries:
        cells = ours[entry["in"]]
        for column, values in entry["columns"].items():
            for row, printed in zip(entry["rows"], values.split(), strict=True):
                if row in cells.index and column in cells:
                    yield _Pair(entry, row, column, printed, float(cells.at[row, column]))


_Premises = dict[str, Callable[[_Pair], bool]]


def _premises(pairs: list[_Pair]) -> _Premises:
    """Return a test, by name, for each premise on which a reason for a difference may depend.

    The premises are facts of the whole run, and of the value that the reason explains.
    """
    prices = [pair for pair in pairs if pair.column == "Before"]
    ours = pd.Series([pair.computed for pair in prices], dtype=float)
    theirs = pd.Series([pair.published for pair in prices], dtype=float)
    capacities = [pair for pair in pairs if pair.column == "capacity (MW)"]

    def smaller_plants(pair: _Pair) -> bool:
        """Return whether the computed plants are all smaller than the published ones.

        They are the plants of the pair's own scenario if it names one, or else those of its
        carrier.
        """
        words = f"{pair.row} {pair.column}".lower()
        carrier = "liquid" if "liquid" in words else "gas"
        own = [plants for plants in capacities if plants.row == pair.row]
        own = own or [plants for plants in capacities if carrier in plants.row]
        return bool(own) and all(plants.computed < plants.published for plants in own)

    return {
        "other prices": lambda _: not all(pair.is_near(pair.printed) for pair in prices),
        "one price": lambda _: ours.max() - ours.min() < SAME_PRICE_EUR_PER_MWH,
        "dearer power": lambda _: ours.min() > theirs.max(),
        "flatter prices": lambda _: ours.max() * theirs.min() < theirs.max() * ours.min(),
        "smaller plants": smaller_plants,
        "higher": lambda pair: pair.computed > pair.published,
    }


def _note(pair: _Pair, source: dict[str, Any], premises: _Premises) -> str:
    name = pair.own("except") or pair.entry["reason"]
    reason = _reason(source["reasons"][name], pair, premises)
    close = pair.is_near(pair.printed)
    if parameter := pair.own("calibrated"):
        return CALIBRATED.format(parameter) + ("" if close else f" {reason or UNEXPLAINED}")
    if not close:
        return reason or UNEXPLAINED
    return BY_CHANCE + reason if reason and name in source.get("offsetting", []) else AGREES


def _reason(parts: str | list[dict[str, Any]], pair: _Pair, premises: _Premises) -> str:
    """Return the text of a reason, made of those of its parts whose premises hold."""
    if isinstance(parts, str):
        return parts
    return " ".join(
        part["say"]
        for part in parts
        if all(premises[name](pair) for name in part.get("if", []))
        and ("near" not in part or pair.is_near(part["near"]))
    )


def _outside_tables(
    summary: pd.DataFrame, generation: pd.DataFrame, kwh_per_kg: float | None
) -> dict[str, pd.DataFrame]:
    energy_twh = generation.groupby("carrier")["energy_twh"].sum()
    rows = summary.set_index("scenario")
    names = {"capacity_mw": "capacity (MW)", "central_plants": "central plants"}
    plants = rows[list(names)].rename(columns=names)
    if kwh_per_kg is not None:
        mean_mw = rows["demand_t_per_year"] * kwh_per_kg / HOURS_PER_YEAR
        plants["capacity factor (%)"] = 100 * mean_mw / rows["capacity_mw"]
    return {
        "Figure 5.1": (100 * energy_twh / energy_twh.sum()).to_frame("share (%)"),
        "Section 5.2": plants,
    }
