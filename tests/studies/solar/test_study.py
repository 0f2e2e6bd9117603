"""The study from layers to page."""

import pandas as pd
import pytest
import shapely

from h2supply import files, geo
from h2supply.config.common import Solver
from h2supply.config.reading import DEFAULT_READING
from h2supply.errors import InputError
from h2supply.roads import road_distances_km
from h2supply.studies.solar import provenance, tables
from h2supply.studies.solar.demand import cell_demand
from h2supply.studies.solar.output import route_layer, write_plan
from h2supply.studies.solar.ranking import rank_sites
from h2supply.studies.solar.report.figures import figures
from h2supply.studies.solar.report.page import write_page
from h2supply.studies.solar.screening import screen
from h2supply.studies.solar.solve import solve_hubs
from studies.solar.solar_cases import grid_of, settings, square, write_raster, write_vector


def run_study(solar, folder):
    """Every stage through its files, with one hub."""
    paths = {name: folder / f"{name}.csv" for name in ("cells", "demand", "distances")}
    grid, roads = grid_of(solar), tables.read_roads(solar.roads, DEFAULT_READING)
    cells = screen(grid, solar, DEFAULT_READING)
    tables.write_cells(cells, paths["cells"], folder / "cells.geojson")
    files.write_csv(cell_demand(grid, solar.demand, DEFAULT_READING).reset_index(), paths["demand"])
    ends = tables.read_destinations(paths["demand"])
    km = road_distances_km(tables.read_sites(paths["cells"]), ends, roads, 1.3)
    files.write_csv(km.reset_index(), paths["distances"])
    problem = tables.read_problem(solar, **paths)
    plan = solve_hubs(problem, 1, Solver(name="highs", gap=0))
    write_plan(plan, problem, route_layer(plan, ends, roads, 1.3), folder / "1-hub", {}, paths)
    ranking = rank_sites(problem)
    written = {
        "ranking": ranking.reset_index(),
        "comparison": provenance.comparison(solar, ranking, len(ends)),
        "summary": tables.summary_table([folder / "1-hub/summary.json"]),
    }
    for name, table in written.items():
        files.write_csv(table, folder / f"{name}.csv")
    return written


@pytest.mark.slow
def test_johors_hub_is_the_top_of_its_ranking_and_its_routes_are_as_long_as_costed(tmp_path):
    solar = settings()
    written = run_study(solar, tmp_path)
    summary, best = written["summary"].iloc[0], written["ranking"].iloc[0]
    assert " ".join(summary.index[:6]) == "case hubs pv_mwp cost_usd_per_year cost_usd_per_kg gap"
    assert summary["cost_usd_per_year"] == pytest.approx(best["cost_usd_per_year"], rel=1e-9)
    routes = tables.read_layer(tmp_path / "1-hub/routes.geojson")
    assert set(routes["site"]) == {best["site"]}
    drawn_km = routes.to_crs(geo.local_crs(routes)).length / 1000
    assert (routes["distance_km"] / drawn_km).between(0.99, 1.31).all()
    compared = written["comparison"].set_index("quantity").loc["pv_mwp"]
    assert compared[["published", "this_run"]].tolist() == pytest.approx([583, summary["pv_mwp"]])
    assert provenance.uses_stand_in(solar)
    assert not provenance.borrows_johors_fleet(solar)


@pytest.mark.slow
def test_another_region_gets_its_own_page_with_its_names_as_text(tmp_path):
    towns = tmp_path / "towns.csv"
    towns.write_text("name,lat,lon,population\n<b>Town</b>,40.09,-4.1,900\n=1+1,39.91,-3.9,500\n")
    road = shapely.LineString([(-20_000, 0), (20_000, 0)])
    own = {
        "irradiation.file": write_raster(tmp_path / "sun.tif", lambda x, y: 5 + x / 50),
        "roads.file": write_vector(tmp_path / "roads.gpkg", [road]),
        "demand.population": str(towns),
    }
    solar = square(tmp_path, own)
    run_study(solar, tmp_path)
    (tmp_path / "figures").mkdir()
    for name, figure in figures(tmp_path, solar, tables.read_roads(solar.roads, DEFAULT_READING)):
        figure.savefig(tmp_path / "figures" / f"{name}.png", dpi=30)
    write_page(tmp_path, solar, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    routes = pd.read_csv(tmp_path / "1-hub/routes.csv")
    assert routes["site"].str.endswith("c03").all()  # the sunny east
    assert "'=1+1" in routes["town"].tolist()
    assert "&lt;b&gt;Town" in page
    assert "The vehicle count is Johor's" in page
    assert "stand-in" not in page
    assert "Published" not in page


def test_a_missing_layer_is_named_with_its_key():
    assert settings().existing_files("region") == [settings().region]
    with pytest.raises(InputError, match=r"nope\.shp: no such file.*solar\.roads\.file"):
        settings({"roads.file": "nope.shp"}).existing_files()


def test_cases_are_named_after_their_number_of_hubs():
    assert settings({"hubs": [1, "2", "best"]}).cases == {"1-hub": 1, "2-hubs": 2, "best": "best"}


@pytest.mark.parametrize("hubs", [0, 1.5, True, "many", []])
def test_a_number_of_hubs_is_whole_and_positive(hubs):
    with pytest.raises(InputError, match=r"solar\.hubs"):
        settings({"hubs": hubs})
