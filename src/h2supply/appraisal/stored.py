"""Reading an appraisal's files back."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Self

import pandas as pd

from h2supply import files
from h2supply.appraisal.business import fingerprint
from h2supply.config.appraisal import Business
from h2supply.supply.results.formats import PIPES_FOLDER, WORKS_FOLDER
from h2supply.supply.results.result import Result

logger = logging.getLogger(__name__)

NEAR_KM = 50  # within which a plant of a draw's best plan counts as the same one


@dataclass(frozen=True)
class _Stored:
    folder: Path
    NAME: ClassVar[str]

    @classmethod
    def within(cls, folder: Path, results: Sequence[Result]) -> Self | None:
        """Return the appraisal that is stored in `folder`, or in its own subfolder there.

        Return None if there is none, or if the plans have changed since it was made.
        """
        for found in (cls(folder / cls.NAME), cls(folder)):
            if (found.folder / f"{cls.NAME}.json").is_file():
                if found.summary["plan"] == fingerprint(results):
                    return found
                logger.warning(f"{found.folder}: is left out, since it is that of an earlier plan.")
        return None

    @cached_property
    def summary(self) -> dict[str, Any]:
        summary: dict[str, Any] = files.read_json(self.folder / f"{self.NAME}.json")
        return summary


class StoredCase(_Stored):
    NAME = "business"

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        """The table of cash_flow.csv, indexed by year."""
        return files.read_csv(self.folder / "cash_flow.csv").set_index("year")

    @cached_property
    def depreciation(self) -> pd.DataFrame:
        """The table of depreciation.csv: EUR by year (rows) and time of purchase (columns)."""
        return (
            files.read_csv(self.folder / "depreciation.csv").set_index("year").rename(columns=float)
        )

    @cached_property
    def terms(self) -> Business:
        """Its settings. Keys that an earlier release did not have take their defaults."""
        return Business.model_validate(self.summary["settings"])

    @cached_property
    def of_works(self) -> Self | None:
        """The business case of the industrial offtakers beside the plan's stations, if any."""
        return type(self)(self.folder / WORKS_FOLDER) if self.summary["has_works"] else None

    @cached_property
    def of_pipes(self) -> Self | None:
        """The business case of the pipes that the works share, if any."""
        if self.of_works:
            return self.of_works.of_pipes
        return type(self)(self.folder / PIPES_FOLDER) if "has_pipes" in self.summary else None


class StoredStudy(_Stored):
    NAME = "uncertainty"

    @cached_property
    def draws(self) -> pd.DataFrame:
        """The table of draws.csv, indexed by the number of the draw."""
        return files.read_csv(self.folder / "draws.csv", ("prices", "status")).set_index("draw")

    @cached_property
    def drivers(self) -> pd.DataFrame:
        """The results of the plan as built, with each `key` at its `low` and its `high` end."""
        return files.read_csv(self.folder / "drivers.csv", ("key", "end", "value"))

    @cached_property
    def plants(self) -> pd.DataFrame:
        """The plan's plants, with the `share_of_draws` whose best plan has one like it nearby."""
        return files.read_csv(self.folder / "kept.csv", ("name",)).set_index("name")
