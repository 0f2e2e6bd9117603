"""One line for each input, which says what was read so that a user can check it."""

import logging
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from h2supply.config.base import is_bundled
from h2supply.errors import listing
from h2supply.files import PathLike

log = logging.getLogger(__name__)


def tell(paths: Iterable[PathLike], *facts: str) -> None:
    """Log one line of facts about the files that were read.

    For the files that come with the package, it stays out of the terminal.
    """
    files = [Path(path) for path in paths]
    bundled = all(map(is_bundled, files))
    # Files of one folder name it once.
    names = [f.name if n and f.parent == files[0].parent else str(f) for n, f in enumerate(files)]
    level = logging.DEBUG if bundled else logging.INFO
    log.log(level, "Read %s: %s.", ", ".join(names), "; ".join(filter(None, facts)))


def tell_places(paths: Sequence[PathLike], what: str, table: pd.DataFrame, *more: str) -> None:
    zones = sorted(table["zone"].dropna().unique()) if "zone" in table else []
    extent = (
        f"{axis} {table[axis].min():.2f} to {table[axis].max():.2f}" for axis in ("lat", "lon")
    )
    count = counted(len(table), what) + (f" in {listing(zones, 8)}" if zones else "")
    tell(paths, count, ", ".join(extent), *more)


def counted(count: int, plural: str) -> str:
    return f"{count:,} {plural.removesuffix('s') if count == 1 and plural != 'works' else plural}"


def number(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.2f}"
