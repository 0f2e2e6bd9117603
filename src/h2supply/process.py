"""State that a whole process shares. Whatever is changed here is put back."""

import logging
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

_TURN = threading.RLock()


@contextmanager
def in_turn() -> Iterator[None]:
    """Let only one thread at a time run the block.

    Two threads that each changed a global setting would restore it out of order, as would the
    libraries that this package calls.
    """
    with _TURN:
        yield


@contextmanager
def without_warnings() -> Iterator[None]:
    """Silence logged warnings within the block.

    Use it for work whose warnings are given elsewhere, or are not the user's concern.
    """
    with in_turn():
        before = logging.root.manager.disable
        logging.disable(max(before, logging.WARNING))
        try:
            yield
        finally:
            logging.disable(before)


class Once(logging.Filter):
    """A log filter that drops repeated messages of these levels, as reading a file twice gives."""

    def __init__(self, *levels: int) -> None:
        super().__init__()
        self.levels, self.given = levels, set[str]()

    def filter(self, record: logging.LogRecord) -> bool:
        is_new = record.getMessage() not in self.given
        if record.levelno in self.levels:
            self.given.add(record.getMessage())
        return is_new


@contextmanager
def without_repeats() -> Iterator[None]:
    """Let this package say each thing only once within the block."""
    once = Once(logging.INFO, logging.WARNING)
    with in_turn():
        names = [name for name in logging.root.manager.loggerDict if name.startswith("h2supply.")]
        for name in names:
            logging.getLogger(name).addFilter(once)
        try:
            yield
        finally:
            for name in names:
                logging.getLogger(name).removeFilter(once)


@contextmanager
def muted(name: str) -> Iterator[None]:
    """Drop what the logger of this name says within the block."""
    logger = logging.getLogger(name)
    with in_turn():
        before, logger.disabled = logger.disabled, True
        try:
            yield
        finally:
            logger.disabled = before


@contextmanager
def stdout_to(log: Path) -> Iterator[None]:
    """Append the process's standard output to the file `log` within the block.

    The file descriptor is redirected too, since most solvers write from C and bypass `sys.stdout`.
    """
    with in_turn(), log.open("a", buffering=1, encoding="utf-8") as file:
        sys.stdout.flush()
        terminal = os.dup(1)
        os.dup2(file.fileno(), 1)
        try:
            with redirect_stdout(file):
                yield
        finally:
            os.dup2(terminal, 1)
            os.close(terminal)
