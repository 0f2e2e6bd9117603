"""Shared pipes on a map: as wide as their diameter, with an arrow for the flow."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes

from h2supply.report import style
from h2supply.report.mapping.basemap import Basemap
from h2supply.supply.results.result import Result

_NEW, _REPURPOSED = "#0B3C8C", style.GREEN


def draw_pipes(axes: Axes, basemap: Basemap, result: Result) -> None:
    features = result.features_of("pipe")
    courses = basemap.project_lines([each["geometry"]["coordinates"] for each in features])
    for feature, course in zip(features, courses, strict=True):
        pipe = feature["properties"]
        look = _look(pipe["diameter_mm"], pipe["cost_share"] >= 1)
        axes.plot(*course.T, **look)
        line = shapely.LineString(course)
        before, middle, after = (line.interpolate(at, normalized=True) for at in (0.45, 0.5, 0.55))
        east, north = after.x - before.x, after.y - before.y
        arrow = (3, 0, np.degrees(np.arctan2(north, east)) - 90)
        size = 5 + look["linewidth"]
        axes.plot(middle.x, middle.y, **look, marker=arrow, markersize=size, markeredgewidth=0)


def pipes_legend(results: Sequence[Result]) -> dict[str, style.Look]:
    pipes = pd.concat(result.pipes for result in results)
    kinds = sorted({*zip(pipes["cost_share"] >= 1, pipes["diameter_mm"], strict=True)})
    return {
        f"{'New' if is_new else 'Repurposed'} pipe,\n{mm} mm": _look(mm, is_new)
        for is_new, mm in kinds
    }


def _look(diameter_mm: float, is_new: bool) -> style.Look:
    colour = _NEW if is_new else _REPURPOSED
    return {"color": colour, "linewidth": 0.035 * diameter_mm**0.77, "zorder": 1.95}
