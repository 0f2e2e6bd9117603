"""Writing a linopy model as an LP or MPS file, with names that a reader can follow."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import highspy
import numpy as np
import pandas as pd

from h2supply import files
from h2supply.errors import InputError
from h2supply.solving.backends.linear import Program, loaded
from h2supply.solving.solver import by_label

if TYPE_CHECKING:
    from linopy import Model

_LONGEST = 240  # Both formats allow names of 255 characters.


def require_model_file(path: files.PathLike) -> None:
    if Path(path).suffix not in (".lp", ".mps"):
        raise InputError(f"{path}: a model is written to a file that ends in .lp or .mps.")


@by_label()
def write_model(
    model: Model, path: files.PathLike, described: Mapping[str, pd.Series] | None = None
) -> None:
    """Write it with names like `capacity_mw(Gavle)`. `described` words a dimension's numbers."""
    require_model_file(path)
    model.constraints.sanitize_zeros()
    matrices = model.matrices
    highs = loaded(Program.of(matrices), {"output_flag": False})
    whole = np.flatnonzero(np.isin(matrices.vtypes, ["B", "I"])).astype(np.int32)
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
    for at, name in enumerate(_names(model.variables, matrices.vlabels, described or {})):
        highs.passColName(at, name)
    for at, name in enumerate(_names(model.constraints, matrices.clabels, described or {})):
        highs.passRowName(at, name)
    with files.atomic(path) as scratch:
        if highs.writeModel(str(scratch)) == highspy.HighsStatus.kError:
            raise InputError(f"{path}: HiGHS could not write the model there.")


def _names(groups: Any, labels: np.ndarray, described: Mapping[str, pd.Series]) -> list[str]:
    """Return a name for each of these labels, of a model's variables or of its constraints."""
    by_label_number = {}
    for name, group in groups.items():
        if not group.labels.dims:
            by_label_number[group.labels.item()] = name
            continue
        numbers = group.labels.to_series()
        levels = numbers.index.to_frame().apply(
            lambda each: each.map(described.get(each.name, str))
        )
        texts = (f"{name}({','.join(row)})" for row in levels.to_numpy())
        by_label_number.update(zip(numbers, texts, strict=True))
    names, seen = [], Counter[str]()
    for name in (_plain(by_label_number[label]) for label in labels):
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name}#{seen[name]}")
    return names


def _plain(text: str) -> str:
    """Return it in the characters that both formats allow."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    return re.sub(r"[^A-Za-z0-9(),.]", "_", letters)[:_LONGEST]
