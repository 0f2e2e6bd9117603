"""The workflow as a module of another, by the manual's example."""

import pandas as pd
import pytest
import yaml

import runs
from h2supply.config.load import load_settings
from h2supply.workflow.module import module_overrides

pytestmark = pytest.mark.slow

OWN_RULES = """
rule all:
    input: "hydrogen/resources/mine/sites/sites.csv"

rule substations:
    output: "made/sites.csv"
    shell: "printf 'name,lat,lon\\\\nOurs,59.4,17.5\\\\n' > {output}"
"""


def test_a_module_follows_its_own_configuration_and_takes_a_file_that_its_user_makes(tmp_path):
    settings = {"run": "mine", "sites": {"file": "made/sites.csv", "count": 3}}
    runs.workflow_with_module(tmp_path, settings, OWN_RULES)
    printed = runs.snakemake(tmp_path, "-j1").stdout
    sites = pd.read_csv(tmp_path / "hydrogen/resources/mine/sites/sites.csv")
    assert sites[["name", "zone"]].to_numpy().tolist() == [["Ours", "SE3"]]
    assert "Warning: sites.count: ignored" in printed
    assert not (tmp_path / "hydrogen/results").exists()


def test_what_snakemakes_reader_makes_of_a_file_means_the_same():
    text = """
        region: {zones: [SE1, SE2, SE3, SE4, NO], country: NO}
        market: {load_twh: {NO: 9}, grid: {sum_limits: false, line_mw: {380: 5}}}
        """
    settings = load_settings(overrides=module_overrides(yaml.safe_load(text)))
    assert (settings.region.zones[-1], settings.region.country) == ("NO", "NO")
    assert (settings.market.load_twh["NO"], settings.market.grid.line_mw[380]) == (9, 5)
