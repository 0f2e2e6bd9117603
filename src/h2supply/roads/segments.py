"""Lines as straight segments in a plane, which can be cut wherever something joins them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely


class Feet(NamedTuple):
    """Points on segments, each with its segment and how far along that segment it lies."""

    segment: np.ndarray
    along: np.ndarray  # from 0 to 1
    xy: np.ndarray


@dataclass(frozen=True, eq=False)
class Segments:
    ends: np.ndarray  # by segment, end and axis
    line: np.ndarray  # the number of the line that each comes from

    @classmethod
    def of(cls, lines: np.ndarray) -> "Segments":
        xy, line = shapely.get_coordinates(lines, return_index=True)
        real = (line[:-1] == line[1:]) & (xy[:-1] != xy[1:]).any(axis=1)
        return cls(np.stack([xy[:-1], xy[1:]], axis=1)[real], line[:-1][real])

    def __getitem__(self, which: np.ndarray) -> "Segments":
        return Segments(self.ends[which], self.line[which])

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(self.ends))

    def feet(self, points: np.ndarray, segment: np.ndarray) -> Feet:
        """Return the point nearest to each of `points` on the segment in the same row."""
        start, end = self.ends[segment, 0], self.ends[segment, 1]
        span = end - start
        squared = (span**2).sum(axis=1).clip(min=1e-18)
        along = np.clip(((points - start) * span).sum(axis=1) / squared, 0, 1)
        xy = np.where(along[:, None] == 1, end, start + along[:, None] * span)
        return Feet(segment, along, xy)

    def crossings(self, is_apart: np.ndarray) -> Feet:
        """Return the points where two segments cross or one ends on another, once on each.

        `is_apart` marks the lines that pass over or under all others.
        """
        pairs = self.tree.query(self.tree.geometries)
        one, other = pairs[:, (pairs[0] < pairs[1]) & ~is_apart[self.line[pairs]].any(axis=0)]
        share_an_end = (self.ends[one, :, None] == self.ends[other, None]).all(axis=3).any((1, 2))
        one, other = one[~share_an_end], other[~share_an_end]
        spans = self.ends[:, 1] - self.ends[:, 0]
        offset, turn = self.ends[other, 0] - self.ends[one, 0], _cross(spans[one], spans[other])
        with np.errstate(divide="ignore", invalid="ignore"):
            along = np.array([_cross(offset, spans[other]), _cross(offset, spans[one])]) / turn
        meet = ((along >= 0) & (along <= 1)).all(axis=0)
        one, other, along = one[meet], other[meet], along[:, meet]
        xy = self.ends[one, 0] + along[0, :, None] * spans[one]
        return Feet(np.concatenate([one, other]), along.ravel(), np.vstack([xy, xy]))

    def cut(self, *cuts: Feet) -> "Segments":
        every, ones = np.arange(len(self.line)), np.ones(len(self.line))
        tips = Feet(every, 0 * ones, self.ends[:, 0]), Feet(every, ones, self.ends[:, 1])
        segment, along, xy = map(np.concatenate, zip(tips[0], *cuts, tips[1], strict=True))
        order = np.lexsort((along, segment))
        segment, xy = segment[order], xy[order]
        real = (segment[:-1] == segment[1:]) & (xy[:-1] != xy[1:]).any(axis=1)
        return Segments(np.stack([xy[:-1], xy[1:]], axis=1)[real], self.line[segment[:-1][real]])


def _cross(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]
