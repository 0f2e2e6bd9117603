"""The jobs of a build-out with foresight: each part's, and the one that makes an answer of them."""

import json
from collections.abc import Mapping
from pathlib import Path

from h2supply import files, provenance
from h2supply.config.futures import WORKS, Futures, Key
from h2supply.config.settings import Settings
from h2supply.process import without_repeats, without_warnings
from h2supply.supply.data.choice import ChoiceProblem
from h2supply.supply.data.problem import Problem
from h2supply.supply.foresight.solve import Part, Planning
from h2supply.supply.foresight.study import Study
from h2supply.supply.results.foresight import write_build_out
from h2supply.supply.solution.plan import Plan
from h2supply.workflow.jobs.handover import write_result
from h2supply.workflow.jobs.question import read_question


class ForesightJob:
    """`inputs` has each step's files as `Jobs.inputs` names them, and any parts that are done."""

    def __init__(self, settings: str, inputs: Mapping[str, str], threads: int) -> None:
        self._futures, self._inputs = Futures.of_job(settings, threads), inputs
        self._stated = {(future, year): text for future, year, text, _ in json.loads(settings)[-1]}

    def solve(self, part: str, path: str) -> None:
        """Solve one part, and write its decisions. Only the last job warns of the inputs."""
        with without_warnings():
            study = Study.of(self._futures, self._asked)
        planning = Planning(study, self._futures.first.solver, self._parts().get(WORKS))
        found = planning.works if part == WORKS else planning.part(part)
        assert found
        files.write_json(found.to_json(), path, indent=None)

    def write(self, folder: Path) -> None:
        """Make one build-out of the parts, and write its files."""
        with without_repeats():
            parts, study = self._parts(), Study.of(self._futures, self._asked)
        found = Planning(study, self._futures.first.solver, parts.get(WORKS)).combined(parts)

        def write_step(key: Key, plan: Plan, place: Path) -> None:
            write_result(plan, str(place / "summary.json"), self._stated[key], self._of_step(key))

        write_build_out(found, folder, write_step, provenance.record({}, {}))

    def _parts(self) -> dict[str, Part]:
        paths = (Path(path) for role in ("parts", "works") for path in self._inputs.get(role, ()))
        return {path.stem: Part.of_json(files.read_json(path)) for path in paths}

    def _asked(self, key: Key, settings: Settings) -> Problem | ChoiceProblem:
        question = read_question(settings, self._of_step(key))
        return question.choice or question.problem

    def _of_step(self, key: Key) -> dict[str, str]:
        prefix = f"{self._futures.distinct.index(key)} "
        own = (name for name in self._inputs if name.startswith(prefix))
        return {name.removeprefix(prefix): self._inputs[name] for name in own}
