"""The list of measured files: who publishes each, and where a pinned copy is."""

import csv
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from h2supply.files import PathLike


@dataclass(frozen=True)
class Download:
    file: str  # inside the data folder
    source: str
    repository: str
    commit: str
    path: str
    sha256: str
    sheet: str  # if set, this sheet of a workbook is saved as CSV

    def url(self, base_url: str) -> str:
        return f"{base_url.rstrip('/')}/{self.repository}/{self.commit}/{quote(self.path)}"


def listed_downloads(path: PathLike) -> list[Download]:
    with Path(path).open(encoding="utf-8", newline="") as file:
        return [Download(**row) for row in csv.DictReader(file)]


def download_of(path: PathLike, listed_in: PathLike) -> Download | None:
    """Return the listed download whose file name this path ends with, or None.

    The name is the download's whole path inside the data folder.
    """
    return next((d for d in listed_downloads(listed_in) if Path(path).match(d.file)), None)
