"""Cutting a file that covers much more than the region, before any of it is checked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply import geo
from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.files import PathLike
from h2supply.readers.summary import tell
from h2supply.readers.tables.headings import Column, matches
from h2supply.readers.tables.sheet import Sheet

if TYPE_CHECKING:
    import geopandas as gpd

COUNTRY = Column("country", aliases=("country_code", "cntr_code", "iso2"), required=False)
# Fewer rows than this far outside are mistakes, which the checks name.
_MANY, _MANY_SHARE = 20, 0.1
_HOME_SHARE = 0.2  # of a country's rows inside the region, for it to be one of the region's
_COAST_KM = 5  # for a row that names such a country
_SCRAP_KM = 25
_SOUND_KM = 10  # Corridors cross water of up to twice this width.


@dataclass(frozen=True, eq=False)
class Extent:
    """The region's outlines, and the codes of its countries."""

    shapes: gpd.GeoDataFrame
    countries: Sequence[str] = ()

    def rows(self, sheet: Sheet, position: Sequence[Column]) -> Sheet:
        """Return the sheet without the rows that lie outside the region, if it has many of them.

        `position` has the columns of lat and lon. A row whose position is not a plain number stays,
        unless it names another country.
        """
        header = sheet.find_row(lambda row: all(matches(row, column) for column in position))
        if header is None:
            return sheet
        body = sheet.below(header)
        at = [matches(body.headings, column)[:1] for column in (*position, COUNTRY)]
        lat, lon = (
            pd.to_numeric(body.cells[column].str.replace(",", "."), errors="coerce")
            for (column,) in at[:2]
        )
        km = self._km(pd.DataFrame({"lat": lat, "lon": lon}))
        is_far = km > sheet.reading.area_margin_km
        if is_far.sum() < max(_MANY, _MANY_SHARE * len(km)) or (km > 0).sum() == km.count():
            return sheet
        is_out = km > sheet.reading.coast_margin_km
        if at[2]:
            is_out = (km > _COAST_KM) | self._is_foreign(body.cells[at[2][0]], km)
        tell([sheet.path], f"left out {is_out.sum():,} of {len(km):,} rows, outside the region")
        return sheet.keep(~sheet.cells.index.isin(km.index[is_out]))

    def features(
        self, layer: gpd.GeoDataFrame, path: PathLike, reading: Reading
    ) -> gpd.GeoDataFrame:
        """Return the lines that run in the region, or the whole layer if none goes far outside.

        Unless the lines name their country, they are cut at the border. `attrs` has the `shares`
        that are left of their lengths.
        """
        import shapely

        xy, feature = shapely.get_coordinates(layer.geometry.to_numpy(), return_index=True)
        ends = np.diff(feature, prepend=-1) != 0
        ends |= np.roll(ends, -1)
        km = self._km(pd.DataFrame(xy[ends], columns=["lon", "lat"])).groupby(feature[ends])
        nearest, furthest = (each.set_axis(layer.index) for each in (km.min(), km.max()))
        if furthest.max() <= reading.area_margin_km:
            return layer
        crs = geo.local_crs(self.shapes)
        if named := matches([str(column) for column in layer], COUNTRY):
            country = layer.iloc[:, named[0]].astype("str").fillna("")
            kept = layer[~self._is_foreign(country, furthest) & (nearest <= reading.area_margin_km)]
        else:
            land = self.shapes.to_crs(crs).simplify(500).buffer(1000 * _SOUND_KM, 4)
            land = land.to_frame("geometry").dissolve()
            border = land.buffer(1000 * (reading.coast_margin_km - _SOUND_KM), 4)
            kept = layer[layer.intersects(border := border.to_crs(geo.WGS84).iloc[0])]
            kept = kept.set_geometry(
                kept.geometry.where(kept.within(border), kept.intersection(border))
            )
        kept = kept[~_are_scraps(kept.geometry.to_crs(crs))] if len(kept) else kept
        if kept.empty:
            raise InputError(f"{path}: none of its {len(layer):,} lines runs in the region.")
        tell([path], f"cut to the region, which has {len(kept):,} of its {len(layer):,} lines")
        whole, left = (
            shapely.length(each.geometry[kept.index].to_numpy()) for each in (layer, kept)
        )
        kept.attrs["shares"] = dict(zip(kept.index, left / whole.clip(min=1e-12), strict=True))
        return kept

    def _km(self, places: pd.DataFrame) -> pd.Series:
        """Return each place's distance from the region, in km.

        It is infinite for a place far away, and missing where there is no position.
        """
        west, south, east, north = self.shapes.total_bounds
        lat, lon = places["lat"], places["lon"]
        km = pd.Series(np.inf, places.index).where(lat.between(-90, 90) & lon.between(-180, 180))
        if (near := lat.between(south - 3, north + 3) & lon.between(west - 6, east + 6)).any():
            km[near] = geo.nearest_shape(places[near], self.shapes)["distance_km"]
        return km

    def _is_foreign(self, country: pd.Series, km: pd.Series) -> pd.Series:
        """Return whether each row is of a country outside the region, however it is spelt."""
        is_home = (km == 0).groupby(country).transform("mean") > _HOME_SHARE
        return ~is_home & ~country.str.upper().isin(["", *self.countries])


def _are_scraps(lines: gpd.GeoSeries) -> np.ndarray:
    """Return whether each line is part of a short, separate piece beside longer ones.

    Such a piece is left where a road abroad dips over the border.
    """
    from h2supply.roads.graph import Graph

    pairs = lines.sindex.query(lines, "dwithin", distance=1_000).T
    piece = Graph(pairs, np.ones(len(pairs)), len(lines)).pieces()
    km = np.bincount(piece, lines.length / 1000)[piece]
    return km < min(_SCRAP_KM, km.max())
