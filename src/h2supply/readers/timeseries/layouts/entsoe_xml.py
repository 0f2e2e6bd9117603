"""The XML of the ENTSO-E Transparency Platform, laid out as the table that its website exports."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

import pandas as pd

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.tables.markup import not_a_table
from h2supply.readers.tables.sheet import Sheet
from h2supply.readers.tables.source import check_rows

# By document type: the heading of its values, and the element that names the zone.
_DOCUMENTS = {
    "A44": ("Day-ahead Price", "in_Domain.mRID"),
    "A65": ("Actual Total Load (MW)", "outBiddingZone_Domain.mRID"),
    "A74": ("Generation (MW)", "inBiddingZone_Domain.mRID"),
    "A75": ("Generation (MW)", "inBiddingZone_Domain.mRID"),
}
_REALISED, _DAILY, _INTRADAY = "A16", "A01", "A07"
_EVERY_POINT = "A01"
_PRODUCTION_TYPES = {"B01": "Biomass", "B09": "Geothermal", "B10": "Hydro Pumped Storage"}
_PRODUCTION_TYPES |= {f"B0{n}": "Fossil" for n in range(2, 9)}
_PRODUCTION_TYPES |= {"B11": "Hydro", "B12": "Hydro", "B13": "Marine", "B14": "Nuclear"}
_PRODUCTION_TYPES |= {"B15": "Other", "B16": "Solar", "B17": "Waste", "B20": "Other"}
_PRODUCTION_TYPES |= {"B18": "Wind", "B19": "Wind"}


def as_sheet(root: Element, path: Path, reading: Reading) -> Sheet:
    """Return the document as a sheet, with a row for each step of each curve."""
    heading, domain = _document(root, path)
    labels = _price_labels if root.findtext("type", "").strip() == "A44" else _power_labels
    rows: list[dict[str, str]] = []
    for series in root.iter("TimeSeries"):
        # What plants consume is a curve of its own, which names the zone in another element.
        if area := _text(series, domain):
            fixed = {"Area": area, **labels(series, path)}
            for period in series.iter("Period"):
                step = {"Resolution": _text(period, "resolution")}
                for time, value in _points(series, period, path, reading):
                    rows.append({"MTU (UTC)": time, **fixed, **step, heading: value})
                check_rows(path, len(rows), reading)
    if not rows:
        raise InputError(f"{path}: is ENTSO-E's XML, but holds no values.")
    return Sheet.of_records(path, pd.DataFrame(rows), reading, "point")


def _document(root: Element, path: Path) -> tuple[str, str]:
    if root.tag == "Acknowledgement_MarketDocument":
        reason = _text(root, "Reason/text")
        raise InputError(f"{path}: is ENTSO-E's XML for a request that failed: {reason}")
    if not root.tag.endswith("_MarketDocument"):
        raise not_a_table(path, f"XML (<{root.tag}>)")
    kind, process = _text(root, "type"), _text(root, "process.processType")
    if kind not in _DOCUMENTS or (kind != "A44" and process not in ("", _REALISED)):
        raise InputError(
            f"{path}: is ENTSO-E's XML of type {kind}{f', process {process}' if process else ''}. "
            "Only day-ahead prices (A44), actual load (A65) and generation (A75) are read."
        )
    return _DOCUMENTS[kind]


def _price_labels(series: Element, path: Path) -> dict[str, str]:
    contract = _text(series, "contract_MarketAgreement.type") or _DAILY
    return {
        "Contract Type": {_DAILY: "Day-ahead", _INTRADAY: "Intraday"}.get(contract, "Futures"),
        "Sequence": _text(series, "classificationSequence_AttributeInstanceComponent.position"),
        "Currency": _text(series, "currency_Unit.name"),
        "Unit": _text(series, "price_Measure_Unit.name"),
    }


def _power_labels(series: Element, path: Path) -> dict[str, str]:
    if (unit := _text(series, "quantity_Measure_Unit.name")) not in ("", "MAW"):
        raise InputError(f"{path}: its values are in {unit}, and not in MW (MAW).")
    code = _text(series, "MktPSRType/psrType")
    return {"Production Type": f"{_PRODUCTION_TYPES.get(code, '')} {code}"} if code else {}


def _points(
    series: Element, period: Element, path: Path, reading: Reading
) -> Iterator[tuple[str, str]]:
    """Yield each step's start and value. A point that is left out repeats the one before it."""
    resolution = _text(period, "resolution")
    if not (length := re.fullmatch(r"PT([1-9]\d?)M|PT1H", resolution)):
        raise InputError(f"{path}: has the resolution '{resolution}'; an hour or less is needed.")
    step = pd.Timedelta(minutes=int(length[1] or 60))
    try:
        start, end = (
            pd.to_datetime(_text(period, f"timeInterval/{edge}"), utc=True, format="ISO8601")
            for edge in ("start", "end")
        )
        steps = int((end - start) / step)
        values = {
            int(_text(point, "position")): _text(point, "price.amount") or _text(point, "quantity")
            for point in period.iter("Point")
        }
    except ValueError as error:
        raise InputError(f"{path}: a period's times or positions cannot be read.") from error
    check_rows(path, steps, reading)
    if stray := [position for position in values if not 1 <= position <= steps]:
        raise InputError(f"{path}: point {stray[0]} lies outside the period from {start}.")
    repeats, value = _text(series, "curveType") != _EVERY_POINT, ""
    times = pd.date_range(start, periods=steps, freq=step).tz_localize(None).astype(str)
    for position, time in enumerate(times, start=1):
        value = values.get(position, value if repeats else "")
        # With a fourth decimal, 1.234 cannot be taken for a thousand and more.
        yield time, f"{value}0" if value[-4:-3] == "." else value


def _text(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()
