"""Square cells over a region, each made of pixels on which land is counted."""

from collections.abc import Iterable
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from rasterio.features import rasterize
from rasterio.transform import Affine

from h2supply import geo
from h2supply.errors import InputError
from h2supply.readers.geodata.rasters import Pixels
from h2supply.studies.solar.settings import GridSize


class Grid:
    """A grid of square cells over a region, in an equal-area projection.

    Cells are named by row and column from the north-west, such as `r03c12`.
    """

    def __init__(self, region: gpd.GeoDataFrame, size: GridSize) -> None:
        self.crs = geo.local_crs(region)
        self.outline = shapely.union_all(self.projected(region))
        self.cell_m = 1000 * size.cell_km
        self.pixel_m = self.cell_m / size.pixels_per_side
        self.pixel_km2 = (self.pixel_m / 1000) ** 2
        self._side = size.pixels_per_side

        west, south, east, north = self.outline.bounds
        # Rounded, so that an outline a whole number of cells wide gains no sliver of a column.
        extent = np.round([(north - south) / self.cell_m, (east - west) / self.cell_m], 3)
        self._rows, self._columns = (max(int(n), 1) for n in np.ceil(extent))
        shape = (self._rows * self._side, self._columns * self._side)
        if shape[0] * shape[1] > size.max_pixels:
            raise InputError(
                f"solar.grid: the region needs {shape[0] * shape[1]:,} pixels, more than "
                "max_pixels. Lower pixels_per_side, or raise cell_km or max_pixels."
            )
        self.pixels = Pixels(
            self.crs, Affine(self.pixel_m, 0, west, 0, -self.pixel_m, north), shape
        )
        self.inside = self.covered_by([self.outline])
        if not self.inside.any():
            raise InputError("solar.region: is smaller than a pixel. Lower solar.grid.cell_km.")
        self._kept = self._block_sums(self.inside) > 0

    @cached_property
    def cells(self) -> gpd.GeoDataFrame:
        """Each cell's part of the region, with its centre as `lat` and `lon`, and `area_km2`."""
        rows, columns = np.nonzero(self._kept)
        digits = max(2, len(str(max(self._rows, self._columns))))
        names = [
            f"r{r + 1:0{digits}}c{c + 1:0{digits}}" for r, c in zip(rows, columns, strict=True)
        ]
        west = self.pixels.transform.c + columns * self.cell_m
        north = self.pixels.transform.f - rows * self.cell_m
        squares = shapely.box(west, north - self.cell_m, west + self.cell_m, north)
        parts = gpd.GeoSeries(squares & self.outline, pd.Index(names, name="cell"), self.crs)
        parts = parts.buffer(0)  # drops the lines and points where an outline only touches
        centres = parts.centroid.where(parts.contains(parts.centroid), parts.representative_point())
        centres = centres.to_crs(geo.WGS84)
        area_km2 = self._block_sums(self.inside)[self._kept] * self.pixel_km2
        table = {"lat": centres.y, "lon": centres.x, "area_km2": area_km2}
        return gpd.GeoDataFrame(table, geometry=parts)

    def projected(self, layer: gpd.GeoDataFrame) -> np.ndarray:
        return shapely.make_valid(layer.geometry.to_crs(self.crs).force_2d().to_numpy())

    def covered_by(self, shapes: Iterable[shapely.Geometry]) -> np.ndarray:
        """Return whether each pixel's centre lies in any of `shapes`, which must be projected."""
        out = np.zeros(self.pixels.shape, "uint8")
        if shapes := list(shapes):
            rasterize(shapes, out=out, transform=self.pixels.transform)
        return out.astype(bool)

    def sums(self, values: np.ndarray) -> pd.Series:
        """Return each cell's sum of `values`, over its pixels in the region that have data."""
        counted = np.where(self.inside & ~np.isnan(values), values, False)
        return pd.Series(self._block_sums(counted)[self._kept], self.cells.index)

    def means(self, values: np.ndarray) -> pd.Series:
        return self.sums(values) / self.sums(~np.isnan(values))

    def _block_sums(self, values: np.ndarray) -> np.ndarray:
        return values.reshape(self._rows, self._side, self._columns, self._side).sum(axis=(1, 3))
