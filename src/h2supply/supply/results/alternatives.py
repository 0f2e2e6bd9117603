"""Writing a plan's alternatives, and reading them back."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from h2supply import files
from h2supply.supply.results.formats import ALTERNATIVES_FOLDER
from h2supply.supply.results.output import remove_others, write_plan
from h2supply.supply.results.result import Result
from h2supply.supply.solution.alternatives import NearOptimal, moved_share

FILES = ("alternatives.json", "alternatives.csv", "ranges.csv")


def name_of(number: int) -> str:
    return f"alternative-{number}"


def write_alternatives(found: NearOptimal, best: Result, folder: Path) -> None:
    """Write each as a result in a folder of its name, with the settings and inputs of the best."""
    earlier = len(StoredAlternatives(folder).table) if (folder / FILES[0]).is_file() else 0
    rows, zones = [], best.features_of("zone")
    with files.staged(folder, last=FILES[0]) as scratch:
        for number, plan in enumerate(found.plans, start=1):
            if plan.sales:
                plan = replace(plan, sales=replace(plan.sales, same_as=best.name))
            write_plan(plan, scratch / name_of(number), best.settings, {}, zones=zones)
            summary = files.read_json(path := scratch / name_of(number) / "summary.json")
            files.write_json(summary | {"inputs": best.summary["inputs"]}, path)
            rows.append(
                (name_of(number), plan.cost_eur_per_kg, moved_share(plan.plants, best.plants))
            )
        table = pd.DataFrame(rows, columns=["name", "cost_eur_per_kg", "moved_share"])
        files.write_csv(table, scratch / FILES[1])
        files.write_csv(found.ranges().reset_index(), scratch / FILES[2])
        about = {"plan": _fingerprint(best), "slack": found.slack}
        files.write_json(
            about | {"plans_found": len(found.plans) + len(found.others)}, scratch / FILES[0]
        )
        # Nothing of an earlier run's plans may pass for this one's.
        for old in (folder / name_of(number + 1) for number in range(earlier)):
            remove_others(old, kept=())
            with suppress(OSError):
                old.rmdir()


@dataclass(frozen=True)
class StoredAlternatives:
    folder: Path

    @classmethod
    def of(cls, best: Result) -> Self | None:
        """Return those in the result's own folder, unless its plan has changed since."""
        found = cls(best.folder / ALTERNATIVES_FOLDER)
        is_there = (found.folder / FILES[0]).is_file()
        return found if is_there and found.summary["plan"] == _fingerprint(best) else None

    @cached_property
    def summary(self) -> dict[str, Any]:
        """alternatives.json, as a dict."""
        return dict(files.read_json(self.folder / FILES[0]))

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each alternative's `cost_eur_per_kg` and `moved_share`, by its name."""
        return files.read_csv(self.folder / FILES[1], ("name",)).set_index("name").astype(float)

    @cached_property
    def ranges(self) -> pd.DataFrame:
        """Each zone's `least_mw` and `most_mw` within the slack, and its `best_mw`."""
        return files.read_csv(self.folder / FILES[2], ("zone",)).set_index("zone").astype(float)

    @cached_property
    def results(self) -> list[Result]:
        return [Result(self.folder / name) for name in self.table.index]


def _fingerprint(result: Result) -> str:
    return files.checksum(result.folder / "summary.json")[:16]
