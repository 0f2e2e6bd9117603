"""`init --country`, and then `run`."""

import sys

import numpy as np
import pandas as pd
import pytest

import runs
from browser import check_for_a_client, needs_chromium
from builders import SHARED, hours, needs_shared
from h2supply import files, geo
from h2supply.cli.main import main
from h2supply.config.ignored import ignored_settings
from h2supply.config.load import load_config
from h2supply.inputs import europe
from h2supply.supply.results.result import Result

COMMAND = [sys.executable, "-c", "import sys, h2supply.cli.main as m; sys.exit(m.main())"]


def invented_prices(path, zones, days=14):
    index = hours(days, "2024-06-03")
    wave = 60 + 40 * np.sin(np.arange(len(index)) / 4)
    files.write_series(pd.DataFrame(dict.fromkeys(zones, wave), index), path, 1)
    return str(path)


def started(folder, codes, prices):
    assert main(["init", str(folder), "--country", *codes, "--prices", str(prices)]) == 0
    return folder


def planned(folder, *arguments):
    printed = runs.run([*COMMAND, "run", "-j2", *arguments], folder).stdout
    assert "Traceback" not in printed
    return Result(next(folder.glob("results/*/plan"))), printed


def assert_sound(plan, codes):
    shapes = europe.zone_shapes()
    own = shapes[shapes["country"].isin(codes)]
    places = pd.concat([plan.stations, plan.plants])
    assert geo.nearest_shape(places, own)["distance_km"].max() < 4  # as the coasts are coarse
    assert set(places["zone"]) <= set(own.index)
    if any(europe.country(code).in_eu for code in codes):
        assert plan.choice["afir"]["meets_rule"]
        assert plan.choice["afir"]["longest_gap_km"] <= 200.001
    else:
        assert plan.choice["afir"] is None
    assert len(plan.series("production")) in (13 * 24, 14 * 24)


@pytest.mark.slow
def test_luxembourg_from_a_file_of_other_zones_too(tmp_path):
    prices = invented_prices(tmp_path / "mine.csv", ["FR", "DE", "BE"], days=20)
    folder = started(tmp_path / "lu", ["luxembourg"], prices)
    plan, printed = planned(folder, "results/lu/plan/summary.json", "--config", "horizon.days=14")
    assert_sound(plan, ["LU"])
    assert plan.sales["demand_kg_per_day"].sum() == pytest.approx(2.89 * 607_728 / 365)
    mwh = plan.series("load").sum().sum() * 365 / 14
    fees_eur = plan.components_eur_per_kg["GFC"] * plan.summary["demand_kg_per_year"]
    assert fees_eur == pytest.approx(11.0 * mwh, rel=1e-5)
    assert "Warning" not in printed


@pytest.mark.parametrize(("eur_per_mwh", "worth"), [(80, 13), (300, 22)])
def test_dear_power_raises_what_hydrogen_is_worth(tmp_path, eur_per_mwh, worth):
    path = invented_prices(tmp_path / "mine.csv", ["AT"])
    pd.read_csv(path).assign(AT=eur_per_mwh).to_csv(path, index=False)
    text = (started(tmp_path / "at", ["AT"], path) / "config.yaml").read_text("utf-8")
    assert f"unserved_eur_per_kg: {worth} " in text
    assert ("above the usual 13" in text) == (worth > 13)


def test_without_prices_it_says_where_to_get_them(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["init", str(tmp_path / "no"), "--country", "NO"])
    assert "NO1, NO2, NO3, NO4, NO5" in (message := capsys.readouterr().err)
    assert "ENTSO-E" in message
    assert not (tmp_path / "no").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--country", "Germny"], "Did you mean 'germany'"),
        (["--country", "XX"], "There are AL, AT"),
        (["--country", "DK"], "no prices for 'DK2'"),
        ([], "goes with --country"),
    ],
)
def test_init_refuses_what_would_not_run(tmp_path, capsys, arguments, cause):
    prices = invented_prices(tmp_path / "p.csv", ["DK1"])
    with pytest.raises(SystemExit):
        main(["init", str(tmp_path / "out"), *arguments, "--prices", prices])
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_several_countries_keep_their_own_figures(tmp_path):
    zones = ["NO1", "NO2", "NO3", "NO4", "NO5", "DK1", "DK2"]
    folder = started(tmp_path, ["no,DK"], invented_prices(tmp_path / "all: 'prices'.csv", zones))
    config = load_config(folder / "config.yaml")
    settings, supply = config.scenarios["plan"], config.scenarios["plan"].supply
    assert ignored_settings(config) == []
    assert (settings.region.countries, settings.region.zones) == (["NO", "DK"], zones)
    assert supply.prices == ["all: 'prices'.csv"]
    assert [supply.central.fees(zone).grid_eur_per_mwh for zone in ("NO3", "DK2")] == [4.1, 26.1]
    assert (supply.emissions.grid_g_per_mj, supply.emissions.zones_g_per_mj["DK1"]) == (8.4, 27.1)


def test_a_shared_zone_has_the_figures_of_the_country_that_was_named(tmp_path):
    prices = invented_prices(tmp_path / "p.csv", ["NL", "DE-LU"], days=1)
    supply = load_config(started(tmp_path, ["NL", "LU"], prices) / "config.yaml").base.supply
    assert supply.central.fees("DE-LU").grid_eur_per_mwh == europe.country("LU").large_eur_per_mwh
    assert supply.emissions.zones_g_per_mj == {"DE-LU": 52.0}


@pytest.mark.parametrize(
    ("code", "exempt", "new"),
    [
        ("NO", ["NO1", "NO2", "NO3", "NO4", "NO5"], []),
        ("SE", ["SE1", "SE2"], []),
        ("DE", [], ["wind"]),
    ],
)
def test_the_offered_renewable_scenario_fits_its_country(tmp_path, code, exempt, new):
    country = europe.country(code)
    path = (
        started(tmp_path, [code], invented_prices(tmp_path / "p.csv", country.zones, 1))
        / "config.yaml"
    )
    before, start, offered = path.read_text("utf-8").partition("  # renewable:")
    path.write_text(
        before + (start + offered).replace("  # ", "  ").replace("  #  ", "   "), "utf-8"
    )
    config = load_config(path)
    rule = config.scenarios["renewable"].supply.renewable
    assert (rule.exempt_zones, rule.new) == (exempt, new)
    assert config.base.demand.stations.choice.meets_afir == country.in_eu
    assert ignored_settings(config) == []


@pytest.mark.slow
def test_two_countries_with_the_renewable_scenario_turned_on(tmp_path):
    zones = ["DK1", "DK2", "SE1", "SE2", "SE3", "SE4"]
    folder = started(tmp_path, ["DK", "SE"], invented_prices(tmp_path / "prices.csv", zones))
    before, _, scenarios = (folder / "config.yaml").read_text("utf-8").partition("scenarios:")
    (folder / "config.yaml").write_text(f"{before}scenarios:{scenarios.replace('  # ', '  ')}")
    plan, _ = planned(folder)
    assert_sound(plan, ["DK", "SE"])
    assert {zone[:2] for zone in plan.stations["zone"]} == {"DK", "SE"}
    assert Result(plan.folder.with_name("renewable")).contracts["capacity_mw"].sum() > 0


@pytest.mark.slow
@needs_chromium
def test_a_foreign_report_can_go_to_a_client(tmp_path):
    _, printed = planned(started(tmp_path, ["AT"], invented_prices(tmp_path / "at.csv", ["AT"])))
    check_for_a_client(report := tmp_path / "results/at/report.html")
    assert "Stand-ins: demand" in printed
    page = report.read_text("utf-8")
    assert "These are Sweden's" in page
    assert "tariffs" not in page.partition('id="from-sweden"')[2].partition("</li>")[0]
    assert "without any exemption for electrolysers" in page


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(
    "code", ["AL", "CH", "CZ", "DE", "DK", "EE", "ES", "GR", "HR", "IE", "IT", "NO"]
)
def test_a_fortnight_of_a_country(code, tmp_path):
    """These have islands, several zones or expensive power. benchmarks/countries.py runs all."""
    every = pd.read_parquet(SHARED / "data/europe/prices/day_ahead_2022_2025_all_zones.parquet")
    fortnight = every["2025-02-02 23:00":].head(14 * 24)  # whole days in Brussels
    fortnight.astype(float).round(2).to_csv(tmp_path / "prices.csv")
    folder = started(tmp_path, [code], tmp_path / "prices.csv")
    plan, _ = planned(folder, f"results/{code.lower()}/plan/summary.json")
    assert_sound(plan, [code])


@pytest.mark.slow
@needs_shared
def test_each_stand_in_gives_way_to_a_file_of_all_europe(tmp_path):
    folder = started(tmp_path, ["DE"], invented_prices(tmp_path / "prices.csv", ["DE-LU"]))
    data = SHARED / "data/europe"
    changes = {
        "region.towns": data / "towns.csv",
        "region.traffic": data / "traffic/bast_counts_2020.csv",
        "sites.file": data / "buses.csv",
        "supply.roads.file": data / "ne_10m_roads_europe_lines.parquet",
        "demand.kg_per_person_year": 0.5,
        "region.town_spacing_km": 40,
        "demand.stations.choice.gap": 0.1,
    }
    entries = [f"{key}={value}" for key, value in changes.items()]
    plan, printed = planned(folder, "--config", *entries)
    assert_sound(plan, ["DE"])
    assert plan.at_sites.index.str.startswith("bus-").all()
    assert "truck traffic" not in printed.partition("Stand-ins:")[2]
