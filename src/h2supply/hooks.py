"""A function of the user's, which the settings name as `file.py:function`."""

import hashlib
import inspect
import runpy
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from h2supply.errors import H2SupplyError, InputError, suggestion


@dataclass(frozen=True)
class NamedHook:
    """A user's function, with what a result records of it."""

    call: Callable[..., Any]
    name: str
    sha256: str  # of its file, or of its own code if it was given in Python

    @classmethod
    def of(cls, hook: str | Callable[..., Any], key: str) -> Self:
        """Return it from a function, or from its name as `file.py:function`."""
        if isinstance(hook, str):
            function, file = load_hook(hook, key), Path(file_of(hook))
            name = f"{file.name}:{hook.rpartition(':')[2]}"
            return cls(function, name, hashlib.sha256(file.read_bytes()).hexdigest())
        if not callable(hook):
            raise InputError(f"{key}: must be a function, or name one like mine.py:f.")
        name = getattr(hook, "__qualname__", type(hook).__name__)
        try:
            code = inspect.getsource(hook)
        except (OSError, TypeError):  # It was typed at a prompt, or is no plain function.
            code = name
        return cls(guarded(hook, name, key), name, hashlib.sha256(code.encode()).hexdigest())


def of_supply(hook: str | Callable[..., Any] | None) -> NamedHook | None:
    """Return the hook for the master problem, if there is one."""
    key = "supply.extra_functionality" if isinstance(hook, str) else "extra_functionality"
    return NamedHook.of(hook, key) if hook else None


def file_of(hook: str) -> str:
    return hook.rpartition(":")[0]


def load_hook(hook: str, key: str) -> Callable[..., Any]:
    """Run the hook's file, and return the function that the hook names.

    A failure in the file or in the function is reported under the setting `key`.
    """
    file, _, name = hook.rpartition(":")
    try:
        defined = runpy.run_path(file)
    except Exception as error:  # The user's code may raise anything.
        raise InputError(f"{key}: {file} cannot be run: {error!r}.") from error
    if not callable(function := defined.get(name)):
        known = [each for each in defined if callable(defined[each])]
        raise InputError(f"{key}: {file} has no function {name}. {suggestion(name, known)}")
    return guarded(function, hook, key)


def guarded(function: Callable[..., Any], name: str, key: str) -> Callable[..., Any]:
    """Return the function, with whatever it raises turned into one message."""

    def call(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except H2SupplyError:
            raise
        except Exception as error:
            raise InputError(f"{key}: {name} failed: {error!r}.") from error

    return call
