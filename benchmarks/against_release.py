"""Time the release and this checkout in turn, and rewrite their table in docs/performance.md.

    python benchmarks/against_release.py [--case DIR] [--release DIR] [--only PART ...]

--case holds sites.csv, stations.csv, prices.csv and profile.csv for `h2supply solve`. Without it, a
case is made from the bundled inputs. --release is a copy of the release, which is otherwise
exported from git. Both sides run on the packages of this Python.
"""

import argparse
import compileall
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import yaml
from cases import Case, given_tables
from page import PAGE, Row, publish
from run import ROOT, measure

RELEASE = "667e4c6"
COLUMNS = ("Work", "Release, s", "Now, s", "Share", "At most", "Release, MB", "Now, MB")
SWEEPS = {count: f"A sweep of {count} scenarios" for count in (10, 100)}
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
    at_most: float
    command: Callable[[Side], list[object]]
    turns: int = 1  # of which the median counts


def works(case: Path, scratch: Path) -> dict[str, Work]:
    (storage := scratch / "storage.yaml").write_text("supply: {storage: {enabled: true}}")
    solve, snakemake = partial(Side.solve, tables=given_tables(case)), Side.snakemake
    realistic = "config/realistic-2030.yaml"
    return {
        "all": Work("`snakemake -j4 all`", 0.45, partial(snakemake, target="all"), turns=3),
        "paper": Work("`snakemake -j4 paper`", 0.45, partial(snakemake, target="paper")),
        "realistic": Work(
            f"`all` with `{realistic}`", 0.6, partial(snakemake, target="all", config=realistic)
        ),
        "solve": Work("`h2supply solve`, centralised gas", 0.6, solve, turns=9),
        "storage": Work(
            "The same with storage, to 0.5%",
            0.4,
            lambda side: [*solve(side), "--config", storage, "--gap", 0.005],
        ),
        "biomass": Work("`snakemake -j4 biomass`", 0.5, partial(snakemake, target="biomass")),
    }


def timed(command: list[object]) -> tuple[float, float]:
    """Seconds from an empty folder, and the peak MB of the largest process."""
    with TemporaryDirectory() as folder:
        seconds, mb, failed = measure(command, Path(folder))
        if failed:
            raise SystemExit(Path(folder, "output.txt").read_text())
    return seconds, mb


def compared(work: Work, release: Side, checkout: Side) -> Row:
    turns = [
        (*timed(work.command(release)), *timed(work.command(checkout))) for _ in range(work.turns)
    ]
    before_s, before_mb, now_s, now_mb = map(median, zip(*turns, strict=True))
    times = f"{before_s:.1f}", f"{now_s:.1f}", f"{now_s / before_s:.2f}"
    return _row(work.label, *times, work.at_most, f"{before_mb:.0f}", f"{now_mb:.0f}")


def sweeps(checkout: Side, scratch: Path) -> Iterator[Row]:
    """`all` with one scenario and its variants, which differ in the cost of capital."""
    first_s = None
    for count, label in SWEEPS.items():
        values = [round(0.041 + 0.04 * step / count, 5) for step in range(count - 1)]
        sweep = {"scenarios": "swept", "key": "finance.wacc", "values": values}
        swept = {"use": "flat", "supply.design": "mixed"}
        config = {
            "replace": ["scenarios"],
            "scenarios": {"swept": swept},
            "sweeps": {"wacc": sweep},
        }
        (file := scratch / "sweep.yaml").write_text(yaml.safe_dump(config))
        seconds, mb = timed(checkout.snakemake("all", file))
        growth = ("–", "–") if first_s is None else (f"{seconds / first_s:.1f} × that of 10", 11)
        each = f"{seconds:.1f} ({seconds / count:.2f} a scenario)"
        yield _row(label, "–", each, *growth, "–", f"{mb:.0f}")
        first_s = seconds


def record(row: Row, order: list[str]) -> None:
    """Print the row, and put it among those that the page has."""
    print(row, flush=True)
    _, marked, rest = PAGE.read_text("utf-8").partition("<!-- release -->\n")
    if not marked:
        print(f"Not written: {PAGE} has no <!-- release --> block.", file=sys.stderr)
        return
    lines = [line for line in rest.partition("<!-- end -->")[0].splitlines() if line[:1] == "|"]
    earlier = [_row(*line.strip("| ").split(" | ")) for line in lines[2:]]
    rows = {each["Work"]: each for each in [*earlier, row]}
    publish("release", [rows[label] for label in order if label in rows])


def exported(copy: Path | None, folder: Path) -> Side:
    """The release in a folder of our own, since compiling it writes there."""
    if copy:
        shutil.copytree(copy, folder, ignore=shutil.ignore_patterns(".*", "results", "logs"))
    else:
        archive = folder.with_suffix(".tar")
        if subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT).returncode:
            raise SystemExit(f"git cannot export {RELEASE}. Name a copy of it with --release.")
        shutil.unpack_archive(archive, folder, filter="data")
    return Side(folder)


def _row(*cells: object) -> Row:
    return dict(zip(COLUMNS, cells, strict=True))


def main(scratch: Path) -> None:
    parts = [*works(scratch, scratch), "sweeps"]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--case", type=Path, metavar="DIR")
    parser.add_argument("--release", type=Path, metavar="DIR")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    for folder, needed in ((options.case, "prices.csv"), (options.release, "Snakefile")):
        if folder and not (folder / needed).is_file():
            parser.error(f"{folder} has no {needed}.")
    if not options.case:
        Case.bundled().write(scratch)
    table = works(options.case or scratch, scratch)
    order = [*(work.label for work in table.values()), *SWEEPS.values()]
    release, checkout = exported(options.release, scratch / "release"), Side(ROOT)
    release.prepare()
    checkout.prepare()
    for part in options.only:
        if part == "sweeps":
            for row in sweeps(checkout, scratch):
                record(row, order)
        else:
            record(compared(table[part], release, checkout), order)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary).resolve())
