"""Values for the rules' directives. Snakemake calls a function once it knows a job's wildcards."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from h2supply.files import checksum
from h2supply.workflow.code import code_hash


def one_of(names: Iterable[str]) -> str:
    """Return a wildcard constraint that matches only these names."""
    return "|".join(map(re.escape, names)) or "(?!)"


def code_of(script: str) -> Callable[[Any], str]:
    return lambda wildcards: code_hash(script)


def contents_of(*inputs: Any) -> Callable[[Any], dict[str, str]]:
    """Return a function of the wildcards that gives the checksums of the user's input files.

    `inputs` are a rule's inputs, each of which may itself be a function.
    """

    def users_files(given: Any, wildcards: Any) -> Iterator[str]:
        given = given(wildcards) if callable(given) else given
        if isinstance(given, str):
            if getattr(given, "flags", {}).get("ancient"):
                yield str(given)
        else:
            for each in given.values() if isinstance(given, Mapping) else given:
                yield from users_files(each, wildcards)

    return lambda wildcards: {path: _checksum(path) for path in users_files(inputs, wildcards)}


_checksum = cache(checksum)


def growing(amount: int | Callable[[Any], int]) -> Callable[[Any, int], int]:
    """Return a resource function that doubles an amount of memory or run time on each retry.

    `amount` is a number, or a function of the wildcards that gives one.
    """
    first = amount if callable(amount) else lambda wildcards: amount
    return lambda wildcards, attempt: first(wildcards) * 2 ** (attempt - 1)
