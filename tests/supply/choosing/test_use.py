"""Choosing stations as a user does: the files, the other features, and bad input."""

import json
import shutil

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from shapely import LineString

import h2supply
from browser import needs_chromium, opened
from builders import hours
from choosing import choice_tables
from h2supply import files
from h2supply.cli.main import main
from h2supply.errors import InputError, SolveError
from h2supply.supply.results.archive import read_plan
from h2supply.supply.verification.whole import check_whole

FITTED = ["planning", "fitted-stations"]
ODD = "=1+1</script>"


def table(columns, **rows):
    return pd.DataFrame(rows.values(), list(rows), columns.split()).rename_axis("name")


# Along a meridian, where a degree is 111.2 km, and 144.6 with the detour factor.
POINTS = table(
    "lat lon demand_kg_per_day",
    **{ODD: (59, 15, 1500), "007": (59.1, 15, 700), "far": (61, 15, 20)},
)
SPOTS = table("lat lon", a=(59, 15), b=(59.2, 15), c=(60, 15), d=(61, 15)).assign(zone="A")
ROAD = gpd.GeoDataFrame(geometry=[LineString([(15, 58.5), (15, 61.5)])], crs="EPSG:4326")
GIVEN = {
    "demand": POINTS,
    "candidates": SPOTS,
    "sites": table("lat lon", works=(59.5, 15.2)).assign(zone="A"),
    "prices": pd.DataFrame({"A": 30.0 + np.arange(24)}, hours(1)),
    "design": "mixed",
    "carrier": "gas",
    "use": FITTED,
}


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return h2supply.solve(**GIVEN, out=tmp_path_factory.mktemp("chosen"))


@pytest.mark.slow
def test_the_files_say_who_buys_where_and_keep_the_two_gaps_apart(plan):
    sales, choice = pd.read_csv(plan.folder / "sales.csv", dtype={"point": str}), plan.choice
    assert list(sales) == ["point", "station", "distance_km", "demand_kg_per_day"]
    assert plan.sales["station"].fillna("").to_dict() == {"007": "a", ODD: "a", "far": ""}
    assert plan.served[["demand_kg_per_day", "reason"]].to_numpy().tolist() == [[2200, "demand"]]
    assert choice["access_eur_per_year"] == pytest.approx(365 * 700 * 0.2 * 14.455, rel=1e-4)
    assert (choice["unserved_kg_per_day"], choice["unserved_eur_per_year"]) == (20, 365 * 20 * 13)
    supply_eur = plan.cost_eur_per_kg * 365 * 2200
    parts = supply_eur + choice["access_eur_per_year"] + choice["unserved_eur_per_year"]
    assert choice["total_eur_per_year"] == pytest.approx(parts)
    assert choice["gap"] == pytest.approx(1 - choice["bound_eur_per_year"] / parts)
    assert (choice["status"] == "optimal") == (choice["gap"] <= 0.001)
    assert "of the optimum for these stations" in repr(plan)
    assert "leave 20 kg a day unserved: far" in repr(plan)


@pytest.mark.parametrize(
    ("file", "old", "new", "rule"),
    [
        ("sales.csv", "14.455", "12.455", "distances are as stated"),
        ("sales.csv", "007,a", "007,b", "buys at an open station"),
        ("served.csv", ",8000,", ",2000,", "no station is too large"),
        ("summary.json", '"unserved_eur_per_year": 9', '"unserved_eur_per_year": 8', "costs what"),
    ],
)
def test_the_check_reads_the_files_and_finds_what_is_wrong(plan, tmp_path, file, old, new, rule):
    shutil.copytree(plan.folder, tmp_path, dirs_exist_ok=True)
    text = (tmp_path / file).read_text("utf-8")
    assert old in text
    (tmp_path / file).write_text(text.replace(old, new), "utf-8")
    changed = h2supply.load(tmp_path)
    with pytest.raises(SolveError, match=rule):
        check_whole(read_plan(changed), changed.choice)


def test_a_plan_is_tried_on_other_prices_with_its_stations(plan):
    tried = h2supply.evaluate(plan, GIVEN["prices"] + 10).years
    added = 10 * 56.4 / 0.995 / 1000
    assert tried["cost_eur_per_kg"].item() == pytest.approx(plan.cost_eur_per_kg + added)


@pytest.mark.slow
def test_the_command_meets_afir_and_says_why_each_station_is_built(tmp_path, capsys):
    trucks = table(
        "lat lon demand_kg_per_day reach_km access_eur_per_kg_km", t=(59.6, 15, 900, 100, 0.01)
    )
    aside = table("lat lon", e=(59.6, 15.3), city=(60.5, 16)).assign(zone="A")
    tables = {
        "demand": pd.concat([POINTS, trucks.assign(on_corridor=True)]),
        "candidates": pd.concat([SPOTS.drop("b"), aside]),
        "nodes": aside.loc[["city"], ["lat", "lon"]],
        "sites": GIVEN["sites"],
    }
    for role, each in tables.items():
        files.write_csv(each.reset_index(), tmp_path / f"{role}.csv")
    files.write_series(GIVEN["prices"], tmp_path / "prices.csv", 1)
    ROAD.to_file(tmp_path / "road.geojson")
    (tmp_path / "use.yaml").write_text(json.dumps({"use": FITTED, "supply": {"carrier": "gas"}}))
    words = [f"--{role}={tmp_path / role}.csv" for role in (*tables, "prices")]
    words += [f"--corridors={tmp_path}/road.geojson", f"--config={tmp_path}/use.yaml"]
    main(["solve", *words, "--design=mixed", f"--out={tmp_path}/out"])
    plan = h2supply.load(tmp_path / "out")
    assert plan.served["reason"].to_dict() == {
        "a": "demand",
        "c": "rule",
        "city": "rule",
        "d": "rule",
    }
    assert list(plan.served["capacity_kg_per_day"])[1:] == [1000, 500, 1000]
    assert plan.served.at["city", "why"] == "serves the urban node city"
    # The nearest candidate is not beside the road, and the way to c is the road's.
    assert plan.sales.loc["t", "station"] == "c"
    assert plan.sales.loc["t", "distance_km"] == pytest.approx(44.5, abs=0.2)
    assert plan.choice["afir"]["meets_rule"]
    assert "1 for demand, 3 only for AFIR" in capsys.readouterr().out


@pytest.mark.slow
def test_an_open_candidate_is_paid_for_though_nobody_buys_there(plan):
    forced = h2supply.solve(
        **GIVEN | {"candidates": SPOTS.assign(open=[False, False, True, False])}
    )
    assert forced.served.loc["c", ["demand_kg_per_day", "reason"]].tolist() == [0, "open"]
    added_eur = forced.choice["total_eur_per_year"] - plan.choice["total_eur_per_year"]
    assert added_eur == pytest.approx(2.4e6 * 0.5**0.7 * (0.08 / (1 - 1.08**-15) + 0.05))


@pytest.mark.slow
def test_a_table_gives_the_ways_of_points_too(caplog):
    rows = [("works", "a", 70), ("works", "b", 40), (ODD, "b", 2), ("007", "b", 3)]
    distances = pd.DataFrame(rows, columns=["site", "station", "distance_km"])
    plan = h2supply.solve(**GIVEN | {"design": "centralised"}, distances=distances)
    assert plan.sales.dropna()["distance_km"].to_dict() == {"007": 3, ODD: 2}
    assert plan.links["distance_km"].to_dict() == {"b": 40}
    assert "has no way from far to a candidate" in caplog.text


@pytest.mark.slow
def test_it_works_with_roads_tanks_a_rule_and_existing_plants_at_once():
    sites, points, spots, prices, profile = choice_tables(2)
    lines = [LineString([(12, lat), (18, lat)]) for lat in (58.4, 59, 59.6)]
    roads = gpd.GeoDataFrame(geometry=[*lines, LineString([(15, 58), (15, 60)])], crs="EPSG:4326")
    existing = pd.DataFrame({"name": ["site0", "spot1"], "capacity_mw": [3, 1]})
    contracts = {"firm": {"availability": None, "price_eur_per_mwh": 70, "max_mw_per_mw": 1}}
    supply = {
        "storage": {"enabled": True},
        "renewable": {"matching": "hourly", "contracts": contracts},
    }
    plan = h2supply.solve(
        **{"demand": points, "candidates": spots, "sites": sites, "prices": prices},
        **{"profile": profile, "roads": roads, "existing": existing, "supply": supply},
        **{"design": "mixed", "use": FITTED, "choice": {"unserved_eur_per_kg": 20}},
    )
    assert plan.plants["existing_mw"].sum() == pytest.approx(4)
    assert plan.served.at["spot1", "reason"] == "earlier"
    assert plan.contracts["capacity_mw"].sum() > 0
    assert (plan.choice["distances"], plan.choice["gap"] < 0.05) == ("roads", True)
    again = h2supply.evaluate(plan, prices).years["cost_eur_per_kg"].item()
    assert again == pytest.approx(plan.cost_eur_per_kg, rel=1e-3)


ALL = {"choice": {"unserved_eur_per_kg": None}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stations": POINTS}, "Give either stations.*not stations with demand, candidates"),
        ({"candidates": None}, "or else both demand and candidates"),
        ({"use": "planning"}, r"Add `use: \[planning, fitted-stations\]`"),
        (ALL | {"candidates": SPOTS[:2]}, "far must be served, but no candidate is within"),
        (ALL | {"candidates": SPOTS.assign(max_kg_per_day=1000)}, "1,500 kg on the peak day"),
        (
            ALL | {"candidates": SPOTS.drop("b").assign(max_kg_per_day=2000)},
            "no choice was found that serves",
        ),
        ({"corridors": ROAD, "candidates": SPOTS[:3]}, "no choice of stations meets AFIR.*167 km"),
        ({"corridors": ROAD, "candidates": SPOTS.assign(max_kg_per_day=900)}, "allow 1,000 kg"),
        (
            {"corridors": ROAD, "nodes": table("lat lon", Oslo=(59.9, 10.7))},
            "no station within 10 km of the urban node Oslo",
        ),
        ({"nodes": SPOTS}, "needs the corridors too"),
        ({"demand": POINTS.assign(on_corridor=True)}, "there are no corridors"),
        ({"choice": {"unserved_eur_per_kg": 2}}, "no station is worth building"),
        ({"candidates": SPOTS.assign(max_kg_per_day=100)}, "below the least size of a station"),
    ],
)
@pytest.mark.slow_beyond(5)
def test_bad_input_gets_one_clear_message(changes, message):
    with pytest.raises(InputError, match=message):
        h2supply.solve(**GIVEN | changes)


@pytest.mark.slow
@needs_chromium
def test_the_report_draws_stations_by_size_and_shows_who_buys_at_one(plan, tmp_path):
    dear = h2supply.solve(**GIVEN, choice={"unserved_eur_per_kg": 90}, out=tmp_path / "dear")
    with opened(h2supply.write_report(plan, dear, out=tmp_path)) as page:
        text = page.inner_text("main")
        assert "proven that no other supply of these stations" in text
        assert "and no other stations more than" in text
        assert "the more demand it pays to serve" in text
        assert page.locator("#map .unserved").count() == 1
        page.select_option("#map-scenario", "dear")
        large, small = (mark.bounding_box()["width"] for mark in page.locator("#map .onsite").all())
        assert large > 1.3 * small
        page.locator("#map .onsite").first.click()
        assert all(text in page.inner_text("#map-panel") for text in ("who buys here", ODD, "007"))
        assert page.locator("#map .buyer").count() == 2
    sold = load_workbook(tmp_path / "results.xlsx")["Sales"]
    assert {(row[1].value, row[1].data_type) for row in sold} >= {(ODD, "s"), ("007", "s")}
