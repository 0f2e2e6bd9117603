"""`h2supply inspect`: say what is read from each file, without solving."""

import logging
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from h2supply.config.load import load_settings
from h2supply.config.reading import Reading
from h2supply.config.settings import Settings
from h2supply.errors import InputError
from h2supply.inputs.region import zones_anywhere
from h2supply.process import without_warnings
from h2supply.readers.chain.existing import read_existing
from h2supply.readers.chain.futures import read_futures
from h2supply.readers.chain.links import read_distances
from h2supply.readers.chain.pipes import read_pipes
from h2supply.readers.chain.technology_data import read_electrolyser
from h2supply.readers.geodata import grid, places, plants, rasters, roads, shapes
from h2supply.readers.geodata.population import read_population
from h2supply.readers.geodata.traffic import read_traffic
from h2supply.readers.kinds import kind_of
from h2supply.readers.summary import tell
from h2supply.readers.timeseries import series, weekly

log = logging.getLogger(__name__)


def run(options: Namespace) -> int:
    settings = load_settings(*(options.config or []))
    status = 0
    for path in options.files:
        try:
            _read(path, options.kind or _kind(path, settings), options.zone, settings)
        except InputError as error:
            log.error("%s", error)
            status = 1
    if status and not options.kind:
        log.info("If a file was taken for the wrong kind of input, name its kind with --as.")
    return status


def _kind(path: Path, settings: Settings) -> str:
    with without_warnings():  # The reading that follows gives the same.
        return kind_of(path, settings.reading)


def _costs(path: Path, reading: Reading) -> None:
    values = read_electrolyser(path, reading).items()
    tell([path], "electrolyser", ", ".join(f"{name} {value:.4g}" for name, value in values))


def _candidates(path: Path, settings: Settings) -> None:
    """Read a file of station candidates.

    A table that limits the stations' sizes is read as for `solve`, which needs names and zones.
    """
    if path.suffix.lower() not in (".yaml", ".yml") and _kind(path, settings) == "candidates":
        places.read_open_candidates(path, zones_anywhere(settings), settings.reading)
    else:
        places.read_candidates(path, None, settings.reading)


def _read(path: Path, kind: str, zones: list[str] | None, settings: Settings) -> None:
    reading, country = settings.reading, settings.region.country
    readers: dict[str, Callable[[], object]] = {
        "sites": lambda: places.read_sites(
            path, zones_anywhere(settings), reading, country=country
        ),
        "stations": lambda: places.read_stations(path, zones_anywhere(settings), reading),
        "demand": lambda: places.read_demand(path, reading, zones_anywhere(settings)),
        "works": lambda: places.read_works(path, zones_anywhere(settings), reading),
        "sources": lambda: places.read_sources(path, zones_anywhere(settings), reading),
        "candidates": lambda: _candidates(path, settings),
        "profile": lambda: series.read_profile(path, reading),
        "areas": lambda: shapes.read_shapes(path, reading),
        "lines": lambda: roads.read_roads(path, reading),
        "traffic": lambda: read_traffic(path, reading),
        "raster": lambda: rasters.survey_raster(path),
        "grid_lines": lambda: grid.read_grid_lines(path, reading),
        "distances": lambda: read_distances(path, reading),
        "pipes": lambda: read_pipes(path, reading),
        "futures": lambda: read_futures(path, reading),
        "existing": lambda: read_existing(path, reading),
        "technology_data": lambda: _costs(path, reading),
        "plants": lambda: plants.read_plants(path, reading),
        "turbines": lambda: plants.read_turbines(path, reading),
        "population": lambda: read_population(path, reading),
        "reservoirs": lambda: weekly.read_reservoirs(path, reading),
        "inflow": lambda: weekly.read_inflow(path, reading),
    }
    if kind in readers:
        readers[kind]()
    else:
        quantity = {"series": None, "prices": "price"}.get(kind, kind)
        series.survey(path, quantity, reading, zones)
