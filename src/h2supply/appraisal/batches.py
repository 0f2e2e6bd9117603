"""Running a study's batches on several cores. Those that are finished outlive the run.

Each worker is this module, run as a program, so nothing is asked of the caller's own.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryFile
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


class _Bar(tqdm):
    """Without the thread and the semaphore that tqdm would leave in the caller's process."""

    monitor_interval = 0
    _lock = RLock()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_study(study: Study, folder: Path, cores: int) -> None:
    """Write its files there. Batches that an earlier run of the same study left are used."""
    batches, settings = study.terms.batches, study.settings.model_dump_json(include=SECTIONS)
    known = [settings, fingerprint([study.result]), version("h2supply")]
    known += map(files.checksum, study.price_files.values())
    kept = folder / f"batches-{hashlib.sha256(''.join(known).encode()).hexdigest()[:12]}"
    files.write_text(settings, kept / "settings.json")
    pending = [n for n in range(len(batches)) if not (kept / f"{n}.csv").is_file()]
    total, left = len(study.sample), sum(len(batches[n]) for n in pending)
    shares = [share for at in range(cores) if (share := pending[at::cores])]
    with _Bar(total=total, initial=total - left, unit="draw", disable=None, leave=False) as bar:
        if len(shares) > 1:
            _in_workers(study.result, kept, shares, bar.update)
        else:
            _work(study, kept, pending, bar.update)
    write_findings(study, [kept / f"{n}.csv" for n in range(len(batches))], folder)
    shutil.rmtree(kept)


def _work(study: Study, kept: Path, numbers: Sequence[int], tell: Callable[[], Any]) -> None:
    def told(draws: range) -> Iterator[dict[str, Any]]:
        for row in study.draws(draws):
            tell()
            yield row

    for number in numbers:
        write_batch(study, told(study.terms.batches[number]), kept / f"{number}.csv")


def _in_workers(
    result: Result, kept: Path, shares: list[list[int]], tell: Callable[[], Any]
) -> None:
    """A worker prints a line for each draw, so it ends soon after a caller that has been killed."""
    paths = [str(Path(__file__).parents[2]), os.getenv("PYTHONPATH")]
    environment = os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
    command = [sys.executable, "-P", "-m", __name__, str(result.folder), str(kept)]

    def follow(worker: subprocess.Popen[bytes]) -> int:
        for _ in worker.stdout or ():
            tell()
        return worker.wait()

    with TemporaryFile() as errors, ThreadPoolExecutor(len(shares)) as threads:
        streams: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": errors, "env": environment}
        workers = [subprocess.Popen([*command, *map(str, share)], **streams) for share in shares]
        try:
            failed = any(list(threads.map(follow, workers)))
        finally:
            for worker in workers:
                with worker:
                    worker.kill()
        if failed:
            errors.seek(0)
            cause = (
                errors.read().decode(errors="replace").strip().rpartition("\n")[2]
                or "it was killed"
            )
            raise H2SupplyError(
                f"A batch of draws failed: {cause}. The finished ones are kept in {kept}."
            )


if __name__ == "__main__":
    plan, place, *wanted = sys.argv[1:]
    own = Settings.of_job(Path(place, "settings.json").read_text(encoding="utf-8"))
    _work(
        Study(Result(Path(plan)), own),
        Path(place),
        list(map(int, wanted)),
        lambda: print(flush=True),
    )
