"""Time a release and this checkout in turn.

    python benchmarks/against_release.py [--commit C] [--case DIR] [--only PART ...]

--case holds sites.csv, stations.csv, prices.csv and profile.csv for `h2supply solve`. Without it, a
case is made from the bundled inputs. Both sides run on the packages of this Python.
"""

import argparse
import compileall
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from cases import Case, given_tables
from run import ROOT, measure

RELEASE = "ff18039"
MAIN = "import sys; from h2supply.cli.main import main; sys.exit(main())"


@dataclass(frozen=True)
class Side:
    """A source tree, which runs its own library whatever is installed."""

    root: Path

    def python(self, *arguments: object) -> list[object]:
        return ["env", f"PYTHONPATH={self.root / 'src'}", sys.executable, *arguments]

    def prepare(self) -> None:
        """Compile it as an installation would, and have the packages read from disk once."""
        if not compileall.compile_dir(self.root / "src", quiet=1):
            raise SystemExit(f"{self.root}: the library cannot be compiled.")
        probe = "import h2supply.report.style, pypsa, snakemake.cli; print(h2supply.__file__)"
        found = subprocess.check_output(list(map(str, self.python("-c", probe))), text=True)
        if not Path(found.strip()).is_relative_to(self.root):
            raise SystemExit(f"{self.root} would run the library in {found}")

    def snakemake(self, target: str, config: str | Path | None = None) -> list[object]:
        given = ["--configfile", self.root / config] if config else []
        return self.python("-m", "snakemake", "-s", self.root / "Snakefile", "-j4", target, *given)

    def solve(self, tables: list[str], *options: object) -> list[object]:
        design = ("--design", "centralised", "--carrier", "gas", "--out", "out")
        return self.python("-c", MAIN, "solve", *tables, *design, *options)


@dataclass(frozen=True)
class Work:
    label: str
    command: Callable[[Side], list[object]]
    turns: int = 1  # of which the median counts


def works(case: Path, scratch: Path) -> dict[str, Work]:
    (storage := scratch / "storage.yaml").write_text("supply: {storage: {enabled: true}}")
    solve, snakemake = partial(Side.solve, tables=given_tables(case)), Side.snakemake
    realistic = "config/realistic-2030.yaml"
    return {
        "all": Work("`snakemake -j4 all`", partial(snakemake, target="all"), turns=3),
        "paper": Work("`snakemake -j4 paper`", partial(snakemake, target="paper")),
        "realistic": Work(
            f"`all` with `{realistic}`", partial(snakemake, target="all", config=realistic)
        ),
        "solve": Work("`h2supply solve`, centralised gas", solve, turns=9),
        "storage": Work(
            "The same with storage, to 0.5%",
            lambda side: [*solve(side), "--config", storage, "--gap", 0.005],
        ),
        "biomass": Work("`snakemake -j4 biomass`", partial(snakemake, target="biomass")),
    }


def timed(command: list[object]) -> tuple[float, float]:
    """Seconds from an empty folder, and the peak MB of the largest process."""
    with TemporaryDirectory() as folder:
        seconds, mb, failed = measure(command, Path(folder))
        if failed:
            raise SystemExit(Path(folder, "output.txt").read_text())
    return seconds, mb


def compared(work: Work, release: Side, checkout: Side) -> str:
    turns = [
        (*timed(work.command(release)), *timed(work.command(checkout))) for _ in range(work.turns)
    ]
    before_s, before_mb, now_s, now_mb = map(median, zip(*turns, strict=True))
    return (
        f"{work.label}: {before_s:.1f} s and {before_mb:.0f} MB, now {now_s:.1f} s and "
        f"{now_mb:.0f} MB, which is {now_s / before_s:.2f} of the time"
    )


def exported(commit: str, folder: Path) -> Side:
    archive = folder.with_suffix(".tar")
    if subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT).returncode:
        raise SystemExit(f"git cannot export {commit}.")
    shutil.unpack_archive(archive, folder, filter="data")
    return Side(folder)


def main(scratch: Path) -> None:
    parts = list(works(scratch, scratch))
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--case", type=Path, metavar="DIR")
    parser.add_argument("--commit", default=RELEASE)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    if options.case and not (options.case / "prices.csv").is_file():
        parser.error(f"{options.case} has no prices.csv.")
    if not options.case:
        Case.bundled().write(scratch)
    table = works(options.case or scratch, scratch)
    release, checkout = exported(options.commit, scratch / "release"), Side(ROOT)
    release.prepare()
    checkout.prepare()
    for part in options.only:
        print(compared(table[part], release, checkout), flush=True)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary).resolve())
