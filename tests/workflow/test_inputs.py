"""Which of the user's files a run asks for, and when it reads them again."""

import os

import geopandas as gpd
import pytest
import yaml

import runs
from builders import planning_tables, write_tables
from h2supply.config.load import load_config
from h2supply.errors import InputError

SITES, STATIONS, *_ = TABLES = planning_tables(1)
OWN = {
    "use": "other-region",
    "region": {"zones": ["A", "B"]},
    "sites": {"file": "sites.csv"},
    "demand": {"stations": {"file": "stations.shp"}},
    "supply": {"prices": ["prices.csv"]},
    "scenarios": {"one": {"supply": {"design": "mixed"}}},
}
TARGETS = ("resources/sweden/sites/sites.csv", "resources/sweden/demand/stations.csv")


def write_stations(folder, scale):
    table = STATIONS.reset_index().assign(demand=scale * STATIONS["demand_kg_per_day"].to_numpy())
    points = gpd.points_from_xy(table["lon"], table["lat"])
    gpd.GeoDataFrame(table[["name", "zone", "demand"]], geometry=points, crs=4326).to_file(
        folder / "stations.shp"
    )


@pytest.mark.slow
def test_a_job_runs_again_when_the_content_of_what_it_reads_changes_and_only_then(tmp_path):
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(OWN))
    write_tables(tmp_path, TABLES)
    write_stations(tmp_path, 1)
    runs.snakemake(tmp_path, *TARGETS, "-j2")
    shapes = (tmp_path / "stations.shp").read_bytes()
    write_stations(tmp_path, 2)
    assert (tmp_path / "stations.shp").read_bytes() == shapes
    os.utime(tmp_path / "stations.dbf", (0, 0))
    (tmp_path / "sites.csv").touch()
    assert runs.pending(tmp_path, *TARGETS) == {"demand": 1}


@pytest.mark.slow
def test_given_prices_need_no_load_and_all_that_is_missing_is_named_at_once(tmp_path):
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(OWN))
    printed = runs.snakemake(tmp_path, "-n", check=False).stdout
    assert printed.count("Error") == 1
    assert all(name in printed for name in ("sites.csv", "stations.shp", "prices.csv"))
    assert "load" not in printed


@pytest.mark.parametrize(
    "changes",
    [{"run": "wind"}, {"scenarios": {"results.xlsx": {}}}, {"scenarios": {"語" * 90: {}}}],
)
def test_a_name_that_cannot_be_a_folder_of_results_is_refused(changes):
    with pytest.raises(InputError, match=r"is taken|too long"):
        load_config(overrides=changes)
