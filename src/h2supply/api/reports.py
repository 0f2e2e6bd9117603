"""One offline page, and a workbook, for any results."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from h2supply import files
from h2supply.appraisal.futures import StoredFuturesCase
from h2supply.appraisal.stored import StoredCase
from h2supply.config.pathway import step_name
from h2supply.errors import InputError
from h2supply.process import in_turn
from h2supply.provenance import checksums
from h2supply.report.pages import foresight
from h2supply.report.pages.appraisal import PATHWAY, Appraisals
from h2supply.report.pages.plans import write_page
from h2supply.report.pages.ranking import rank
from h2supply.report.pages.workbook import write_workbook
from h2supply.supply.results.alternatives import StoredAlternatives
from h2supply.supply.results.foresight import StoredBuildOut
from h2supply.supply.results.result import Result


@in_turn()
def write_report(*plans: Any, out: files.PathLike | None = None) -> Path:
    """Write a report, with results.xlsx beside it, and return the page's path.

    Parameters
    ----------
    *plans
        What `solve`, `pathway` or `load` returns, its folder, or the folder of a whole run. Several
        plans are set side by side.
    out
        An HTML file or a folder. By default it is a single plan's folder, and otherwise the working
        one.
    """
    folders = [getattr(plan, "folder", plan) for plan in plans]
    if any(map(StoredBuildOut.is_in, folders)):
        return _of_build_out(folders, out, is_folder=folders[0] is plans[0])
    plans = tuple(
        plan if isinstance(plan, Result) else at for plan, at in zip(plans, folders, strict=True)
    )
    results = _named_apart([result for plan in plans for result in _results(plan)])
    steps = next(filter(None, map(steps_of_run, plans)), [])
    further = None
    if steps:  # It leads with the last year, and has the pathway's business case.
        results.sort(key=lambda result: not result.folder.samefile(steps[-1].folder))
        if case := StoredCase.within(steps[0].folder.parent, steps):
            further = Appraisals({PATHWAY: case}, {})
    if out is None:
        is_own = len(plans) == 1 and not isinstance(plans[0], Result)
        out = results[0].folder if is_own and len(results) == 1 else Path()
    require_spared(results, page := _page(out))
    write_both(results, page, further, steps)
    return page


def _page(out: files.PathLike) -> Path:
    return Path(out) if Path(out).suffix.lower() in (".html", ".htm") else Path(out, "report.html")


def _of_build_out(folders: list[Any], out: files.PathLike | None, is_folder: bool) -> Path:
    if len(folders) > 1:
        raise InputError(
            "A build-out with foresight has a report of its own. To compare its steps with other "
            "plans, name their folders, which are <future>/<year>."
        )
    build_out = StoredBuildOut(Path(folders[0]))
    page = _page(out or (build_out.folder if is_folder else Path()))
    require_spared(list(build_out.results.values()), page)
    foresight.write_report(build_out, page, StoredFuturesCase.of(build_out))
    return page


def steps_of_run(plan: Result | files.PathLike) -> list[Result]:
    """Return the results of the pathway's years in a run's folder.

    The list is empty for any other folder, and for a plan.
    """
    if isinstance(plan, Result) or not (table := Path(plan, "pathway.csv")).is_file():
        return []
    return [Result(Path(plan, step_name(year))) for year in files.read_csv(table)["year"]]


def require_spared(results: Sequence[Result], page: Path, inputs: Sequence[str] = ()) -> None:
    """Refuse to write a page or its workbook over one of `inputs`, or an input of the results."""
    recorded = set().union(*(checksums(result.summary) for result in results))
    files.require_spared(page.parent, [page.name, "results.xlsx"], inputs, recorded)


def write_both(
    results: list[Result],
    page: Path,
    further: Appraisals | None = None,
    steps: Sequence[Result] = (),
    alternatives: StoredAlternatives | None = None,
) -> None:
    """Write the page and the workbook of these results.

    Both include the business cases and the draws that the results' folders hold, and any `further`
    ones. `steps` are the years of a pathway that leads to one of the results.
    """
    found = Appraisals.of(results) | (further or Appraisals({}, {}))
    found = found.led_by(rank(results).best.name)
    write_page(results, page, found, steps, alternatives)
    write_workbook(results, page.with_name("results.xlsx"), found)


def _results(plan: Result | files.PathLike) -> Iterator[Result]:
    if isinstance(plan, Result):
        yield plan
    elif Path(plan, "summary.json").is_file():
        yield Result(Path(plan))
    elif within := sorted(Path(plan).glob("*/plants.csv")):
        yield from map(Result.beside, within)
    elif StoredBuildOut.is_in(own := Path(plan, "foresight")):
        raise InputError(f"{plan}: has only a build-out with foresight. Name its folder, {own}.")
    else:
        raise InputError(f"{plan}: no finished result is here.")


def _named_apart(results: list[Result]) -> list[Result]:
    """Return the results with labels that tell them apart.

    Folders of the same name are labelled with their parent folder too, or else with a number.
    """
    if not results:
        raise InputError("A report needs at least one plan.")
    counts = Counter(result.name for result in results)
    names = [
        r.name if counts[r.name] == 1 or r.label else f"{r.folder.resolve().parent.name}/{r.name}"
        for r in results
    ]
    counts = Counter(names)
    names = [name if counts[name] == 1 else f"{name} {n + 1}" for n, name in enumerate(names)]
    return [replace(result, label=name) for result, name in zip(results, names, strict=True)]
