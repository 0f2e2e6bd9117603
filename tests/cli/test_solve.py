import json

import geopandas as gpd
import pandas as pd
import pytest

from builders import SHARED, needs_shared, random_tables, table_arguments, write_tables
from h2supply import files
from h2supply.cli.main import main
from h2supply.supply.results.formats import FILE_NAMES
from h2supply.supply.results.result import Result


def solve(arguments, out, *more):
    return main(["solve", *arguments, "--out", str(out), *more])


@needs_shared
@pytest.mark.parametrize("row", range(8))
@pytest.mark.slow_beyond(1)
def test_known_optima(row, tmp_path):
    case, design, carrier, optimum = pd.read_csv(SHARED / "cases/optima.csv").iloc[row]
    solve(
        table_arguments(SHARED / "cases" / case), tmp_path, "--design", design, "--carrier", carrier
    )
    summary = Result(tmp_path).summary
    assert optimum * (1 - 1e-4) <= summary["cost_eur_per_kg"] <= optimum * 1.001
    assert summary["bound_eur_per_kg"] <= optimum + 1e-5
    assert summary["gap"] <= 0.001


def test_the_files_hold_what_the_interface_promises(tmp_path, capsys):
    out = tmp_path / "out"
    assert solve(write_tables(tmp_path, random_tables(0)), out, "--design", "centralised") == 0
    assert {path.name for path in out.iterdir()} == {*FILE_NAMES, "background.geojson"}
    summary = json.loads((out / "summary.json").read_text())
    assert (summary["format_version"], summary["status"]) == (4, "optimal")
    assert sum(summary["components_eur_per_kg"].values()) == pytest.approx(
        summary["cost_eur_per_kg"]
    )
    assert summary["inputs"]["sites"][0]["sha256"] == files.checksum(tmp_path / "sites.csv")
    assert summary["settings"]["finance"] == {"wacc": 0.04}
    plants, links, production = (
        pd.read_csv(out / f"{n}.csv") for n in ("plants", "links", "production")
    )
    assert list(plants)[:6] == ["name", "kind", "lat", "lon", "zone", "capacity_mw"]
    assert list(links) == ["station", "plant", "distance_km"]
    assert list(production) == ["time", *plants["name"]]
    assert production["time"][0] == "2030-01-01T00:00+01:00"
    features = gpd.read_file(out / "network.geojson")["feature"].value_counts().to_dict()
    assert features == {"plant": len(plants), "station": 4, "link": 4}
    assert f"{summary['cost_eur_per_kg']:.4f} EUR/kg" in capsys.readouterr().out


def test_names_survive_and_stay_text(tmp_path):
    names = ["Åre", "NA", "007", "=1+1", "<script>", "time"]
    sites, stations, prices, profile = random_tables(0, stations=6)
    stations = stations.set_axis(pd.Index(names, name="name"))
    out = tmp_path / "out"
    solve(
        write_tables(tmp_path, (sites, stations, prices, profile)), out, "--design", "decentralised"
    )
    result = Result(out)
    assert sorted(result.stations.index) == sorted(names)
    assert list(result.series("production")) == list(result.plants.index)
    for name in ("plants", "links", "served", "production"):
        text = (out / f"{name}.csv").read_text(encoding="utf-8")
        assert text.count("=1+1") == text.count("'=1+1") > 0


def test_a_station_without_demand_keeps_its_row(tmp_path):
    tables = random_tables(0)
    tables[1].loc["station2", "demand_kg_per_day"] = 0
    solve(write_tables(tmp_path, tables), tmp_path / "out", "--design", "mixed")
    assert list(Result(tmp_path / "out").stations["plant"].isna()) == [False, False, True, False]


@pytest.mark.parametrize(
    ("config", "more", "message"),
    [
        ("finance: {wac: 0.05}", [], "mine.yaml: finance.wac: unknown key. Did you mean 'wacc'?"),
        ("", ["--gap", "5"], "solver.gap: must be less than 1"),
        ("", ["--carrier", "liquid"], "the mixed design is gas only"),
        ("solver: {name: higs}", [], "'higs' is not installed. Did you mean 'highs'?"),
        ("", ["--profile", "absent.csv"], "absent.csv"),
    ],
)
def test_bad_input_gives_one_message_and_no_files(tmp_path, capsys, config, more, message):
    (tmp_path / "mine.yaml").write_text(config)
    *tables, profile = random_tables(0)
    arguments = write_tables(tmp_path, (*tables, profile / profile.mean()))
    arguments += ["--config", str(tmp_path / "mine.yaml")]
    with pytest.raises(SystemExit, match="1"):
        solve(arguments, tmp_path / "out", "--design", "mixed", *more)
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not (tmp_path / "out").exists()


def test_results_never_overwrite_an_input(tmp_path, capsys):
    arguments = write_tables(tmp_path, random_tables(0))
    (tmp_path / "sites.csv").rename(tmp_path / "plants.csv")
    with pytest.raises(SystemExit):
        solve(arguments, tmp_path, "--design", "mixed", "--sites", str(tmp_path / "plants.csv"))
    assert "would overwrite the input" in capsys.readouterr().err
