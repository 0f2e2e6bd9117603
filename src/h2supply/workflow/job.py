"""How a job talks to its user: a full log, and only what matters in the terminal."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from h2supply.errors import H2SupplyError
from h2supply.files import PathLike
from h2supply.process import Once
from h2supply.workflow.terminal import ERASE_DOWN, is_terminal

logger = logging.getLogger("h2supply")


class _Plain(logging.Formatter):
    def __init__(self, label: str) -> None:
        super().__init__()
        self.label = label

    def format(self, record: logging.LogRecord) -> str:
        level = f"{record.levelname.title()}: " if record.levelno > logging.INFO else ""
        return f"{self.label}{level}{super().format(record)}"


@contextmanager
def job(log: PathLike | None = None) -> Iterator[None]:
    """Log to the terminal and to a file, and turn a known failure into one message and exit 1."""
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.INFO)
    terminal.addFilter(logging.Filter(logger.name))
    terminal.addFilter(Once(logging.WARNING))
    over_bar = ERASE_DOWN if is_terminal(sys.stderr) else ""
    terminal.setFormatter(_Plain(f"{over_bar}[{Path(log).stem}] " if log else ""))
    handlers: list[logging.Handler] = [terminal]
    if log:
        handlers.append(logging.FileHandler(log, "w", encoding="utf-8"))
        handlers[-1].setFormatter(_Plain(""))
    root, level, raising = logging.getLogger(), logger.level, logging.raiseExceptions
    logger.setLevel(logging.DEBUG)
    logging.raiseExceptions = False  # A full disk must not bury its own message under the log's.
    for handler in handlers:
        root.addHandler(handler)
    try:
        yield
        seconds = time.time() - psutil.Process().create_time()
        logger.debug("Finished in %.1f s, with a peak of %.0f MB.", seconds, _peak_mb())
    except (H2SupplyError, OSError) as error:
        logger.error("%s", error)
        raise SystemExit(1) from None
    except MemoryError:
        logger.error("Out of memory.")
        raise SystemExit(1) from None
    except Exception as error:
        logger.exception("An unexpected failure: %r", error)
        raise SystemExit(1) from None
    finally:
        logger.setLevel(level)
        logging.raiseExceptions = raising
        for handler in handlers:
            root.removeHandler(handler)
            with suppress(OSError):
                handler.close()


def _peak_mb() -> float:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6
