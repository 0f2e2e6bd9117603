"""Positions in degrees: from minutes and seconds, and from projected coordinates."""

import re

import numpy as np
import pandas as pd

from h2supply.config.reading import Reading
from h2supply.geo import WGS84, great_circle_km
from h2supply.readers.tables.sheet import Sheet

_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?i)(?P<before>[NSEWÖV])? ?(?P<sign>[-−+])?(?P<d>{_NUMBER}) ?(?:[°º˚:d ] ?"
    rf"(?:(?P<m>{_NUMBER}) ?(?:['′’´: ] ?(?:(?P<s>{_NUMBER}) ?(?:[\"″”]|['′’´]{{2}})?)?)?)?)?"  # noqa: RUF001
    r" ?(?P<after>[NSEWÖV])?"
)
_SIDES = {"lat": {"N": 1, "S": -1}, "lon": {"E": 1, "Ö": 1, "W": -1, "V": -1}}


def as_decimals(body: Sheet, at: int, axis: str) -> pd.Series:
    """Return the cells of a column of `lat` or `lon`, with angles written as plain numbers.

    Examples of such angles are `59°24'36"N` and `16.5 W`.
    """
    cells = body.cells[at].copy()
    for row, cell in cells[cells.str.contains(r"[^\d.,+-]")].items():
        if not (angle := _ANGLE.fullmatch(cell)):
            continue
        d, m, s = (float((angle[part] or "0").replace(",", ".")) for part in "dms")
        if d > 360 or re.fullmatch(r"\d+( \d{3})+([.,]\d+)?", cell):
            continue  # metres, with spaces between the thousands
        side = (angle["before"] or angle["after"] or "").upper()
        if side and side not in _SIDES[axis]:
            raise body.error(f"'{cell}' is no {axis}. Are lat and lon swapped?", row, at)
        if max(m, s) >= 60 or (side and angle["sign"]) or (angle["m"] and d % 1):
            raise body.error(f"'{cell}' is not an angle like 59°24'36\"N.", row, at)
        sign = -1 if angle["sign"] in ("-", "−") else _SIDES[axis].get(side, 1)
        cells[row] = f"{sign * (d + m / 60 + s / 3600):.10f}"
    return cells


def outside_area_of_use(
    x: pd.Series, y: pd.Series, crs: object, reading: Reading
) -> tuple[int, str] | None:
    """Return the first row outside a coordinate system's area of use and the cause, or None."""
    from pyproj import CRS, Transformer

    system = CRS.from_user_input(crs)
    if system.area_of_use is None and (code := system.to_epsg()):
        system = CRS.from_epsg(code)
    if (area := system.area_of_use) is None or area.east - area.west >= 360:
        return None
    transformer = Transformer.from_crs(system, WGS84, always_xy=True)

    def is_outside(east: pd.Series, north: pd.Series) -> np.ndarray:
        lon, lat = map(np.array, transformer.transform(east.tolist(), north.tolist()))
        lost = ~np.isfinite(lon + lat)
        lon, lat = np.where(lost, 0, lon), np.where(lost, 0, lat)
        nearest = lon.clip(area.west, area.east) if area.west < area.east else lon
        km = great_circle_km(lat, lon, lat.clip(area.south, area.north), nearest)
        return lost | (km > reading.bounds_margin_km)

    if not (outside := is_outside(x, y)).any():
        return None
    at = outside.argmax()
    cause = f"x {x.iloc[at]:.10g}, y {y.iloc[at]:.10g} is outside the area of use of {system.name}"
    if not is_outside(y, x)[at]:
        return x.index[at], f"{cause}: the two are swapped. x must be east, and y north."
    return x.index[at], (
        f"{cause}, by more than reading.bounds_margin_km. Is that their coordinate system?"
    )
