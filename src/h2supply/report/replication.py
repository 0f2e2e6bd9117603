"""The published values beside ours. Nothing else reads them."""

from decimal import Decimal

import pandas as pd

from h2supply import files
from h2supply.config.merge import read_yaml
from h2supply.report.tables import Table

AGREES = "Agrees."
BY_CHANCE = "Close, but only because differences offset each other. "
CLOSE_SHARE = 0.02  # Sums of rounded figures are off by more than their last digit.


def replication(
    published: files.PathLike,
    tables: dict[str, Table],
    summary: pd.DataFrame,
    generation: pd.DataFrame,
) -> pd.DataFrame:
    """`quantity, published, computed, difference, note`. The difference is ours less theirs."""
    source = read_yaml(published)
    ours = {f"Table {number}": table.cells for number, table in tables.items()}
    ours |= _outside_tables(summary, generation)
    rows = []
    for entry in source["values"]:
        cells = ours[entry["in"]]
        for column, values in entry["columns"].items():
            for row, printed in zip(entry["rows"], values.split(), strict=True):
                if row in cells.index and column in cells:
                    reasons = entry.get("except", {})
                    reason = (
                        reasons.get(f"{row}, {column}") or reasons.get(row) or reasons.get(column)
                    )
                    reason = reason or entry["reason"]
                    note = source["reasons"][reason]
                    if_close = (
                        BY_CHANCE + note if reason in source.get("offsetting", []) else AGREES
                    )
                    quantity = f"{entry['in']}: {row}, {column}{entry.get('unit', '')}"
                    rows.append(
                        _row(quantity, printed, float(cells.at[row, column]), note, if_close)
                    )
    return pd.DataFrame(rows, columns=["quantity", "published", "computed", "difference", "note"])


def _row(
    quantity: str, printed: str, computed: float, reason: str, if_close: str
) -> tuple[object, ...]:
    published = float(printed)
    last_digit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    close = abs(computed - published) <= max(0.5 * last_digit, CLOSE_SHARE * abs(published))
    return quantity, published, computed, computed - published, if_close if close else reason


def _outside_tables(summary: pd.DataFrame, generation: pd.DataFrame) -> dict[str, pd.DataFrame]:
    energy_twh = generation.groupby("carrier")["energy_twh"].sum()
    plants = {"capacity_mw": "capacity (MW)", "central_plants": "central plants"}
    return {
        "Figure 5.1": (100 * energy_twh / energy_twh.sum()).to_frame("share (%)"),
        "Section 5.2": summary.set_index("scenario")[list(plants)].rename(columns=plants),
    }
