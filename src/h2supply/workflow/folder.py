"""The working folder of a run: one run at a time, no leftovers, and what went wrong in it."""

import fcntl
import shutil
import sys
from pathlib import Path
from typing import IO

from h2supply.errors import H2SupplyError

FAILURE_MARK = "Error: "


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


def failures(logs: Path, since: float) -> list[str]:
    """The distinct causes that jobs have logged since a time, each with a log that has it."""
    causes: dict[str, Path] = {}
    for log in sorted(logs.rglob("*.log")):
        if log.stat().st_mtime >= since:
            for line in log.read_text("utf-8", errors="replace").splitlines():
                if line.startswith(FAILURE_MARK):
                    causes.setdefault(line, log)
    return [f"{cause}\n  (in {log})" for cause, log in causes.items()]
