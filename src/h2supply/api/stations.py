"""Siting stations under the EU's spacing rule."""

from __future__ import annotations

import logging
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd

from h2supply import files, provenance
from h2supply.api.arguments import Configs, Table, require_writable, scratch, settings_from
from h2supply.errors import InputError, listing
from h2supply.inputs.outlines import study_outlines
from h2supply.inputs.region import Atlas
from h2supply.inputs.urban_nodes import urban_nodes
from h2supply.process import in_turn
from h2supply.readers.geodata.places import read_candidates
from h2supply.readers.geodata.roads import read_roads
from h2supply.readers.summary import counted
from h2supply.siting.afir import fewest, output
from h2supply.workflow.origins import bundled_origin

if TYPE_CHECKING:
    from matplotlib.figure import Figure

logger = logging.getLogger(__name__)

_FILES = (*output.FILE_NAMES, "map.png")
_USED = ("solver.", "reading.", "region.", "demand.stations.afir.")


@dataclass(frozen=True, eq=False, repr=False)
class StationPlan(fewest.Siting):
    """Stations sited under AFIR's rule of spacing, as `site_stations` returns them.

    Attributes
    ----------
    stations, nodes
        DataFrames of the stations with the reason for each, and of the urban nodes with their
        station.
    gaps
        A DataFrame of each stretch between stations, with its `length_km`.
    new, bound
        The number of new stations, and the least that any plan is proven to need.
    meets_rule
        Whether no gap is too long and every node has a station.
    """

    outlines: gpd.GeoDataFrame | None
    record: dict[str, Any]  # of the settings and the inputs

    def map(self) -> Figure:
        """Draw the stations, and the gaps between them."""
        from h2supply.report import style
        from h2supply.report.mapping import planning_maps

        figure = planning_maps.afir_map(output.findings(self), self.outlines)
        style.footnote(figure, self.record.get("note", ""))
        return figure

    def save(self, folder: files.PathLike) -> None:
        """Write the plan's tables, its gaps for a GIS, and map.png."""
        from h2supply.report import style

        require_writable(Path(folder), _FILES, [], "save", provenance.checksums(self.record))
        with files.staged(folder, last="summary.json") as staging:
            output.write_siting(self, staging, self.record)
            style.save(self.map(), staging / "map.png")

    def __repr__(self) -> str:
        existing, faults = len(self.places) - self.new, self.faults()
        proof = (
            "the fewest possible" if self.bound >= self.new else f"at least {self.bound} are needed"
        )
        counts = []
        if self.new or not existing:
            counts.append(f"{counted(self.new, 'new stations')} ({proof})")
        if existing:
            counts.append(counted(existing, "existing stations"))
        verdict = "The rule is not met:" if faults else "The rule is met."
        lines = [
            f"{' and '.join(counts)} on {self.corridors.km.sum():,.0f} km of corridor. {verdict}"
        ]
        lines += [f"  {fault}" for fault in faults] + [self.record.get("note", "")]
        return "\n".join(filter(None, lines))


@in_turn()
def site_stations(
    *,
    corridors: Table,
    candidates: Table = None,
    nodes: Table = None,
    existing: Table = None,
    spacing_km: float | None = None,
    config: Configs = None,
    out: files.PathLike | None = None,
    **settings: Any,
) -> StationPlan:
    """Find the fewest new stations that meet AFIR's rule of spacing.

    Parameters
    ----------
    corridors
        A layer of the roads along which the rule holds.
    candidates
        The places at which a station may be built. Without them, the existing stations are only
        checked.
    nodes
        The urban nodes, each of which needs a station.
    existing
        The stations that stand already.
    spacing_km
        The longest way that is allowed between two stations, in km.
    config
        One or more YAML files of settings, which are laid over the defaults in order.
    out
        A folder for the tables and the map.
    **settings
        Sections of a configuration, which win over the files.
    """
    used, stated = settings_from(config, settings, {"demand.stations.afir.spacing_km": spacing_km})
    if unused := [key for key in stated if not key.startswith(_USED)]:
        logger.warning("%s: not used in siting stations.", listing(unused))
    if candidates is None and existing is None:
        raise InputError("Give candidates to choose stations from, or existing stations to check.")
    rule, atlas = used.demand.stations.afir, Atlas(used)
    with scratch() as tables:
        given = {
            "corridors": tables.file("corridors", corridors),
            "candidates": candidates,
            "nodes": tables.file("nodes", nodes),
            "existing": existing,
        }
        inputs = {role: tables.files(role, table) for role, table in given.items()}
        if out is not None:
            paths = [path for paths in inputs.values() for path in paths]
            require_writable(Path(out), _FILES, paths, "out")
        attributes = dict.fromkeys(["length", "ferry", "name"])
        source = inputs["corridors"][0]
        layer = read_roads(source, used.reading, attributes, are_corridors=True)
        places = {
            role: read_candidates(inputs[role], None, used.reading) if inputs[role] else None
            for role in ("candidates", "existing")
        }
        cities = urban_nodes(inputs["nodes"][0], atlas, cut=False) if inputs["nodes"] else None
        found = fewest.site_stations(
            layer, places["candidates"], cities, places["existing"], rule, used.solver, source
        )
        record = provenance.record({"afir": rule.model_dump()}, inputs)
        if origin := bundled_origin(Path(source)):
            record["note"] = "The corridors are bundled ({}): {}.".format(*origin)
    along = pd.DataFrame(found.corridors.lon_lat, columns=["lon", "lat"])
    plan = StationPlan(
        **{each.name: getattr(found, each.name) for each in fields(found)},
        outlines=study_outlines(used, along),
        record=record,
    )
    if out is not None:
        plan.save(out)
    return plan
