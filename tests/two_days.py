"""Two days of prices, a works and two stations, for tests of the whole interface."""

import html
import re

import numpy as np
import pandas as pd

import h2supply
from builders import hours

FITTED = ["planning", "fitted-stations"]
PRICES = pd.DataFrame({"SE3": np.tile([10.0] * 12 + [150.0] * 12, 2)}, hours(2, "2021-02-01"))
WORKS = pd.DataFrame(
    {"name": ["Mill"], "lat": 59.5, "lon": 16.0, "zone": "SE3", "demand_kg_per_day": 20_000}
)
STATIONS = pd.DataFrame(
    {"name": ["A", "B"], "lat": [59.6, 59.3], "lon": 16.1, "zone": "SE3"}
).assign(demand_kg_per_day=[2000, 300])
PORT = pd.DataFrame(
    {"name": ["Port"], "lat": 59.5, "lon": 16.0, "zone": "SE3", "price_eur_per_kg": 3}
)
ABROAD = {"ES": (41.6, -0.9), "DE-LU": (52.5, 13.4), "NO1": (60.0, 10.8), "Texas": (31.0, -99.0)}


def on_site(**changes):
    given = {"stations": STATIONS, "prices": PRICES, "use": FITTED, "design": "decentralised"}
    return h2supply.solve(**given | changes)


def station_in(zone, at=None, **changes):
    lat, lon = at or ABROAD[zone]
    station = STATIONS[:1].assign(lat=lat, lon=lon, zone=zone)
    return on_site(stations=station, prices=PRICES.set_axis([zone], axis=1), **changes)


def rule(**contracts):
    """Settings for hourly matching with these PPAs."""
    return {"renewable": {"matching": "hourly", "contracts": contracts}}


def text_of(page, first_screen=False):
    """What a reader sees of a page, or of its part above the navigation."""
    markup = page.read_text("utf-8")
    markup = markup.partition("<nav>")[0] if first_screen else markup
    markup = re.sub(r"(?s)<(script|style).*?</\1>|<[^>]+>", " ", markup)
    return " ".join(html.unescape(markup).split())
