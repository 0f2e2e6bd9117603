"""The old way to make linopy pair operands by label."""

from typing_extensions import deprecated


@deprecated("Use `by_label`, which puts linopy's option back afterwards.")
def join_by_label() -> None:
    import linopy

    linopy.options["semantics"] = "v1"
