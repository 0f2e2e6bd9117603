"""A call leaves the caller's process as it found it."""

import csv
import gc
import locale
import logging
import os
import re
import signal
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import geopandas as gpd
import linopy
import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import psutil
import pytest
import xarray as xr
from pandas._config.config import _registered_options
from shapely import LineString

import h2supply
from builders import ROOT, planning_tables

SITES, STATIONS, PRICES, _ = planning_tables(2, sites=2, stations=3, days=1)
GIVEN = {"sites": SITES, "stations": STATIONS, "prices": PRICES, "design": "mixed", "gap": 0}
ROAD = gpd.GeoDataFrame(geometry=[LineString([(15, 57), (15, 60)])], crs=4326)
STOPS = pd.DataFrame({"lat": [57.5, 57.8, 58.4, 59.3], "lon": 15.0}, index=list("ABCD"))


def state():
    gc.collect()
    loggers = {"root": logging.root} | {
        name: each
        for name, each in logging.root.manager.loggerDict.items()
        if isinstance(each, logging.Logger)
        if each.level or each.disabled or each.filters or not each.propagate
    }
    with warnings.catch_warnings(action="ignore"):
        of_pandas = {key: pd.get_option(key) for key in _registered_options}
    return {
        "linopy": repr(linopy.options),
        "pandas": of_pandas,
        "xarray": dict(xr.get_options()),
        "matplotlib": {k: v for k, v in dict.items(matplotlib.rcParams) if k != "backend"},
        "figures": plt.get_fignums(),
        "numpy": (np.geterr(), np.get_printoptions(), np.random.get_state()[1].tobytes()),
        "loggers": {
            name: (each.level, each.disabled, each.propagate, [*each.handlers], [*each.filters])
            for name, each in loggers.items()
        },
        "logging": (logging.root.manager.disable, logging.raiseExceptions),
        "warnings": ([*warnings.filters], warnings.showwarning),
        "environment": (
            dict(os.environ),
            Path.cwd(),
            [*sys.path],
            locale.setlocale(locale.LC_ALL),
        ),
        "streams": (sys.stdout, sys.stderr, [os.fstat(fd).st_ino for fd in (1, 2)]),
        "descriptors": psutil.Process().num_fds() - len(library_files()),
        "interpreter": (gc.isenabled(), signal.getsignal(signal.SIGINT), csv.field_size_limit()),
        "threads": threading.active_count(),
    }


def library_files():
    """Fonts and PROJ's database, which their libraries keep open."""
    return [f for f in psutil.Process().open_files() if f.path.endswith((".ttf", "proj.db"))]


@pytest.fixture(scope="module")
def made():
    """Also imports what a first call would: libraries add warning filters as they load."""
    plan = h2supply.solve(**GIVEN, use="planning")
    for module in ("pages.plans", "pages.workbook", "mapping.planning_maps", "mapping.maps"):
        __import__(f"h2supply.report.{module}")
    __import__("h2supply.api.appraisals"), __import__("scipy.stats")
    return (
        plan,
        h2supply.evaluate(plan, PRICES),
        h2supply.site_stations(corridors=ROAD, existing=STOPS),
    )


def refused():
    with pytest.raises(h2supply.InputError):
        h2supply.solve(
            **GIVEN, supply={"central": {"max_mw": 1e-3, "min_mw": 0}, "onsite": {"max_mw": 1e-3}}
        )


CALLS = {
    "solve": lambda *_: h2supply.solve(
        **GIVEN, use="planning", carrier="gas", supply={"storage": {"enabled": True}}
    ),
    "solve, by linopy": lambda *_: h2supply.solve(**GIVEN, supply={"formulation": "hourly"}),
    "solve, refused": lambda *_: refused(),
    "load": lambda to, plan, *_: h2supply.load(plan.save(to).folder).series("load"),
    "BuildOut": lambda *_: (
        h2supply.solve(**GIVEN, use="planning", carrier="gas", pathway={2030: {}}, until=2034).steps
    ),
    "pathway": lambda *_: h2supply.pathway(**GIVEN, use="planning", pathway={2030: {}, 2035: {}}),
    "SupplyPlan": lambda _, plan, *__: (plan.map(), plan.cost_chart(), plan._repr_html_()),
    "evaluate": lambda to, plan, *_: h2supply.evaluate(plan, 2 * PRICES, out=to),
    "business_case": lambda _, plan, *__: h2supply.business_case(plan, 10).chart(),
    "uncertainty": lambda _, plan, *__: h2supply.uncertainty(plan, draws=1, ranges={}).chart(),
    "alternatives": lambda _, plan, *__: h2supply.alternatives(plan, slack=0.1, count=1).map(),
    "SupplyPlan, as a model": lambda to, plan, *_: plan.write_model(to / "master.lp"),
    "site_stations": lambda to, *_: h2supply.site_stations(
        corridors=ROAD, candidates=STOPS, out=to
    ),
    "write_report": lambda to, plan, *_: h2supply.write_report(plan, out=to / "page.html"),
}


def test_every_name_of_the_manual_is_tried():
    headings = re.findall(r"^## .*", (ROOT / "docs/api.md").read_text("utf-8"), re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", " ".join(headings))) == {n.split(",")[0] for n in CALLS}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.slow
def test_nothing_is_left_changed(name, made, tmp_path):
    before = state()
    CALLS[name](tmp_path, *made)
    assert state() == before


@pytest.mark.slow
def test_threads_get_their_own_answers_and_leave_standard_output(made):
    def cost(wacc):
        return h2supply.solve(**GIVEN, finance={"wacc": wacc}).cost_eur_per_kg

    alone, before = [cost(0.03), cost(0.09)], state()
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(cost, [0.03, 0.09] * 2)) == alone * 2
    assert state() == before
