"""A function of the user's, which the settings name as `file.py:function`."""

import runpy
from collections.abc import Callable
from typing import Any

from h2supply.errors import H2SupplyError, InputError, suggestion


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

    def call(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except H2SupplyError:
            raise
        except Exception as error:
            raise InputError(f"{key}: {hook} failed: {error!r}.") from error

    return call
