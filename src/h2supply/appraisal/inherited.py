"""The settings under `business` and `uncertainty` of the study that a plan comes from.

A plan's own record leaves them out, so that changing a price does not solve it again. The workflow
keeps them in a file of the run, for `h2supply business` and `h2supply uncertainty` to start from.
"""

from pathlib import Path
from typing import Any

from h2supply import files
from h2supply.appraisal.stored import StoredCase
from h2supply.supply.results.foresight import StoredBuildOut
from h2supply.supply.results.formats import APPRAISAL_FILE
from h2supply.supply.results.result import Result


def settings_of_study(result: Result) -> dict[str, Any]:
    """Return the `business` and `uncertainty` settings of the study that a plan comes from.

    They are keyed by section. The result is empty for a plan that the workflow did not make.
    """
    if "market" not in result.settings:
        return {}
    folder = result.folder.resolve()
    if (path := folder.parent / APPRAISAL_FILE).is_file():
        sections: dict[str, Any] = files.read_json(path).get(folder.name, {})
        if terms := sections.get("uncertainty"):  # whose files are named from the study's folder
            terms["prices"] = [str(Path(folder.parents[2], name)) for name in terms["prices"]]
        if sections:
            return sections
    # A scenario that was copied alone, or a run of format 3, has them in its business case.
    for case in (StoredCase(place / StoredCase.NAME) for place in (folder, folder.parent)):
        if (case.folder / "business.json").is_file():
            return {"business": case.summary["settings"]}
    return {}


def settings_of_build_out(build_out: StoredBuildOut) -> dict[str, Any]:
    """Return the `business` settings of the study that a build-out with foresight comes from."""
    is_of_run = "market" in next(iter(build_out.results.values())).settings
    if is_of_run and (path := build_out.folder.resolve().parent / APPRAISAL_FILE).is_file():
        return dict(files.read_json(path).get(build_out.folder.name, {}))
    return {}
