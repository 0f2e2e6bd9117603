"""Measure time and peak memory, and rewrite the tables of docs/performance.md.

    python benchmarks/run.py [--case DIR] [--large DIR] [--only PART ...] [--keep DIR]

DIR holds sites.csv, stations.csv, prices.csv and profile.csv for a whole year. Without it, a case
is made from the bundled inputs, with invented prices. --large names a second such folder, which
needs no profile, to plan to 1%.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import yaml
from cases import Case, given_tables
from page import Row, publish

from h2supply.supply.results.result import Result

ROOT = Path(__file__).resolve().parents[1]
HOURLY_LIMIT_S = 600
# Sites, stations and days.
SIZES = [
    (5, 5, 7),
    (10, 10, 14),
    (20, 15, 14),
    (20, 20, 30),
    (30, 25, 30),
    (40, 30, 60),
    (60, 40, 90),
    (110, 55, 180),
]


def measure(command: list[object], folder: Path) -> tuple[float, float, int]:
    """Seconds, peak MB and exit status of a whole process."""
    started = time.perf_counter()
    with (folder / "output.txt").open("w") as output:
        process = subprocess.Popen(
            list(map(str, command)), cwd=folder, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(process.pid, 0)
    return time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e6, status


def solve(case: Case | Path, folder: Path, design: str, gap: float, config: str = "") -> Row:
    (folder / "config.yaml").write_text(config)
    options = ["--design", *design.split(), "--gap", gap, "--config", "config.yaml", "--out", "out"]
    h2supply = Path(sys.executable).with_name("h2supply")
    tables = case.write(folder) if isinstance(case, Case) else given_tables(case)
    seconds, mb, failed = measure([h2supply, "solve", *tables, *options], folder)
    if failed:
        raise SystemExit((folder / "output.txt").read_text())
    summary = Result(folder / "out").summary
    return {
        "Gap asked": f"{gap:.1%}",
        "Gap proven": f"{summary['gap']:.3%}",
        "EUR/kg": f"{summary['cost_eur_per_kg']:.5f}",
        "Seconds": f"{seconds:.1f}",
        "Peak MB": f"{mb:.0f}",
    }


def designs(case: Case, folder: Path) -> Iterator[Row]:
    for design in ("centralised", "centralised --carrier liquid", "decentralised", "mixed"):
        yield {"Case": f"`{design}`"} | solve(case, folder, design, 0.001)
    yield {"Case": "Stations of unequal demand"} | solve(
        case.unequal(), folder, "centralised", 0.005
    )
    for label, config, gap in (
        ("Minimum output", "supply.minimum_output: true", 0.001),
        ("Storage, gas", "supply.storage.enabled: true", 0.005),
        ("Storage, liquid", "supply.storage.enabled: true", 0.005),
    ):
        design = "centralised --carrier liquid" if "liquid" in label else "centralised"
        yield {"Case": label} | solve(case, folder, design, gap, config)


def planning(case: Case, folder: Path, large: Path | None = None) -> Iterator[Row]:
    for label, tables, design, gap, more in (
        ("`mixed`", case, "mixed", 0.001, ""),
        ("`centralised --carrier liquid`", case, "centralised --carrier liquid", 0.001, ""),
        ("Stations of unequal demand", case.unequal(), "mixed", 0.005, ""),
        ("Storage", case, "mixed", 0.001, "supply.storage.enabled: true"),
        *([("The large case", large, "mixed", 0.01, "")] if large else []),
    ):
        yield {"Case": label} | solve(tables, folder, design, gap, f"use: planning\n{more}")


def scale(case: Case, folder: Path) -> Iterator[Row]:
    for label, larger, gap in (
        ("", case.resized(len(case.sites), 1090), 0.005),
        ("", case.resized(1000, 1000), 0.01),
        (" of unequal demand", case.resized(1000, 1000).unequal(), 0.01),
    ):
        name = f"{len(larger.sites):,} sites, {len(larger.stations):,} stations{label}"
        yield {"Case": name} | solve(larger, folder, "centralised", gap)


def formulations(case: Case, folder: Path) -> Iterator[Row]:
    for sites, stations, days in SIZES:
        case.resized(sites, stations, days).write(folder)
        row: Row = {"Sites × stations × days": f"{sites} × {stations} × {days}"}
        seconds = {}
        for name in ("decomposed", "hourly"):
            script = Path(__file__).with_name("formulation.py")
            _, mb, _ = measure([sys.executable, script, name, HOURLY_LIMIT_S], folder)
            took, cost, status = (folder / "output.txt").read_text().splitlines()[-1].split(";")
            seconds[name] = float(took)
            row |= {f"{name.title()}, s": f"{float(took):.2f}", f"{name.title()}, MB": f"{mb:.0f}"}
            row[f"{name.title()}, EUR/kg"] = cost if status == "optimal" else f"{cost} ({status})"
        finished = status == "optimal"
        ratio = seconds["hourly"] / seconds["decomposed"]
        yield row | {"Times faster": f"{ratio:.0f}" if finished else f"over {ratio:.0f}"}
        if not finished:
            return


def workflow(folder: Path, *arguments: object) -> tuple[float, pd.DataFrame]:
    """Seconds from scratch, and each job's own account of its time and memory."""
    snakemake = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-j4"]
    seconds, _, failed = measure([*snakemake, *arguments], folder)
    if failed:
        raise SystemExit((folder / "output.txt").read_text())
    jobs = [
        (log.parent.name, *map(float, found.groups()))
        for log in folder.glob("logs/**/*.log")
        if (found := re.search(r"Finished in (\S+) s, with a peak of (\S+) MB", log.read_text()))
    ]
    return seconds, pd.DataFrame(jobs, columns=["rule", "seconds", "mb"])


def rules(_: Case, folder: Path) -> Iterator[Row]:
    seconds, jobs = workflow(folder, "all")
    groups = sorted(jobs.groupby("rule"), key=lambda group: -group[1]["seconds"].sum())
    for rule, group in groups:
        total, mb = group["seconds"].sum(), group["mb"].max()
        yield {
            "Rule": f"`{rule}`",
            "Jobs": len(group),
            "Seconds": f"{total:.0f}",
            "Peak MB": f"{mb:.0f}",
        }
    mb = jobs["mb"].max()
    yield {
        "Rule": "**Start to end**",
        "Jobs": len(jobs),
        "Seconds": f"**{seconds:.0f}**",
        "Peak MB": f"{mb:.0f}",
    }


def targets(_: Case, folder: Path) -> Iterator[Row]:
    shipped = [
        f"all --configfile config/{name}.yaml"
        for name in ("planning", "feedback", "storage", "realistic-2030")
    ]
    for number, arguments in enumerate(["paper", *shipped]):
        (scratch := folder / str(number)).mkdir()
        seconds, jobs = workflow(scratch, *(ROOT / w if "/" in w else w for w in arguments.split()))
        yield {
            "`snakemake -j4`": f"`{arguments}`",
            "Jobs": len(jobs),
            "Seconds": f"{seconds:.0f}",
            "Longest job, s": f"{jobs['seconds'].max():.0f}",
            "Peak MB": f"{jobs['mb'].max():.0f}",
        }


def sweeps(_: Case, folder: Path) -> Iterator[Row]:
    """`all` with one scenario and its variants, which differ in the cost of capital."""
    for count in (10, 100):
        values = [round(0.041 + 0.04 * step / count, 5) for step in range(count - 1)]
        config = {
            "replace": ["scenarios"],
            "scenarios": {"swept": {"use": "flat", "supply.design": "mixed"}},
            "sweeps": {"wacc": {"scenarios": "swept", "key": "finance.wacc", "values": values}},
        }
        (scratch := folder / str(count)).mkdir()
        (file := scratch / "sweep.yaml").write_text(yaml.safe_dump(config))
        seconds, jobs = workflow(scratch, "all", "--configfile", file)
        yield {
            "Scenarios": count,
            "Seconds": f"{seconds:.0f}",
            "Seconds a scenario": f"{seconds / count:.2f}",
            "Peak MB": f"{jobs['mb'].max():.0f}",
        }


PARTS = {
    part.__name__: part for part in (designs, planning, scale, formulations, rules, targets, sweeps)
}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--case", type=Path, metavar="DIR")
    parser.add_argument("--large", type=Path, metavar="DIR")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the runs' files here")
    options = parser.parse_args()
    case = Case.read(options.case) if options.case else Case.bundled()
    PARTS["planning"] = partial(planning, large=options.large)
    for part in options.only:
        with TemporaryDirectory() as scratch:
            (folder := Path(options.keep or scratch, part).resolve()).mkdir(parents=True)
            rows = []
            for row in PARTS[part](case, folder):
                print(row, flush=True)
                rows.append(row)
            publish(part, rows)
