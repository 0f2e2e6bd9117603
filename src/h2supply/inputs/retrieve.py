"""Downloading the measured data from pinned addresses."""

import logging
from pathlib import Path

import pandas as pd
import requests
from requests.adapters import HTTPAdapter
from tqdm import tqdm
from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import ConnectTimeoutError, MaxRetryError, ProtocolError

from h2supply import files
from h2supply.config.run import Retrieve
from h2supply.errors import H2SupplyError
from h2supply.inputs.downloads import Download, listed_downloads

logger = logging.getLogger(__name__)

TIMEOUT_S = 60
FIRST_PAUSE_S = 2.0  # The second try follows at once. The pauses then double.
MAX_BYTES = 500_000_000
_PASSING_STATUSES = (408, 429, *range(500, 600))


class _Failure(Exception):
    """A failure to fetch one file, with the reason as its message."""


class _Spoilt(_Failure):
    """The file arrived damaged, and may come whole the next time."""


class _NoServer(_Failure):
    """The server cannot be reached, so every other file would fail in the same way."""


class _Retry(Retry):
    """urllib3's retry policy, with a warning to the user before each wait."""

    def sleep(self, response: BaseHTTPResponse | None = None) -> None:
        asked_s = self.get_retry_after(response) if response else None
        cause = f"The server answered {response.status}" if response else "The transfer failed"
        logger.warning("%s. Trying again in %.0f s.", cause, asked_s or self.get_backoff_time())
        super().sleep(response)


def retrieve(settings: Retrieve, data_dir: files.PathLike) -> None:
    """Fetch each listed file that the folder lacks. Files that are there are never touched.

    A file that fails does not stop the others. One error at the end names them all.
    """
    wanted = [d for d in listed_downloads(settings.list) if not Path(data_dir, d.file).exists()]
    fetched, failures = 0, []
    for download in wanted:
        url, target = download.url(settings.base_url), Path(data_dir, download.file)
        try:
            _fetch(download, url, target, settings.attempts)
            fetched += 1
        except _Failure as failure:
            failures.append(f"{target}: could not be fetched from {url}: {failure}.")
            if isinstance(failure, _NoServer):
                break
    if failures:
        missing = f"{len(wanted) - fetched} of {len(wanted)} files are still missing"
        raise H2SupplyError("\n".join([f"{missing}. Those fetched are kept.", *failures]))
    logger.info("Fetched %d files. The data are complete in %s.", fetched, data_dir)


def _fetch(download: Download, url: str, target: Path, attempts: int) -> None:
    retries: Retry = _Retry(
        total=attempts - 1,
        other=0,  # such as a certificate that is refused
        status_forcelist=_PASSING_STATUSES,
        backoff_factor=FIRST_PAUSE_S / 2,
        raise_on_status=False,
    )
    with files.atomic(target) as scratch:
        while True:
            with requests.Session() as session, _answer(session, url, retries) as response:
                try:
                    _save(response, scratch, download.sha256)
                    break
                except _Spoilt as damage:
                    retries = _after(damage, response.raw.retries or retries)
        if download.sheet:
            sheet = pd.read_excel(scratch, download.sheet, dtype=str, engine="openpyxl")
            sheet.to_csv(scratch, index=False)


def _answer(session: requests.Session, url: str, retries: Retry) -> requests.Response:
    for scheme in ("http://", "https://"):
        session.mount(scheme, HTTPAdapter(max_retries=retries))
    try:
        return session.get(url, stream=True, timeout=TIMEOUT_S)
    except requests.RequestException as error:
        reason = getattr(error.args[0], "reason", error) if error.args else error
        if isinstance(error, requests.exceptions.SSLError):
            raise _NoServer(
                f"the secure connection (TLS) failed: {reason}. If your network has an authority "
                "of its own, name its certificate in REQUESTS_CA_BUNDLE"
            ) from error
        if isinstance(error, requests.exceptions.ProxyError):
            raise _NoServer(f"the proxy failed: {reason}") from error
        if isinstance(reason, ConnectTimeoutError):  # or any other failure to connect
            raise _NoServer("the server cannot be reached") from error
        if isinstance(error, requests.ConnectionError | requests.Timeout):
            raise _Failure("the server gave no answer") from error
        raise _Failure(error) from error


def _save(response: requests.Response, path: Path, sha256: str) -> None:
    if not response.ok:
        raise _Failure(f"the server answered {response.status_code} {response.reason}")
    size = int(response.headers.get("Content-Length", 0)) or None
    with (
        path.open("wb") as file,
        tqdm(desc=path.name, total=size, unit="B", unit_scale=True) as bar,
    ):
        try:
            for chunk in response.iter_content(1 << 16):
                bar.update(file.write(chunk))
                if file.tell() > MAX_BYTES:
                    raise _Failure("it is far larger than the pinned file")
        except requests.RequestException as error:
            raise _Spoilt("the transfer broke off") from error
    if files.checksum(path) != sha256:
        raise _Spoilt("its checksum is not the pinned one")


def _after(damage: _Spoilt, retries: Retry) -> Retry:
    """Count a damaged transfer as a failed try, wait, and return the retries that are left.

    urllib3 stops retrying a request once its headers have arrived, so a damaged body is counted
    here. If no try is left, `damage` is raised.
    """
    try:
        retries = retries.increment("GET", error=ProtocolError(damage))
    except MaxRetryError:
        raise damage from None
    retries.sleep()
    return retries
