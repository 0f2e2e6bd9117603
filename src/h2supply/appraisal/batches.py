"""Running a study's batches on several cores. Those that are finished outlive the run.

The pool is loky's, since the standard library's would run the caller's script again in each worker.
"""

import hashlib
import os
import shutil
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from functools import cache
from importlib.metadata import version
from pathlib import Path
from threading import RLock
from typing import Any

from tqdm import tqdm

from h2supply import files
from h2supply.appraisal.business import fingerprint
from h2supply.appraisal.draws import Study
from h2supply.appraisal.findings import write_batch, write_findings
from h2supply.config.settings import Settings
from h2supply.errors import H2SupplyError
from h2supply.supply.results.result import Result

SECTIONS = {"uncertainty", "business", "solver", "reading"}
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
_IDLE_S = 5  # after which a worker ends, so that none outlives a caller that was killed


class _Bar(tqdm):
    """A progress bar without the thread and semaphore that tqdm leaves in the caller's process."""

    monitor_interval = 0
    _lock = RLock()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_study(study: Study, folder: Path, cores: int) -> None:
    """Run a study's draws, and write its files to `folder`.

    Batches that an earlier run of the same study left there are reused.
    """
    batches, settings = study.terms.batches, study.settings.model_dump_json(include=SECTIONS)
    known = [settings, fingerprint([study.result]), version("h2supply")]
    known += map(files.checksum, study.price_files.values())
    kept = folder / f"batches-{hashlib.sha256(''.join(known).encode()).hexdigest()[:12]}"
    kept.mkdir(parents=True, exist_ok=True)
    pending = [n for n in range(len(batches)) if not (kept / f"{n}.csv").is_file()]
    total, left = len(study.sample), sum(len(batches[n]) for n in pending)
    cores = min(cores, len(pending))
    with _Bar(total=total, initial=total - left, unit="draw", disable=None, leave=False) as bar:
        if cores > 1:
            with closing(_in_pool(study, kept, pending, cores)) as finished:
                for number in finished:
                    bar.update(len(batches[number]))
        else:
            for number in pending:
                _work(study, kept, number, bar.update)
    write_findings(study, [kept / f"{n}.csv" for n in range(len(batches))], folder)
    shutil.rmtree(kept)


def _work(study: Study, kept: Path, number: int, tell: Callable[[], Any] = lambda: None) -> None:
    """Compute and write one batch, and call `tell` after each of its draws."""

    def told(draws: range) -> Iterator[dict[str, Any]]:
        for row in study.draws(draws):
            tell()
            yield row

    write_batch(study, told(study.terms.batches[number]), kept / f"{number}.csv")


def _in_pool(
    study: Study, kept: Path, numbers: list[int], cores: int
) -> Generator[int, None, None]:
    """Yield the number of each batch as a worker finishes it."""
    from loky import ProcessPoolExecutor, as_completed

    settings = study.settings.model_dump_json(include=SECTIONS)
    pool = ProcessPoolExecutor(cores, timeout=_IDLE_S, env=_ONE_THREAD)
    try:
        jobs = {pool.submit(_in_worker, study.result.folder, settings, kept, n): n for n in numbers}
        for job in as_completed(jobs):
            if error := job.exception():
                raise H2SupplyError(
                    f"A batch of draws failed: {error}. The finished ones are kept in {kept}."
                ) from error
            yield jobs[job]
    finally:
        pool.shutdown(kill_workers=True)


def _in_worker(folder: Path, settings: str, kept: Path, number: int) -> None:
    _work(_study_of(folder, settings), kept, number)


@cache
def _study_of(folder: Path, settings: str) -> Study:
    """Return the study for a worker process.

    It is cached, so that a worker reads the plan once and keeps its linear programs from batch to
    batch.
    """
    return Study(Result(folder), Settings.of_job(settings))
