"""A cleared market as arrays, to clear again with more load. It needs only NumPy and HiGHS."""

from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from h2supply import files
from h2supply.config.common import Solver
from h2supply.errors import InputError, listing
from h2supply.market.imbalance import NEGLIGIBLE_MW, warn_of_imbalance
from h2supply.market.snapshots import Snapshots
from h2supply.market.totals import Tallies
from h2supply.solving import solver
from h2supply.solving.backends.linear import Program


@dataclass(frozen=True, eq=False)
class ClearedMarket:
    """The linear program that PyPSA built, its optimal basis, and the rows of the zones in it."""

    program: Program
    basis: np.ndarray
    hours: np.ndarray  # at which the snapshots start
    minutes: np.ndarray  # that each lasts
    tallies: Tallies
    weights: np.ndarray  # of each snapshot in the objective
    zones: np.ndarray
    balances: np.ndarray  # the row of each hour and zone
    slacks: np.ndarray  # the column of each hour and generator that stands for an imbalance
    slack_carriers: np.ndarray
    slack_zones: np.ndarray
    behind_h: np.ndarray  # by which the snapshots' clock lags standard time
    offsets: np.ndarray  # added to the duals of each snapshot and zone, to give its prices

    @cached_property
    def snapshots(self) -> Snapshots:
        return Snapshots(self.hours, self.minutes, int(self.behind_h))

    def with_load(
        self, hours: np.ndarray, load_mw: dict[str, np.ndarray], settings: Solver
    ) -> tuple[np.ndarray, dict[str, Any]]:
        """Clear the market with each zone's hourly load added, and return prices and totals.

        The prices are in EUR/MWh, by hour and zone. The solve starts from the stored basis, so a
        price moves only if the load makes it.
        """
        program = self.program.shifted(self.balances, self._by_label(hours, load_mw))
        optimum = solver.solve_program(program, settings, "Power market", start=self.basis)
        running = (optimum.values[self.slacks] > NEGLIGIBLE_MW).sum(axis=0)
        for carrier, zone, count in zip(
            self.slack_carriers, self.slack_zones, running, strict=True
        ):
            warn_of_imbalance(carrier, [(zone, count)])
        duals = optimum.duals[self.balances] / self.weights[:, None]
        prices = self.snapshots.to_hours(duals + self.offsets)
        return prices.round(6) + 0.0, self.tallies.totals(optimum.values, optimum.objective)

    def _by_label(self, hours: np.ndarray, load_mw: dict[str, np.ndarray]) -> np.ndarray:
        if unknown := [zone for zone in load_mw if zone not in self.zones]:
            raise InputError(f"There is load in {listing(unknown)}, which the market lacks.")
        hours = hours.astype(self.hours.dtype)
        if len(missing := np.setdiff1d(self.snapshots.hours, hours)):
            raise InputError(f"The load lacks {len(missing)} of the market's hours: {missing[0]}.")
        order = np.argsort(hours)
        rows = order[np.searchsorted(hours, self.snapshots.hours, sorter=order)]
        none = np.zeros(len(hours))
        by_hour = np.column_stack([load_mw.get(zone, none)[rows] for zone in self.zones])
        return self.snapshots.from_hours(by_hour)


def write_cleared(market: ClearedMarket | None, path: files.PathLike) -> None:
    """Write the arrays of a cleared market to a file.

    Without a market, as after a solver other than HiGHS, the file holds no arrays.
    """
    arrays = vars(market) | vars(market.program) | vars(market.tallies) if market else {}
    arrays = {name: values for name, values in arrays.items() if isinstance(values, np.ndarray)}
    with files.atomic(path) as scratch, scratch.open("wb") as file:
        np.savez(file, **arrays)


def read_cleared(path: files.PathLike) -> ClearedMarket | None:
    try:
        with Path(path).open("rb") as file:
            if not (arrays := dict(np.load(file))):
                return None
        program = Program(*(arrays.pop(field.name) for field in fields(Program)))
        tallies = Tallies(*(arrays.pop(field.name) for field in fields(Tallies)))
        return ClearedMarket(program, tallies=tallies, **arrays)
    except (BadZipFile, EOFError, KeyError, TypeError, ValueError):
        raise InputError(f"{path} is damaged. Delete it, and the market is cleared anew.") from None
