"""A layer of lines as a graph: joined where lines meet or nearly do, and cut where places join."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from h2supply import geo
from h2supply.errors import InputError
from h2supply.roads.graph import numbered
from h2supply.roads.land import water_km
from h2supply.roads.segments import Feet, Segments

# The end of a line this near to another line was meant to touch it.
SNAP_M = 50.0
# A ferry's berth may lie this far from the nearest road in the layer.
_BERTH_M = 10_000.0
# Lines are cut this short, so that projecting them does not bend them off their junctions.
_STEP_DEGREES = 0.02
_LINES_PER_GAP = 3
_FIRST_REACH_M = 6.0
_TIPS_AT_A_TIME = 20_000
_SHORES_TRIED = 200
GAP = -1


class RoadMap:
    """A layer of roads as a graph, with a node where each place joins it.

    `layer` may have the columns `length_km`, `ferry`, and `apart` for bridges and tunnels. Places
    are rows of `lon, lat`, and join roads only, never ferries.

    An edge has its two nodes in `edges`, its `km`, and its `feature`: a position in the layer, or
    GAP. A place has the node where it joins in `feet`, and the straight way there in `access_km`,
    which is infinite if every road lies beyond more than `max_water_km` of water.
    """

    def __init__(
        self,
        layer: gpd.GeoDataFrame,
        places: np.ndarray,
        max_gap_km: float = 0,
        max_water_km: float | None = None,
        step: float = _STEP_DEGREES,
    ) -> None:
        lines, features = self._projected(layer, step)
        segments = Segments.of(lines)
        by_ferry, apart = layer.reindex(columns=["ferry", "apart"]).eq(True).to_numpy()[features].T
        roads, ferries = segments[~by_ferry[segments.line]], segments[by_ferry[segments.line]]
        if not len(roads.line):
            raise InputError("The road layer holds no line but ferries.")

        loose, gap_feet = _gaps(roads, ferries, apart, max(1000 * max_gap_km, SNAP_M))
        berths, berth_feet = _berths(roads, ferries)
        place_feet, self.access_km = self._attached(roads, places, max_water_km)
        roads = roads.cut(roads.crossings(apart), gap_feet, berth_feet, place_feet)

        gaps = np.stack([np.vstack([loose, berths]), np.vstack([gap_feet.xy, berth_feet.xy])], 1)
        ends = np.concatenate([roads.ends, ferries.ends, gaps])
        self.xy, numbers = numbered(np.vstack([ends.reshape(-1, 2), place_feet.xy]))
        self.lon_lat = self._degrees(self.xy)
        edges, self.feet = numbers[: 2 * len(ends)].reshape(-1, 2), numbers[2 * len(ends) :]
        feature = np.concatenate([features[roads.line], features[ferries.line], [GAP] * len(gaps)])
        real = edges[:, 0] != edges[:, 1]
        self.edges, self.feature = edges[real], feature[real].astype(int)
        self._layer = layer
        self.km = self._as_stated(self.straight_km(self.edges))

    def straight_km(self, edges: np.ndarray) -> np.ndarray:
        return _km(self.lon_lat[edges[:, 0]], self.lon_lat[edges[:, 1]])

    def attribute(self, column: str) -> np.ndarray:
        """Return each edge's value in a column of the layer.

        It is NaN where the layer has no value, and for an edge that closes a gap.
        """
        return self.of_features(column)[self.feature]

    def of_features(self, column: str) -> np.ndarray:
        """Return each feature's value in a column of the layer, followed by a NaN for GAP."""
        values = self._layer.reindex(columns=[column])[column].to_numpy(float, na_value=np.nan)
        return np.append(values, np.nan)

    def _as_stated(self, km: np.ndarray) -> np.ndarray:
        """Return the edges' km, scaled so that they add up to each feature's stated length."""
        drawn_km = np.bincount(self.feature + 1, km)[self.feature + 1].clip(min=1e-12)
        stated = self.attribute("length_km")
        return np.where(np.isnan(stated), km, km * stated / drawn_km)

    def _projected(self, layer: gpd.GeoDataFrame, step: float) -> tuple[np.ndarray, np.ndarray]:
        """Return the layer's single lines in metres, and the feature that each is part of."""
        shapes = layer.geometry.to_crs(geo.WGS84).force_2d()
        lines, features = shapely.get_parts(shapes.to_numpy(), return_index=True)
        if not (real := shapely.length(lines) > 0).any():
            raise InputError("The road layer holds no line.")
        self._projection = Transformer.from_crs(geo.WGS84, geo.local_crs(shapes), always_xy=True)
        lines = shapely.segmentize(lines[real], step)
        return shapely.transform(lines, self._metres), features[real]

    def _attached(
        self, roads: Segments, places: np.ndarray, max_water_km: float | None
    ) -> tuple[Feet, np.ndarray]:
        xy = self._metres(places)
        _, nearest = roads.tree.query_nearest(shapely.points(xy), all_matches=False)
        feet = roads.feet(xy, nearest)
        cut_off = np.zeros(len(places), bool)
        if max_water_km is not None:
            cut_off = water_km(places, self._degrees(feet.xy)) > max_water_km
            for place in np.flatnonzero(cut_off):  # Another road may be on its own shore.
                squared = ((roads.ends[:, 0] - xy[place]) ** 2).sum(axis=1)
                tried = np.argpartition(squared, min(_SHORES_TRIED, len(squared)) - 1)
                tried = tried[:_SHORES_TRIED]
                shores = self._degrees(roads.feet(xy[[place] * len(tried)], tried).xy)
                dry = tried[water_km(places[[place] * len(tried)], shores) <= max_water_km]
                if len(dry):
                    nearest[place], cut_off[place] = dry[squared[dry].argmin()], False
            feet = roads.feet(xy, nearest)
        return feet, np.where(cut_off, np.inf, _km(places, self._degrees(feet.xy)))

    def _metres(self, lon_lat: np.ndarray) -> np.ndarray:
        return np.column_stack(self._projection.transform(*lon_lat.T.tolist()))

    def _degrees(self, xy: np.ndarray) -> np.ndarray:
        x, y = xy.T.tolist()
        return np.column_stack(self._projection.transform(x, y, direction="INVERSE"))


def _km(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    return geo.great_circle_km(starts[:, 1], starts[:, 0], ends[:, 1], ends[:, 0])


def _tips(segments: Segments) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the ends of the lines, the line of each, and whether each is a dead end.

    At a dead end, nothing else ends or passes.
    """
    _, nodes = numbered(segments.ends)
    turns = np.diff(segments.line, prepend=-1, append=-1) != 0
    is_tip = np.column_stack([turns[:-1], turns[1:]])
    is_dead = np.bincount(nodes.ravel())[nodes[is_tip]] == 1
    return segments.ends[is_tip], segments.line[is_tip.nonzero()[0]], is_dead


def _gaps(
    roads: Segments, ferries: Segments, apart: np.ndarray, widest_m: float
) -> tuple[np.ndarray, Feet]:
    """Return the loose ends of lines, and where each joins the few lines that it nearly meets.

    Each end looks farther only until it has found the nearest few, so a dense layer takes no longer
    per line.
    """
    tips, line, is_dead = _tips(roads)
    _, node = numbered(tips)
    at_bridge = np.isin(node, node[apart[line]])
    reach_m, wanted = np.where(is_dead, widest_m, SNAP_M), np.where(at_bridge, 1, _LINES_PER_GAP)
    found = [pd.DataFrame({"tip": [], "segment": [], "metres": []})]
    seeking, radius_m = np.flatnonzero(is_dead | ~at_bridge), _FIRST_REACH_M
    while len(seeking):
        parts = np.array_split(seeking, len(seeking) // _TIPS_AT_A_TIME + 1)
        within_m = np.minimum(reach_m, radius_m)
        pairs = pd.concat(_near(roads, apart, tips, line, part, within_m) for part in parts)
        pairs = pairs[pairs.groupby("tip").cumcount().to_numpy() < wanted[pairs["tip"]]]
        is_done = (np.bincount(pairs["tip"], minlength=len(tips)) == wanted) | (reach_m <= radius_m)
        found.append(pairs[is_done[pairs["tip"]]])
        seeking, radius_m = seeking[~is_done[seeking]], 3 * radius_m
    pairs = pd.concat(found).sort_values(["metres", "tip"], kind="stable")
    tip, segment = pairs[["tip", "segment"]].to_numpy(int).T
    metres, feet = pairs["metres"].to_numpy(), roads.feet(tips[tip], segment)
    chosen = np.ones(len(tip), bool)
    if len(ferries.line):  # Where a ferry sails, the gap is water.
        middles = shapely.points((tips[tip] + feet.xy) / 2)
        _, to_ferry_m = ferries.tree.query_nearest(middles, return_distance=True, all_matches=False)
        chosen = (to_ferry_m >= 0.4 * metres) | (metres <= SNAP_M)
    return tips[tip[chosen]], Feet(*(values[chosen] for values in feet))


def _near(
    roads: Segments,
    apart: np.ndarray,
    tips: np.ndarray,
    own_line: np.ndarray,
    which: np.ndarray,
    within_m: np.ndarray,
) -> pd.DataFrame:
    """Return the nearest `segment` of each line that a `tip` may join, with the nearest first.

    Only the tips at the positions in `which` are searched from.
    """
    at, segment = roads.tree.query(shapely.points(tips[which]), "dwithin", within_m[which])
    tip, line = which[at], roads.line[segment]
    feet = roads.feet(tips[tip], segment)
    metres = np.hypot(*(feet.xy - tips[tip]).T)
    ends_there = (roads.ends[segment] == tips[tip, None]).all(axis=2).any(axis=1)
    pair = tip * len(apart) + line
    is_joined = (line == own_line[tip]) | np.isin(pair, pair[ends_there])
    # A bridge or a tunnel is entered at its ends.
    first, last = np.searchsorted(roads.line, [line, line + 1])
    at_end = (segment == first) & (feet.along == 0) | (segment == last - 1) & (feet.along == 1)
    may_join = ~ends_there & (~is_joined | (metres <= SNAP_M)) & (at_end | ~apart[line])
    pairs = pd.DataFrame({"tip": tip, "segment": segment, "metres": metres, "pair": pair})
    return pairs[may_join].sort_values(["metres", "segment"]).drop_duplicates("pair")


def _berths(roads: Segments, ferries: Segments) -> tuple[np.ndarray, Feet]:
    """Return the ends of the ferry lines, and where each joins the nearest road."""
    tips, _, is_dead = _tips(ferries)
    (tip, segment), metres = roads.tree.query_nearest(
        shapely.points(tips), _BERTH_M, return_distance=True, all_matches=False
    )
    ashore = is_dead[tip] | (metres <= SNAP_M)
    return tips[tip[ashore]], roads.feet(tips[tip[ashore]], segment[ashore])
