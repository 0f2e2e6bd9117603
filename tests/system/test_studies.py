"""The target `studies`, with fewer cases than its defaults."""

import re

import pandas as pd
import pytest

import runs
from browser import needs_chromium, opened

pytestmark = [pytest.mark.system, needs_chromium]

FEWER = """
horizon: {days: 14}
wind: {heuristics: null, cases: {spain: {subsidies: null}}}
biomass: {demand_pct: 1, straw_pct: 25}
solar: {hubs: [1]}
"""
COLUMNS = {
    "wind": ["scenario", "plants", "profit_eur_per_h", "coverage_pct", "gap"],
    "biomass": [
        "demand_pct",
        "straw_pct",
        "site",
        "mode",
        "capacity_kg_per_day",
        "cost_usd_per_kg",
        "gap",
    ],
    "solar": ["case", "hubs", "pv_mwp", "cost_usd_per_year", "cost_usd_per_kg", "gap"],
}


def test_each_study_writes_its_summary_and_its_page(tmp_path):
    (tmp_path / "config.yaml").write_text(FEWER)
    runs.snakemake(tmp_path, "studies", "-j2")
    for study, columns in COLUMNS.items():
        summary = pd.read_csv(tmp_path / f"results/{study}/summary.csv")
        assert list(summary)[: len(columns)] == columns
        assert (summary["gap"] <= 0.005).all()
        with opened(tmp_path / f"results/{study}/report.html", 360) as page:
            assert re.search("stand(ing)?[- ]in", page.inner_text("main").lower())
    assert runs.pending(tmp_path, "studies") == {}
