"""A user's cities and series, from the settings to the page."""

import re
import subprocess
import sys

import pandas as pd
import pypsa
import pytest

from h2supply import files
from h2supply.config.base import WORKFLOW_DIR
from h2supply.config.reading import DEFAULT_READING
from h2supply.errors import InputError
from h2supply.readers.networks import pypsa_options
from h2supply.report import style
from h2supply.studies.wind import jobs
from h2supply.studies.wind.inputs import hours_of_market, read_market
from h2supply.studies.wind.parts import PARTS
from h2supply.studies.wind.report.figures import draw
from h2supply.studies.wind.report.page import write_report
from studies.wind.markets import configured

CITIES = """name,lat,lon,demand_kg_per_day
=1+1,57.7,12.0,24000
NA,57.72,12.1,4800
007,59.3,18.1,240
<b>Ghost</b>,60,15,0
"""
HOURS = pd.date_range("2030-01-01", periods=48, freq="h", name="time")


@pytest.fixture
def own(tmp_path):
    (tmp_path / "cities.csv").write_text(CITIES)
    pd.DataFrame({"farm": [0.1, 0.5, 0.9] * 16}, HOURS).to_csv(tmp_path / "wind.csv")
    pd.DataFrame({"SE3": [20, 40] * 24, "SE4": 90}, HOURS).to_csv(tmp_path / "prices.csv")
    price = {"kind": "empirical", "files": str(tmp_path / "prices.csv"), "column": "SE3"}
    return {
        "cities": str(tmp_path / "cities.csv"),
        "wind_mw": {"kind": "empirical", "files": str(tmp_path / "wind.csv"), "scale": 900},
        "price_eur_per_mwh": price,
    }


def study(case):
    cases = {"spain": None, "sweden": None, "own": case}
    return configured(cases=cases, heuristics=None, search={"service_levels": 1})


def test_files_become_a_market(own, caplog):
    market = read_market(study(own).cases["own"])
    assert market.cities["demand_kg_per_h"].to_dict() == {"=1+1": 1000, "NA": 200, "007": 10}
    assert "no demand: <b>Ghost</b>" in caplog.text
    assert market.wind_mw.capped_mean(900) == pytest.approx(450)
    assert market.price_eur_per_mwh.cdf(30) == 0.5
    assert len(market.hours) == 48


def test_missing_hours_are_skipped_with_a_warning(own, tmp_path, caplog):
    pd.DataFrame({"farm": 0.5}, HOURS.delete([5, 6])).to_csv(tmp_path / "wind.csv")
    assert len(read_market(study(own).cases["own"]).hours) == 46
    assert "wind.csv: 2 hours have no value" in caplog.text


@pytest.mark.slow
def test_an_own_case_gets_its_tables_figures_and_page(own, tmp_path):
    wind = study(
        own
        | {
            "scenarios": {"<i>dear</i>": None, "01": {"hydrogen_price_eur_per_kg": 1}},
            "mapped_scenario": "01",
            "subsidies": {"prices_eur_per_kg": [1, 3.5], "equipment_subsidies": 0},
            "policies": {"prices_eur_per_kg": 3.5, "equipment_subsidy": 0},
        }
    )
    job = jobs.CaseJob.of(jobs.CaseJob.text(wind, "own", DEFAULT_READING))
    market = read_market(job.case)
    for part in PARTS.values():
        for name, table in part(market, job).items():
            files.write_csv(table, tmp_path / "own" / f"{name}.csv")
    for figure, table in jobs.FIGURE_TABLES.items():
        drawn = draw(figure, tmp_path / "own" / f"{table}.csv", job)
        style.save(drawn, tmp_path / "figures" / f"own-{figure}.png")
    write_report(wind, tmp_path, "sweden")

    links = files.read_csv(tmp_path / "own/links.csv", ("name", "plant")).head(3)
    assert list(links["plant"].fillna("none")) == ["=1+1", "=1+1", "none"]
    assert ",=1+1" not in (tmp_path / "own/plants.csv").read_text()
    page = (tmp_path / "report.html").read_text()
    assert "&lt;i&gt;dear" in page
    assert "Scenario 01: empty: no profitable plan" in page
    assert "No point of the grid serves every city" in page
    assert "Against the thesis" not in page
    assert all((tmp_path / path).is_file() for path in jobs.report_inputs(wind))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"wind_mw": {"kind": "normal", "mean": 5}}, "own.wind_mw: kind 'normal' needs sd"),
        ({"wind_mw": {"kind": "market", "high": 5}}, "kind 'market' does not use high"),
        ({"wind_mw": {"kind": "uniform", "low": 5, "high": 5}}, "low must be less than high"),
        ({"wind_mw": {"kind": "uniform", "low": -5, "high": 0}}, "never above zero"),
        ({"model": {"service_level": 0.5}}, "need policy: proportional"),
        ({"model": {"capacity_exponent": 0.7}}, "own.model.capacity_exponent: must be greater"),
        ({"scenarios": {"a": {"equipment_subsidy": 20}}}, "scenarios.a.equipment_subsidy"),
        ({"scenarios": {"a": {"market_shar": 1}}}, "Did you mean 'market_share'?"),
        ({"scenarios": ["a"]}, "own.scenarios: expected keys and values"),
        ({"mapped_scenario": "x"}, "there is no scenario 'x'"),
        ({"cities": "gone.csv"}, "gone.csv: no such file. It is named by wind.cases.own.cities"),
        ({"total_demand_kg_per_h": 5}, "one of demand has it null"),
    ],
)
def test_bad_settings_name_their_cause(own, change, message):
    with pytest.raises(InputError, match=re.escape(message)):
        wind = study(own | change)
        jobs.case_inputs(wind, "own", "stations.csv", "hours.csv")
        read_market(wind.cases["own"])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,57,12,-1", "negative"),
        ("A,57,12,0", "zero everywhere"),
        ("A,57,12,1\nA,58,12,1", "duplicate"),
        ("A,12,57,1", "swapped"),
    ],
)
def test_bad_cities_name_the_file(own, tmp_path, rows, message):
    (tmp_path / "cities.csv").write_text(f"name,lat,lon,demand_kg_per_day\n{rows}\n")
    case = study(own | {"outline": "{bundled}/sweden/zones.geojson"}).cases["own"]
    with pytest.raises(InputError, match=rf"cities\.csv.*{message}"):
        read_market(case)


def test_a_series_of_several_columns_needs_one_named(own):
    del own["price_eur_per_mwh"]["column"]
    with pytest.raises(InputError, match=r"SE3, SE4 is meant\? Set price_eur_per_mwh\.column"):
        read_market(study(own).cases["own"])


@pypsa_options()
def test_the_market_run_gives_fleet_wind_and_the_price_where_demand_is():
    network = pypsa.Network()
    network.set_snapshots(HOURS[:2])
    network.add("Bus", "A")
    network.add("Generator", "A wind", bus="A", carrier="wind", p_nom=100, p_max_pu=[0.2, 0.8])
    network.add("Generator", "B wind", bus="A", carrier="wind", p_nom=10)
    network.add("Generator", "A hydro", bus="A", carrier="hydro", p_nom=500)
    prices = pd.DataFrame({"C": 99, "B": [50, 10], "A": [10, 10]}, HOURS[:2])
    stations = pd.DataFrame({"zone": ["A", "B", "A"], "demand_kg_per_day": [1, 1, 2]})
    hours = hours_of_market(network, prices, stations)
    assert hours.to_dict("list") == {"wind_mw": [30, 90], "price_eur_per_mwh": [20, 10]}


@pytest.mark.slow
def test_the_target_draws_on_the_main_market_and_demand(tmp_path):
    command = ["snakemake", "-s", WORKFLOW_DIR / "Snakefile", "-d", tmp_path, "-n", "wind"]
    run = subprocess.run([sys.executable, "-m", *command], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    planned = set(re.findall(r"^(\w+) +\d+$", run.stdout + run.stderr, re.MULTILINE))
    assert {"market", "demand", "wind_scenarios", "wind_report"} <= planned
    assert "supply" not in planned
