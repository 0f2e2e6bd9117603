"""`help` on what the manual offers describes each of its parameters."""

import inspect
import re

import pytest

import h2supply

NAMES = [
    "solve",
    "load",
    "pathway",
    "evaluate",
    "alternatives",
    "business_case",
    "uncertainty",
    "site_stations",
    "write_report",
]
METHODS = [
    getattr(h2supply.SupplyPlan, name) for name in ("add_to", "save", "why_not", "write_model")
]


@pytest.mark.parametrize("function", [*(getattr(h2supply, name) for name in NAMES), *METHODS])
def test_each_parameter_is_described(function):
    listed = inspect.getdoc(function).partition("Parameters\n----------\n")[2]
    described = re.findall(r"\w+", " ".join(re.findall(r"(?m)^\S.*", listed)))
    assert described == [name for name in inspect.signature(function).parameters if name != "self"]
