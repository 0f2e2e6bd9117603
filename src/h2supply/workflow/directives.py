"""Values for the rules' directives. Snakemake calls a function once it knows a job's wildcards."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from h2supply.workflow.code import code_hash


def one_of(names: Iterable[str]) -> str:
    """A constraint on a wildcard."""
    return "|".join(map(re.escape, names)) or "(?!)"


def code_of(script: str) -> Callable[[Any], str]:
    return lambda wildcards: code_hash(script)


def growing(amount: int | Callable[[Any], int]) -> Callable[[Any, int], int]:
    """Memory or run time, or a function of the wildcards that gives it, doubled on each retry."""
    first = amount if callable(amount) else lambda wildcards: amount
    return lambda wildcards, attempt: first(wildcards) * 2 ** (attempt - 1)
