"""What every map stands on: outlines in an equal-area projection, and a scale bar."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke
from pyproj import Transformer

from h2supply import geo
from h2supply.report import style
from h2supply.report.mapping import surroundings

_NAME_IN = 0.6  # the width of ten letters


class Basemap:
    """The base of a map, which projects places and draws the ground under them.

    Without outlines, its frame fits the places.
    """

    def __init__(
        self, outlines: gpd.GeoDataFrame | None, places: pd.DataFrame | None = None
    ) -> None:
        layers = [] if outlines is None else [outlines.geometry.to_crs(geo.WGS84)]
        layers += [] if places is None else [geo.points(places[["lat", "lon"]]).geometry]
        everything = pd.concat(layers)
        self.crs = geo.local_crs(everything)
        self._transformer = Transformer.from_crs(geo.WGS84, self.crs, always_xy=True)
        self.outlines = None if outlines is None else outlines.to_crs(self.crs)
        west, south, east, north = everything.to_crs(self.crs).total_bounds
        margin = max(0.03 * max(east - west, north - south), 5_000)
        self.bounds = (west - margin, south - margin, east + margin, north + margin)

    @property
    def aspect(self) -> float:
        """The ratio of the map's height to its width."""
        west, south, east, north = self.bounds
        return float((north - south) / (east - west))

    def project(self, places: pd.DataFrame) -> np.ndarray:
        """Return the projected x and y of each row of `lat` and `lon`, in metres."""
        lon, lat = (places[name].to_numpy(float).tolist() for name in ("lon", "lat"))
        return np.column_stack(self._transformer.transform(lon, lat))

    def ground(self, beyond: float = 0) -> gpd.GeoSeries:
        """Return the land in the frame, and around it by the share `beyond` of its longer side."""
        return surroundings.ground(self._degrees(beyond)).to_crs(self.crs)

    def towns(self) -> pd.DataFrame:
        """Return `x`, `y` and the `room` for its name, for each large town in the frame.

        In ranking them, the region's own towns count as five times as large.
        """
        towns = surroundings.towns(self._degrees(0))
        towns[["x", "y"]] = self.project(towns)
        west, south, east, north = self.bounds
        towns = towns[towns["x"].between(west, east) & towns["y"].between(south, north)]
        if self.outlines is not None:
            own = self.outlines.buffer(3_000, 2).union_all()
            rank = towns["population"] * (1 + 4 * shapely.contains_xy(own, towns["x"], towns["y"]))
            towns = towns.iloc[np.argsort(-rank.to_numpy(), kind="stable")]
        return towns.assign(room=surroundings.room(towns))

    def _degrees(self, beyond: float) -> surroundings.Box:
        west, south, east, north = self.bounds
        more = beyond * max(east - west, north - south)
        frame = west - more, south - more, east + more, north + more
        box = self._transformer.transform_bounds(*frame, direction="INVERSE")
        is_sound = np.isfinite(box).all() and box[0] < box[2]
        return box if is_sound else (-180, -85, 180, 85)

    def draw_surroundings(self, axes: Axes, names: bool = True) -> None:
        """Draw the sea, the neighbouring land and the towns, on a map that has been drawn."""
        west, south, east, north = self.bounds
        axes.fill([west, east, east, west], [south] * 2 + [north] * 2, color=style.SEA, zorder=-2)
        if len(land := self.ground()):
            fill = style.LAND if self.outlines is None else style.ABROAD
            land.plot(ax=axes, color=fill, edgecolor="white", linewidth=0.5, zorder=-1)
        axes.set(xlim=(west, east), ylim=(south, north), aspect="equal")
        figure = axes.get_figure(root=True)
        assert figure
        inches = min(figure.get_figheight() / self.aspect, figure.get_figwidth() / len(figure.axes))
        name_m = _NAME_IN * (east - west) / inches
        towns = self.towns().query("room > @name_m and y < @north - @name_m / 4").head(24 * names)
        axes.plot(towns["x"], towns["y"], ".", color="#555555", markersize=2, zorder=1.5)
        for name, town in towns.iterrows():
            leftward = town["x"] > east - name_m
            axes.annotate(
                str(name),
                (town["x"], town["y"]),
                xytext=(-4 if leftward else 4, 3),
                textcoords="offset points",
                ha="right" if leftward else "left",
                fontsize=6.5,
                color="#333333",
                path_effects=[withStroke(linewidth=1.5, foreground="white")],
                in_layout=False,
            )

    def draw(self, axes: Axes, fill: str | list[str] = style.LAND, labels: bool = True) -> None:
        if self.outlines is not None:
            self.outlines.plot(ax=axes, color=fill, edgecolor=style.BORDER, linewidth=0.4)
        west, south, east, north = self.bounds
        axes.set(xlim=(west, east), ylim=(south, north), aspect="equal")
        axes.set_axis_off()
        self._scale_bar(axes)
        if labels:
            self._label_outlines(axes)

    def connect(self, axes: Axes, starts: pd.DataFrame, ends: pd.DataFrame, **look: Any) -> None:
        """Draw a straight line from each start to the end in the same row."""
        segments = np.stack([self.project(starts), self.project(ends)], axis=1)
        axes.add_collection(LineCollection(list(segments), **look))

    def project_lines(self, courses: list[Any]) -> list[np.ndarray]:
        """Return the projected rows of x and y for each line through points of `lon, lat`."""
        if not courses:
            return []
        points = self.project(pd.DataFrame(np.vstack(courses), columns=["lon", "lat"]))
        return np.split(points, np.cumsum([len(course) for course in courses])[:-1])

    def follow(self, axes: Axes, courses: list[Any], **look: Any) -> None:
        """Draw lines, each of which is given as points of `lon, lat`."""
        if courses:
            axes.add_collection(LineCollection(self.project_lines(courses), **look))

    def _label_outlines(self, axes: Axes) -> None:
        """Write each outline's name to its left, or inside it if a neighbour is there.

        To the left of an outline, a name hides nothing.
        """
        if self.outlines is None or len(self.outlines) == 1:
            return
        halo = [withStroke(linewidth=2, foreground="white")]
        whole = self.outlines.union_all()
        for name, outline in self.outlines.geometry.items():
            inside = outline.representative_point()
            band = 0.025 * (self.bounds[3] - self.bounds[1])
            strip = (self.bounds[0], inside.y - band, self.bounds[2], inside.y + band)
            edge, land = (shapely.clip_by_rect(s, *strip).bounds[0] for s in (outline, whole))
            beside = edge <= land + band
            axes.annotate(
                str(name),
                (min(edge, land) if beside else inside.x, inside.y),
                xytext=(-9 * beside, 0),
                textcoords="offset points",
                ha="right" if beside else "center",
                va="center",
                fontsize=8,
                color="#555555",
                path_effects=halo,
                annotation_clip=False,
            )

    def _scale_bar(self, axes: Axes) -> None:
        west, south, east, _ = self.bounds
        room_km = (east - west) / 3_000
        km = max(n * 10**power for n in (1, 2, 5) for power in range(5) if n * 10**power <= room_km)
        axes.plot([east - 1000 * km, east], [south] * 2, color=style.INK, lw=1.5, clip_on=False)
        axes.annotate(
            f"{km} km",
            (east - 500 * km, south),
            xytext=(0, 3),
            textcoords="offset points",
            ha="center",
            fontsize=8,
            annotation_clip=False,
        )
