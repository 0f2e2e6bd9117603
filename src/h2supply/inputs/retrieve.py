"""Downloading the measured data from pinned addresses."""

import logging
import time
from pathlib import Path

import pandas as pd
import requests
from tqdm import tqdm

from h2supply import files
from h2supply.config.run import Retrieve
from h2supply.errors import H2SupplyError
from h2supply.inputs.downloads import Download, listed_downloads

logger = logging.getLogger(__name__)

TIMEOUT_S = 60
FIRST_PAUSE_S = 2.0
MAX_BYTES = 500_000_000


class _Refusal(Exception):
    """A failure that another try would only repeat."""


def retrieve(settings: Retrieve, data_dir: files.PathLike) -> None:
    """Fetch each listed file that the folder lacks. Files that are there are never touched."""
    wanted = [d for d in listed_downloads(settings.list) if not Path(data_dir, d.file).exists()]
    for download in wanted:
        _fetch(
            download,
            download.url(settings.base_url),
            Path(data_dir, download.file),
            settings.attempts,
        )
    logger.info("Fetched %d files. The data are complete in %s.", len(wanted), data_dir)


def _fetch(download: Download, url: str, target: Path, attempts: int) -> None:
    with files.atomic(target) as scratch:
        for attempt in range(1, attempts + 1):
            try:
                _stream(url, scratch)
                if files.checksum(scratch) != download.sha256:
                    raise requests.RequestException("its checksum is not the pinned one")
                break
            except (requests.RequestException, _Refusal) as error:
                if attempt == attempts or isinstance(error, _Refusal):
                    raise H2SupplyError(
                        f"{target}: could not be fetched from {url}: {_cause(error)}. "
                        "Files fetched so far are kept."
                    ) from error
                logger.warning("%s: %s. Trying again.", target.name, _cause(error))
                time.sleep(FIRST_PAUSE_S * 2 ** (attempt - 1))
        if download.sheet:
            sheet = pd.read_excel(scratch, download.sheet, dtype=str, engine="openpyxl")
            sheet.to_csv(scratch, index=False)


def _stream(url: str, path: Path) -> None:
    with requests.get(url, stream=True, timeout=TIMEOUT_S) as response:
        if not response.ok:
            passing = response.status_code in (408, 429) or response.status_code >= 500
            failure = requests.HTTPError if passing else _Refusal
            raise failure(f"the server answered {response.status_code} {response.reason}")
        size = int(response.headers.get("Content-Length", 0)) or None
        with (
            path.open("wb") as file,
            tqdm(desc=path.name, total=size, unit="B", unit_scale=True) as bar,
        ):
            for chunk in response.iter_content(1 << 16):
                bar.update(file.write(chunk))
                if file.tell() > MAX_BYTES:
                    raise _Refusal("it is far larger than the pinned file")


def _cause(error: Exception) -> str:
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return "the server cannot be reached"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the transfer broke off"
    return str(error)
