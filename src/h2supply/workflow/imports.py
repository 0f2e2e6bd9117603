"""Importing in a job, without the libraries that PyPSA or pandas would bring along in vain."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

# Modules that PyPSA imports and a market never uses, each with the callables taken from it by name.
# Should PyPSA take another as it is imported, that module is imported as usual.
_DEFERRED = {
    "seaborn": ("scatterplot", "lineplot", "boxplot", "violinplot", "histplot"),
    "plotly.express": (),
    "plotly.offline": (),
    "matplotlib.pyplot": (),
    "scipy.stats.qmc": ("Halton",),
    "pypsa.plot.statistics.maps": ("MapPlotGenerator",),
    "pypsa.plot.maps.static": (
        *("MapPlotter", "plot", "add_legend_arrows", "add_legend_circles"),
        *("add_legend_lines", "add_legend_patches", "add_legend_semicircles"),
    ),
}


class _Deferred(ModuleType):
    """Stands in for a module, which it imports once anything in it is used."""

    def __init__(self, name: str, callables: tuple[str, ...]) -> None:
        super().__init__(name)
        vars(self).update({each: partial(self._call, each) for each in callables})

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # The import system's own questions are no use of the module.
            raise AttributeError(name)
        return getattr(self._module(), name)

    def _call(self, name: str, /, *arguments: Any, **keywords: Any) -> Any:
        return getattr(self._module(), name)(*arguments, **keywords)

    def _module(self) -> ModuleType:
        self.withdraw()
        return import_module(self.__name__)

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


@contextmanager
def quick_imports() -> Iterator[None]:
    """For a script's imports. The library leaves other programs' modules alone."""
    stand_ins = [_Deferred(name, callables) for name, callables in _DEFERRED.items()]
    for stand_in in stand_ins:
        sys.modules.setdefault(stand_in.__name__, stand_in)
    try:
        yield
    finally:
        for stand_in in stand_ins:
            stand_in.withdraw()


@contextmanager
def without(optional: str) -> Iterator[None]:
    """What is imported meanwhile takes this package for not installed."""
    hidden = sys.modules.setdefault(optional, None) is None  # type: ignore[arg-type]
    try:
        yield
    finally:
        if hidden:
            del sys.modules[optional]
