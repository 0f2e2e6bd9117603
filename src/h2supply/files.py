"""Writing files whole or not at all, and reading back the tables written here."""

from __future__ import annotations

import csv
import hashlib
import io
import json
import math
import os
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import time, timedelta, timezone
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, TYPE_CHECKING, Any

from h2supply.errors import H2SupplyError, InputError

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

PathLike = str | os.PathLike[str]

# Text that a spreadsheet would run as a formula. Leading apostrophes count too, so that
# removing one apostrophe always gives the original back.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_OF_RASTERS = (".prj", ".tfw", ".wld", ".hdr", ".tif.aux.xml", ".tiff.aux.xml", ".asc.aux.xml")
_COMPANIONS = dict.fromkeys((".tif", ".tiff", ".asc", ".bil"), _OF_RASTERS) | {
    ".shp": (".dbf", ".shx", ".prj", ".cpg"),
    ".gpkg": (".gpkg-wal",),
}


@contextmanager
def staged(folder: PathLike, last: str | None = None) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `folder` only if the block succeeds.

    The file named `last` marks a finished set: it is removed first and arrives last.
    """
    target = Path(folder)
    try:
        target.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".partial-", dir=target) as scratch:
            yield Path(scratch)
            if last:
                (target / last).unlink(missing_ok=True)
            names = (
                file.relative_to(scratch) for file in Path(scratch).rglob("*") if file.is_file()
            )
            for name in sorted(names, key=lambda name: str(name) == last):
                (target / name).parent.mkdir(parents=True, exist_ok=True)
                (scratch / name).replace(target / name)
    except OSError as error:
        raise H2SupplyError(f"Cannot write to {target}: {error.strerror or error}.") from error


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` only if the block succeeds."""
    with staged(Path(path).parent) as scratch:
        yield scratch / Path(path).name


def require_spared(
    folder: PathLike,
    names: Iterable[str],
    inputs: Iterable[PathLike] = (),
    checksums: Collection[str] = (),
    label: str = "out",
) -> None:
    """Refuse to write these files into a folder if one of them is an input.

    An input is known by its path, or where only its record is left, by its checksum.
    """
    read = [file for path in inputs if Path(path).exists() for file in with_companions(path)]
    for path in filter(Path.is_file, (Path(folder, name) for name in names)):
        if any(map(path.samefile, read)) or (checksums and checksum(path) in checksums):
            raise InputError(f"{label}: the results would overwrite the input {path}.")


def write_text(text: str, path: PathLike) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_json(data: Any, path: PathLike, indent: int | None = 2) -> None:
    write_text(json.dumps(data, indent=indent, ensure_ascii=False, allow_nan=False) + "\n", path)


def read_json(path: PathLike) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def as_text(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def from_text(cell: Any) -> Any:
    """Undo `as_text`."""
    guarded = isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell)
    return cell[1:] if guarded else cell


def write_csv(table: pd.DataFrame, path: PathLike) -> None:
    """Write the columns of a table, without its index, as UTF-8 with ten significant digits."""
    safe = table.copy()
    for column in table.select_dtypes(exclude=["number", "bool", "datetime"]):
        safe[column] = table[column].map(as_text)
    with atomic(path) as scratch:
        safe.rename(columns=as_text).to_csv(
            scratch, index=False, float_format="%.10g", lineterminator="\n"
        )


def read_csv(path: PathLike | IO[bytes], text: tuple[str, ...] = ()) -> pd.DataFrame:
    """Read a table written by `write_csv`. The columns in `text` keep names like NA and 007."""
    import pandas as pd

    table = pd.read_csv(path, dtype=dict.fromkeys(text, str), keep_default_na=False, na_values=[""])
    for column in table.columns.intersection(text):
        table[column] = table[column].map(from_text)
    return table.rename(columns=from_text)


def write_series(series: pd.DataFrame, path: PathLike, utc_offset_hours: float) -> None:
    """Write series that are indexed by standard time, with that time's offset on each stamp."""
    write_hours(
        series.index.to_numpy(), series.columns, series.to_numpy(float), path, utc_offset_hours
    )


def write_hours(
    hours: np.ndarray,
    names: Iterable[Any],
    values: np.ndarray,
    path: PathLike,
    utc_offset_hours: float,
) -> None:
    """Write the same file as `write_series` from arrays, for a job that does without pandas."""
    import numpy as np

    zone = timezone(timedelta(hours=utc_offset_hours))
    offset = time(tzinfo=zone).isoformat().removeprefix("00:00:00")
    # Spelling numbers is slow, and a schedule repeats few of them.
    distinct, codes = np.unique(values.ravel().view(np.int64), return_inverse=True)
    numbers = distinct.view(float).tolist()
    spelt = np.array(["" if math.isnan(x) else f"{x:.10g}" for x in numbers], object)
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(["time", *map(as_text, names)])
        for stamp, row in zip(
            np.datetime_as_string(hours, "m"), codes.reshape(values.shape), strict=True
        ):
            file.write(",".join([stamp + offset, *spelt[row]]) + "\n")


def read_series(path: PathLike | IO[bytes]) -> pd.DataFrame:
    """Read series written by `write_series`, indexed by standard time without a time zone."""
    import pandas as pd

    hours, names, values = read_hours(path)
    return pd.DataFrame(values, pd.DatetimeIndex(hours, name="time"), pd.Index(names, dtype=str))


def read_hours(path: PathLike | IO[bytes]) -> tuple[np.ndarray, list[str], np.ndarray]:
    """Read a file written by `write_hours`, and return its hours, column names and values."""
    import numpy as np

    binary = Path(path).open("rb") if isinstance(path, str | os.PathLike) else path  # noqa: SIM115
    with io.TextIOWrapper(binary, "utf-8-sig", newline="") as file:
        _, *names = next(csv.reader(file))
        rows = [row.strip() for row in file if not row.isspace()]
    hours = np.array([row[:16] for row in rows], "datetime64[us]")
    filled = (re.sub(",(?=,|$)", ",nan", r) if ",," in r or r[-1] == "," else r for r in rows)
    values = np.loadtxt(filled, delimiter=",", usecols=range(1, len(names) + 1), ndmin=2)
    return hours, list(map(from_text, names)), values


def with_companions(path: PathLike) -> list[Path]:
    """Return a file's path, and those of the files beside it that are read with it."""
    path = Path(path)
    endings = _COMPANIONS.get(path.suffix.lower(), ())
    names = [path.stem + each for ending in endings for each in (ending, ending.upper())]
    if path.name == "plants.csv":
        names.append("blocks.csv")
    return [path, *(other for name in names if (other := path.with_name(name)).is_file())]


def size_mb(path: PathLike) -> float:
    """Return the size of a file, or of the files in a folder, in MB.

    A file that a job has yet to make counts as zero.
    """
    members = Path(path).iterdir() if Path(path).is_dir() else [Path(path)]
    return sum(file.stat().st_size for file in members if file.is_file()) / 1e6


def checksum(path: PathLike) -> str:
    """Return the SHA-256 of a file.

    For a folder, or a file with companions, return that of a list of the files' checksums.
    """
    if Path(path).is_dir():
        members = sorted(file for file in Path(path).iterdir() if file.is_file())
    elif len(members := with_companions(path)) == 1:
        return _sha256(members[0])
    lines = "".join(f"{_sha256(file)}  {file.name}\n" for file in members)
    return hashlib.sha256(lines.encode()).hexdigest()


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
