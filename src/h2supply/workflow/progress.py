"""One progress bar in place of Snakemake's lines about each job, fed by its log events."""

import logging
import os
import threading
import time
from contextlib import suppress
from typing import Any

from h2supply.workflow.terminal import ERASE_DOWN, is_terminal

_MAKE_ROOM, _SAVE, _RESTORE = "\x1bD\x1b[A", "\x1b7", "\x1b8"

REDRAW_INTERVAL_S = 0.5
_BAR_WIDTH = 20
_ROUTINE_EVENTS = {"run_info", "resources_info", "job_started", "job_finished", "progress"}
_ROUTINE_EVENTS |= {"job_info", "group_info"}
_ROUTINE_WORDS = ("Select jobs to execute", "has been submitted with SLURM jobid")


def show_progress(logger: logging.Logger, settings: Any) -> None:
    """Put a progress bar before any handler that writes Snakemake's log to a terminal.

    `settings` are Snakemake's output settings. A logger plugin would have to be installed and then
    named in a profile, which neither a bare clone nor a workflow that uses this one as a module can
    do.
    """
    silenced = {"all", "progress"} & {str(kind).lower() for kind in settings.quiet or ()}
    if settings.dryrun or settings.verbose or settings.printshellcmds or silenced:
        return
    for plain in list(logger.handlers):
        is_default = plain.name == "DefaultStreamHandler"
        if is_default and isinstance(plain, logging.StreamHandler) and is_terminal(plain.stream):
            logger.removeHandler(plain)
            logger.addHandler(ProgressBar(plain))


class ProgressBar(logging.Handler):
    """A log handler that shows Snakemake's routine events as a progress bar.

    It hands all other records to `plain`, which prints them above the bar.
    """

    def __init__(self, plain: logging.StreamHandler) -> None:
        super().__init__()
        self._plain, self._stream = plain, plain.stream
        self._running: dict[int, str] = {}
        self._done = self._total = 0
        self._started, self._ended = time.monotonic(), threading.Event()

    def emit(self, record: logging.LogRecord) -> None:
        event = str(getattr(record, "event", ""))
        self._follow(event, vars(record))
        routine = event in _ROUTINE_EVENTS or any(w in str(record.msg) for w in _ROUTINE_WORDS)
        if record.levelno > logging.INFO or not routine:
            self._write(ERASE_DOWN)
            self._plain.handle(record)
        if self._total and self._done == self._total:
            self._end()
        self._draw()

    def close(self) -> None:
        self.acquire()
        try:
            self._end()
        finally:
            self.release()
        super().close()

    def line(self, width: int) -> str:
        """Return the bar, the count of jobs, the time so far, and as many running jobs as fit."""
        full, empty = "█░" if "utf" in (self._stream.encoding or "").lower() else "#-"
        filled = full * (_BAR_WIDTH * self._done // self._total)
        minutes, seconds = divmod(int(time.monotonic() - self._started), 60)
        bar = filled.ljust(_BAR_WIDTH, empty)
        head = f"{bar} {self._done}/{self._total} jobs {minutes}:{seconds:02}"
        jobs = list(self._running.values())
        for shown in range(len(jobs), -1, -1):
            more = [f"+{len(jobs) - shown}"] if shown < len(jobs) else []
            if len(text := f"{head}  {', '.join(jobs[:shown] + more)}".rstrip()) <= width:
                break
        return text[:width]

    def _follow(self, event: str, facts: dict[str, Any]) -> None:
        if event == "run_info" and not self._total:
            self._total, self._started = facts["stats"]["total"], time.monotonic()
            threading.Thread(target=self._keep_drawing, daemon=True).start()
        elif event == "job_info":
            words = [facts["rule_name"], *map(str, facts["wildcards"].values())]
            self._running[facts["jobid"]] = " ".join(dict.fromkeys(words))
        elif event == "job_finished":
            self._running.pop(facts["job_id"], None)
        elif event in ("job_error", "group_error"):
            for failed in facts.get("job_error_info", [facts]):
                self._running.pop(failed["jobid"], None)
        elif event == "progress":
            self._done, self._total = facts["done"], facts["total"]

    def _keep_drawing(self) -> None:
        while not self._ended.wait(REDRAW_INTERVAL_S):
            self.acquire()
            try:
                self._draw()
            finally:
                self.release()

    def _draw(self) -> None:
        if self._total and not self._ended.is_set():
            self._write(f"{ERASE_DOWN}{_MAKE_ROOM}{_SAVE}\r\n{self.line(self._width())}{_RESTORE}")

    def _end(self) -> None:
        """Leave the bar as it stands, as an ordinary line."""
        if self._total and not self._ended.is_set():
            self._ended.set()
            self._running.clear()
            self._write(f"{ERASE_DOWN}{self.line(self._width())}\n")

    def _width(self) -> int:
        with suppress(OSError, ValueError):
            return (os.get_terminal_size(self._stream.fileno()).columns or 80) - 1
        return 79

    def _write(self, text: str) -> None:
        with suppress(OSError):  # A terminal that is gone must not end the run.
            self._stream.write(text)
            self._stream.flush()
