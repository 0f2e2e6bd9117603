"""The imports that jobs put off."""

import subprocess
import sys

import pytest

from builders import ROOT


@pytest.mark.system
def test_what_pypsa_imports_for_plots_waits_until_it_is_used():
    program = """
import sys
from h2supply.workflow.imports import quick_imports
with quick_imports():
    import pypsa
later = {"seaborn", "scipy.stats", "plotly.express", "matplotlib.pyplot", "matplotlib.axes"}
assert not later & set(sys.modules)
assert pypsa.plot.statistics.charts.sns.color_palette()
assert pypsa.optimization.mga.Halton(2, seed=0).random(3).shape == (3, 2)
"""
    subprocess.run([sys.executable, "-c", program], cwd=ROOT / "src", check=True)
