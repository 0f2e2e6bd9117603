"""What a client sees: words in place of codes, and tables that say something."""

import numpy as np
import pandas as pd
import pytest

import h2supply
import runs
from browser import flaws, needs_chromium, opened
from builders import ROOT, planning_tables
from h2supply.report.labels import label
from h2supply.report.mapping.maps import diameter
from h2supply.report.pages import page, tables
from h2supply.report.pages.places import whereabouts, without_numbers


@pytest.mark.parametrize(
    ("name", "lat", "lon", "words"),
    [
        ("bus-7362", 59.2, 15.3, "near Örebro (bus-7362)"),
        ("Örebro", 59.27, 15.21, "at Örebro"),
        ("Enköping", 59.64, 17.08, "at Enköping"),
        ("8 km north of Kassel", 51.39, 9.5, "8 km north of Kassel"),
        ("Glumslöv", 55.94, 12.81, "at Glumslöv, near Helsingborg"),  # not across the sound
        ("Platform 3", 56.0, 2.5, "at Platform 3"),
    ],
)
def test_a_site_is_told_by_its_town(name, lat, lon, words):
    assert whereabouts(name, pd.Series({"lat": lat, "lon": lon})) == words


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("finance.wacc", "Cost of capital"),
        ("supply.central.grid_eur_per_mwh", "Central plant: grid fee, EUR/MWh"),
        ("supply.storage.lohc.investment_eur_per_kg", "Storage LOHC: investment, EUR/kg"),
        ("supply.electrolyser.kwh_per_kg", "Electrolyser, kWh/kg"),
    ],
)
def test_a_key_in_words(key, words):
    assert label(key) == words


def test_a_table_leaves_out_what_is_empty():
    table = pd.DataFrame({"Name": ["a", "b"], "Cost": [1.5, None], "None": np.nan, "Note": ""})
    ((rows, is_number),) = tables.parts(table, {})
    assert (rows, is_number) == ([["Name", "Cost"], ["a", "1.50"], ["b", "–"]], [False, True])
    assert tables.parts(table.drop(columns="Cost"), {}) == tables.parts(table.iloc[:0], {}) == []


def test_a_wide_table_is_turned_or_parted_and_loses_nothing():
    wide = (
        pd.DataFrame(np.arange(240.0).reshape(20, 12))
        .reset_index(names="Name")
        .astype({"Name": str})
    )
    (turned,) = tables.parts(wide.head(2), {"Name": "", 11: ".0f"})
    assert (turned.rows[0], turned.rows[-1]) == (["Name", "0", "1"], ["11", "11", "23"])
    left, right = tables.parts(wide, ".0f")
    assert left.rows[-1] + right.rows[-1][1:] == ["19", *map(str, range(228, 240))]
    assert right.rows[-1][0] == "19"


def test_plants_are_drawn_by_area_however_large():
    assert diameter(590, 590) / diameter(59, 590) == pytest.approx(10**0.5)
    assert diameter(590, 590) > 6 * diameter(1.7, 590)


@pytest.mark.slow
def test_numbered_namesakes_are_called_after_a_town(tmp_path):
    _, stations, prices, _ = planning_tables(1)
    stations = stations.rename({"station0": "Ed", "station1": "Ed (2)", "station2": "Ed (3)"})
    stations.loc[["Ed (2)", "Ed (3)"], ["lat", "lon"]] = [[59.2, 15.3], [59.35, 15.2]]
    plan = h2supply.solve(stations=stations, prices=prices, design="decentralised", use="planning")
    names = {"Ed (2)": "Ed near Örebro", "Ed (3)": "Ed, 8 km north of Örebro"}
    assert without_numbers([plan]) == names
    text = h2supply.write_report(plan, out=tmp_path).read_text("utf-8")
    assert all(old not in text and new in text for old, new in names.items())
    assert "The central plants of" not in text
    assert f"{sum(plan.summary['investment_eur'].values()) / 1e6:,.1f} M EUR to build" in text


@pytest.mark.slow
@needs_chromium
def test_the_browser_finds_each_kind_of_flaw(tmp_path):
    page.render("base.html", report := tmp_path / "page.html")
    with opened(report) as shown:
        shown.evaluate(
            "(html) => document.querySelector('main').innerHTML = html",
            """<h2>Nothing</h2><h2>Ed (2)</h2><a href="#gone">x</a>
            <div class="scroll" style="width: 5rem"><table>
            <thead><tr><th>supply.central.max_mw<th>MW<tbody><tr><td>a<td>–</table></div>""",
        )
        assert len(flaws(shown)) == 6


@pytest.mark.slow
@needs_chromium
def test_shortfalls_under_afir_are_one_box_with_a_table(tmp_path):
    towns = pd.read_csv(ROOT / "resources/bundled/sweden/towns.csv")
    is_near_uppsala = np.hypot(towns["lat"] - 59.86, (towns["lon"] - 17.64) / 2) < 0.15
    towns[(towns["lat"] < 66) & ~is_near_uppsala].to_csv(tmp_path / "some.csv", index=False)
    demand = {"scale": 0.2, "stations": {"siting": "afir"}}
    scenarios = {"onsite": {"supply": {"design": "decentralised"}}}
    region = {"station_candidates": "some.csv"}
    runs.small_study(tmp_path, demand=demand, region=region, scenarios=scenarios)
    assert runs.snakemake(tmp_path, "all", "-j2").stdout.count("No choice of candidates") == 1
    with opened(tmp_path / "results/sweden/report.html", 1280) as shown:
        rows = shown.locator("#shortfalls + .table tbody tr")
        assert f"these {rows.count()} shortfalls" in shown.inner_text("#shortfalls")
        assert "The urban node Uppsala" in " ".join(rows.all_inner_texts())
        assert shown.locator(".note", has_text="No choice").count() == 1
        assert flaws(shown) == {}
