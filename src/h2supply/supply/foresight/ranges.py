"""The ranges of size in which the master may build each holding, each priced by a line.

Chords lie under the concave capital, so they give a bound. Tangents lie above it, so a plan on them
keeps any budget. Each table has a `holding`, its `least_capacity` and `most_capacity`, and the two
sizes `left` and `right` at which its line meets the capital.
"""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from math import ceil, log
from typing import Any

import numpy as np
import pandas as pd

from h2supply.supply.foresight.stock import Stock

_COLUMNS = ["holding", "least_capacity", "most_capacity", "left", "right"]
_RATIO = 2.5  # of the ends of a first chord
_SMALLEST = 0.03  # the end of a plant's first chord, as a share of its largest addition
_CLOSE = 1e-5


def chords(stock: Stock, exact_at: Mapping[int, Iterable[float]]) -> pd.DataFrame:
    """Return chords over all sizes of all holdings, which touch the capital at these sizes too."""
    rows = []
    for holding in stock.holdings.itertuples():
        for least, most in _spans(stock, holding):
            start = max(least, _SMALLEST * most)
            ends = {
                least,
                most,
                *(size for size in exact_at.get(holding.Index, ()) if least < size < most),
            }
            if most > start:
                ends |= {*np.geomspace(start, most, ceil(log(most / start) / log(_RATIO)) + 1)}
            pairs = list(pairwise(sorted(ends))) or [(least, most)]
            rows += [(holding.Index, *pair, *pair) for pair in pairs]
    return pd.DataFrame(rows, columns=_COLUMNS)


def tangents(stock: Stock, sizes: pd.Series) -> pd.DataFrame:
    """Return ranges over all sizes of only these holdings, with a tangent at each one's size."""
    rows = []
    for holding in stock.holdings.loc[sizes.index].itertuples():
        for least, most in _spans(stock, holding):
            size = min(max(sizes[holding.Index], least, _CLOSE * most), most)
            left, right = max(size * (1 - _CLOSE), least), min(size * (1 + _CLOSE), most)
            rows.append((holding.Index, least, most, left, right))
    return pd.DataFrame(rows, columns=_COLUMNS)


def counting_size(stock: Stock, decision: int) -> float:
    """Return the least size at which a station counts for AFIR after that decision, or else 0."""
    choices = (stock.tree.steps[step].choice for step in stock.tree.following[decision])
    return max(
        (c.requirement.rule.min_kg_per_day for c in choices if c and c.requirement), default=0
    )


def _spans(stock: Stock, holding: Any) -> list[tuple[float, float]]:
    """Return the sizes of a plant's addition, or those of a station on each side of counting."""
    least, most = holding.least_capacity, holding.most_capacity
    if least > most * (1 + 1e-9):
        return []
    if holding.is_plant:
        return [(0, max(most - holding.existing_capacity, 0))]
    if least < (counting := counting_size(stock, holding.decision)) <= most:
        return [(least, counting), (counting, most)]
    return [(least, max(least, most))]
