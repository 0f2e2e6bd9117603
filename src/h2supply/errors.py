"""The errors that users are shown as one message, without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class H2SupplyError(Exception):
    """A failure whose message names its cause."""


class InputError(H2SupplyError):
    """A file or a setting cannot be used."""


class SolveError(H2SupplyError):
    """The solver found no plan, or a plan failed its check."""


class InfeasibleError(SolveError):
    """The solver proved that no plan exists."""


class NoSolutionInTimeError(SolveError):
    """The solver reached its time limit before it found any plan."""


def listing(items: Iterable[object], most: int = 5) -> str:
    """Join items for a message: 'a, b, c and 4 more'."""
    names = [str(item) for item in items]
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return a sentence that suggests the nearest known name, or else lists the known names."""
    known = list(known)
    if nearest := get_close_matches(name, known, n=1, cutoff=0.5):
        return f"Did you mean '{nearest[0]}'?"
    return f"Known: {listing(known, most=12) or 'none'}."
