"""Parsing the command line. Each command imports what it needs only when it runs."""

import argparse
import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

from h2supply.workflow.job import job

_KINDS = """prices load wind solar hydro nuclear thermal other temperature wind_speed irradiance
exchange transfer_capacity profile sites stations demand candidates works sources areas lines
plants turbines population reservoirs inflow availability distances existing technology_data
grid_lines raster traffic futures pipes"""
_SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend"}


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options, rest = parser.parse_known_args(arguments)
    if options.command == "run":
        options.snakemake_arguments = rest
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    module = options.command.replace("-", "_")
    try:
        with job(), _inputs_on_stdout():
            status: int = import_module(f"h2supply.cli.{module}").run(options)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    return status


@contextmanager
def _inputs_on_stdout() -> Iterator[None]:
    """Print the summaries of what was read to stdout within the block.

    They are part of a command's output. Only warnings and errors go to stderr.
    """
    logger = logging.getLogger("h2supply.readers.summary")
    handler = logging.StreamHandler(sys.stdout)
    handler.setLevel(logging.INFO)
    logger.addHandler(handler)
    logger.propagate = False
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.propagate = True


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="h2supply",
        description="Where to make hydrogen, what it costs, and what it does to power prices.",
    )
    parser.add_argument("--version", action="version", version=version("h2supply"))
    commands = parser.add_subparsers(dest="command", required=True)

    run = commands.add_parser(
        "run",
        help="run the workflow in any folder",
        usage="h2supply run [--dir DIR] [snakemake arguments]",
        description="Run the workflow, by default its target `all` on every core. "
        "A config.yaml in the folder is used without being named.",
        allow_abbrev=False,
    )
    run.add_argument("--dir", type=Path, default=Path(), help="where to work (default: here)")

    init = commands.add_parser("init", help="make a folder for a study: an example, or a country")
    add = init.add_argument
    add("dir", type=Path, metavar="DIR")
    add("--project", action="store_true", help="an example of one site with its own power")
    add(
        "--country",
        metavar="C",
        **_SEVERAL,
        help="study these European countries, like DE or DK SE",
    )
    add(
        "--prices", metavar="F", type=Path, **_SEVERAL, help="their day-ahead prices, as downloaded"
    )

    inspect = commands.add_parser("inspect", help="say what is read from files, without solving")
    add = inspect.add_argument
    add("files", metavar="FILE", nargs="+", type=Path)
    add(
        "--as",
        dest="kind",
        metavar="KIND",
        choices=_KINDS.split(),
        help="what to read them as: %(choices)s (default: what each seems to be)",
    )
    add("--zone", metavar="Z", action="append", help="read only this zone; may be repeated")
    add("--config", metavar="F", action="append", help="a YAML file with settings under `reading`")

    _add_solve(commands.add_parser("solve", help="solve one supply chain on your own tables"))
    _add_evaluate(commands.add_parser("evaluate", help="try a plan on other years' prices"))
    _add_business(commands.add_parser("business", help="say whether a plan pays"))
    _add_uncertainty(commands.add_parser("uncertainty", help="say how sure a plan's cost is"))
    _add_alternatives(commands.add_parser("alternatives", help="find other plans nearly as good"))
    _add_stations(commands.add_parser("stations", help="site or check stations under AFIR"))

    why_not = commands.add_parser("why-not", help="say what another choice of sites would cost")
    why_not.add_argument("--plan", metavar="DIR", required=True, type=Path, help="a result")
    why_not.add_argument("--gap", type=float, help="of each new plan (default: the plan's own)")

    report = commands.add_parser("report", help="make one offline page for some results")
    report.add_argument(
        "dirs", metavar="DIR", nargs="+", type=Path, help="a result, or a whole run"
    )
    report.add_argument(
        "--out",
        metavar="F",
        type=Path,
        help="the page, or its folder (default: a single result's own folder, or else this one)",
    )
    return parser


def _add_solve(parser: argparse.ArgumentParser) -> None:
    file = partial(parser.add_argument, metavar="F")
    file("--sites", help="name, lat, lon, zone; not needed for on-site plants alone")
    file("--stations", help="name, lat, lon, zone, demand_kg_per_day")
    file("--demand", help="name, lat, lon, demand_kg_per_day; to choose stations in their place")
    file("--candidates", help="name, lat, lon, zone: where those stations could stand")
    file("--corridors", help="a layer of lines along which they must meet AFIR")
    file("--nodes", help="name, lat, lon of the cities that must each have one")
    file("--prices", required=True, **_SEVERAL, help="time, and EUR/MWh by zone")
    file("--profile", help="date, factor (default: the same demand every day)")
    file(
        "--distances",
        help="site, station, distance_km, and optionally driving_h; a pair left out has no link",
    )
    file("--roads", help="a layer of lines on which to measure the distances")
    file("--existing", help="plants that stand already: a plants.csv, or name, capacity_mw")
    file("--works", help="name, lat, lon, zone, demand_kg_per_day of steady users; may stand alone")
    file("--sources", help="name, lat, lon, zone, price_eur_per_kg of hydrogen that is for sale")
    file("--pipes", help="from, to, km of pipes that the works may share; or auto")
    add = parser.add_argument
    designs = ["centralised", "decentralised", "mixed"]
    add("--design", choices=designs, help="which plants may supply stations; needed with those")
    add(
        "--carrier",
        choices=["gas", "liquid", "lohc", "best"],
        help="how hydrogen leaves central plants; best lets each plant choose "
        "(default: as configured, gas)",
    )
    file("--futures", help="future, probability, year, and settings like demand.scale")
    add("--until", metavar="YEAR", type=int, help="plan a build-out with foresight, to this year")
    add("--extra-functionality", metavar="F:f", help="a function that adds constraints: mine.py:f")
    file("--write-model", help="also write the master problem, to a file that ends in .lp or .mps")
    _add_common(parser, "settings to change; repeat it to lay one over another", gap="0.001")


def _add_evaluate(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--plan", metavar="DIR", required=True, type=Path, help="a folder of results")
    add("--prices", metavar="F", required=True, **_SEVERAL, help="one or more years")
    add("--profile", metavar="F", help="date, factor (default: the plan's own, date for date)")
    add(
        "--availability",
        metavar="CONTRACT=F",
        action="append",
        help="a contract's shares in those years (default: the plan's own, hour for hour)",
    )
    add("--demand-scale", metavar="X", type=float, help="multiply all sales by it (default: 1)")
    add("--sites", metavar="F", help="the plan's candidate sites, for a result of format 1")
    _add_common(parser, "settings under `solver` and `reading`", gap="the plan's own")


def _add_business(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--plan", metavar="DIR", required=True, type=Path, help="a result, a pathway or a build-out"
    )
    add("--price", metavar="P", type=float, help="EUR per kg sold, without VAT")
    _add_common(parser, "settings under `business`")


def _add_uncertainty(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--plan", metavar="DIR", required=True, type=Path, help="a folder of results")
    add("--draws", metavar="N", type=int, help="how many (default: 200)")
    add("--price", metavar="P", type=float, help="EUR per kg sold, for an NPV in each draw")
    add("--cores", metavar="N", type=int, help="how many to use (default: all)")
    _add_common(parser, "settings under `uncertainty` and `business`", gap="the plan's own")


def _add_alternatives(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--plan", metavar="DIR", required=True, type=Path, help="a folder of results")
    add(
        "--slack", metavar="S", type=float, help="the share that each may cost more (default: 0.01)"
    )
    add("--count", metavar="N", type=int, help="how many to look for (default: 5)")
    add("--extra-functionality", metavar="F:f", help="the hook that the plan was made with, if any")
    _add_common(parser, "settings under `alternatives` and `solver`")


def _add_stations(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--corridors", metavar="F", required=True, help="a layer of lines")
    add("--candidates", metavar="F", **_SEVERAL, help="name, lat, lon; leave it out to only check")
    add("--nodes", metavar="F", help="name, lat, lon of the cities that must each have a station")
    add("--existing", metavar="F", help="name, lat, lon of the stations that are open")
    add("--spacing-km", metavar="KM", type=float, help="the longest gap (default: 200)")
    _add_common(parser, "settings under `demand.stations.afir`, `solver` and `reading`")


def _add_common(parser: argparse.ArgumentParser, settings: str, gap: str | None = None) -> None:
    add = parser.add_argument
    if gap:
        add("--gap", type=float, help=f"stop within this share of the optimum (default: {gap})")
    add("--config", metavar="F", action="append", help=f"a YAML file with {settings}")
    add("--out", metavar="DIR", required=True, type=Path, help="the folder for the results")
