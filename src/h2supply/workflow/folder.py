"""The working folder of a run: one run at a time, no leftovers, and what went wrong in it."""

import fcntl
import hashlib
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

from h2supply.errors import H2SupplyError
from h2supply.files import with_companions, write_text

FAILURE_MARK = "Error: "
_PARENTHESES = str.maketrans("{}", "()")


def claim(folder: Path = Path()) -> IO[str]:
    """Lock the folder while the file returned is open, and clear away half-written files.

    Snakemake's own lock outlives a killed run and must be undone by hand. The operating system
    drops this one when the process ends, however it ends.
    """
    (folder / ".snakemake").mkdir(exist_ok=True)
    lock = (folder / ".snakemake" / "h2supply.lock").open("w")
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        lock.close()
        raise H2SupplyError(f"Another run is at work in {folder.resolve()}.") from None
    except OSError:
        print("Warning: this file system has no locks. Start one run at a time.", file=sys.stderr)
        return lock
    for built in ("results", "resources"):
        for leftover in list((folder / built).rglob(".partial-*")):
            shutil.rmtree(leftover, ignore_errors=True)
    return lock


def records_began(folder: Path = Path()) -> str:
    """Return a file that is as old as Snakemake's records of what each result was made from.

    Those records lie in .snakemake/, which a copied study may lack. Snakemake would then keep any
    result, whatever has changed. With this file as an input, it makes the older ones again.
    """
    path = folder / ".snakemake" / "h2supply.began"
    if not path.exists():
        write_text(f"{time.time_ns()}\n", path)
    return str(path)


def without_braces(path: str, folder: Path = Path()) -> str:
    """Return a file's path, or if that has braces, the path of a link to it that has none.

    Snakemake takes braces in any input for a wildcard, and has no way to escape them.
    """
    if "{" not in path and "}" not in path:
        return path
    target = (folder / path).absolute()
    links = folder / ".snakemake" / "links" / hashlib.sha256(bytes(target)).hexdigest()[:12]
    links.mkdir(parents=True, exist_ok=True)
    for file in with_companions(target):
        with suppress(FileExistsError):
            (links / file.name.translate(_PARENTHESES)).symlink_to(file)
    return str(links / target.name.translate(_PARENTHESES))


def failures(logs: Path, since: float) -> list[str]:
    """Return the distinct errors that jobs have logged since a time, each with one of its logs."""
    causes: dict[str, Path] = {}
    for log in sorted(logs.rglob("*.log")):
        if log.stat().st_mtime >= since:
            for line in log.read_text("utf-8", errors="replace").splitlines():
                if line.startswith(FAILURE_MARK):
                    causes.setdefault(line, log)
    return [f"{cause}\n  (in {log})" for cause, log in causes.items()]
