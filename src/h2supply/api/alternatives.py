"""Other plans that cost little more than the best."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from h2supply import files
from h2supply.api.arguments import Configs, placed, require_writable, settings_beside
from h2supply.api.plans import SupplyPlan, load, plan_with_hook
from h2supply.api.reports import require_spared, write_both
from h2supply.appraisal.business import require_appraisable
from h2supply.config.base import as_list
from h2supply.config.limits import Alternatives
from h2supply.errors import InputError
from h2supply.process import in_turn
from h2supply.provenance import checksums
from h2supply.report.pages import near_optimal
from h2supply.supply.alternatives import find_alternatives
from h2supply.supply.results.alternatives import (
    FILES,
    StoredAlternatives,
    name_of,
    write_alternatives,
)
from h2supply.supply.results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class AlternativePlans(StoredAlternatives):
    """What `alternatives` returns.

    Attributes
    ----------
    table
        A DataFrame of each alternative's `cost_eur_per_kg` and `moved_share`, which is the share of
        its MW that stands over 50 km from any plant of the best plan.
    ranges
        A DataFrame of the `least_mw` and the `most_mw` that were found in each zone, and `best_mw`.
    best
        The plan that they are alternatives to.
    """

    best: Result

    @property
    def plans(self) -> dict[str, SupplyPlan]:
        """Each alternative by its name. Without `out`, they live as long as this object."""
        return {name: load(self.folder / name) for name in self.table.index}

    def map(self) -> Figure:
        """Draw the best plan and its alternatives side by side."""
        return near_optimal.side_by_side(self.best, self)

    def __repr__(self) -> str:
        table = near_optimal.table(self.best, self).to_string(index=False, formatters=_FORMATS)
        words = near_optimal.in_common(self.best, self)
        return "\n".join([table, "", *words] if len(self.table) else words)


_FORMATS = {"EUR/kg": "{:.3f}".format, "More": "{:.2%}".format, "MW moved": "{:.0%}".format}


@in_turn()
def alternatives(
    plan: Result | files.PathLike,
    *,
    slack: float | None = None,
    count: int | None = None,
    extra_functionality: Callable[..., None] | str | None = None,
    config: Configs = None,
    out: files.PathLike | None = None,
    **settings: Any,
) -> AlternativePlans:
    """Find plans that cost little more than this one, and differ in where their plants stand.

    Parameters
    ----------
    plan
        A plan at real costs, or its folder.
    slack
        How much more each may cost, as a share. By default it is 0.01.
    count
        How many to look for. By default it is 5.
    extra_functionality
        The hook that the plan was made with. Only a plan that was loaded from a folder needs it.
    config
        One or more YAML files of settings, which are laid over the defaults in order.
    out
        A folder for the tables, a result for each alternative, a report and a workbook.
    **settings
        The section `solver`. A plan keeps all its other settings.
    """
    result = plan if isinstance(plan, Result) else load(plan)
    require_appraisable(result)
    flags = {"alternatives.slack": slack, "alternatives.count": count}
    used = settings_beside(result, config, settings, flags, ("alternatives.", "solver."))
    terms = used.alternatives or Alternatives()
    if out is not None:
        inputs = as_list(config or [])
        require_writable(Path(out), FILES, inputs, "out", checksums(result.summary))
        require_spared([result], Path(out, "report.html"), inputs)
        own = (Path(out, name_of(number + 1)).resolve() for number in range(terms.count))
        if result.folder.resolve() in own:
            raise InputError(
                f"out: an alternative would take the place of the plan, {result.folder}."
            )
    near = find_alternatives(plan_with_hook(result, extra_functionality), terms, used.solver)
    found = placed(lambda folder: AlternativePlans(folder, result), out)
    write_alternatives(near, result, found.folder)
    if out is not None:
        write_both([result], found.folder / "report.html", alternatives=found)
    return found
