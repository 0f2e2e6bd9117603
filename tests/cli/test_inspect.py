import shutil

import numpy as np
import rasterio

from builders import ROOT, random_tables, write_tables
from h2supply.cli.main import main

CASES = ROOT / "tests/readers/cases"


def test_a_line_for_each_file(capsys):
    names = ["energinet_elspot.csv", "ninja_in_mw.csv", "sites.kml", "pypsa_csv_folder"]
    assert main(["inspect", *(str(CASES / name) for name in names)]) == 0
    prices, wind, sites, network = capsys.readouterr().out.splitlines()
    assert prices.endswith(
        "energinet_elspot.csv: Energinet; price of SE3, SE4; EUR/MWh; clock UTC; "
        "2024-02-05 00:00 to 2024-02-06 23:00 UTC+1; mean 58.67, 60.28."
    )
    assert "; MW; clock UTC;" in wind
    assert "3 sites in SE3" in sites
    assert "PyPSA network; price of SE3; EUR/MWh (assumed); clock UTC+1 (assumed)" in network


def test_a_refused_file_does_not_stop_the_others(capsys, tmp_path):
    paths = [str(CASES / name) for name in ("energinet_elspot_dkk_only.csv", "smard.csv")]
    assert main(["inspect", *paths, "--zone", "SE4"]) == 1
    out, err = capsys.readouterr()
    assert "prices are in DKK" in err
    assert "SMARD; price of SE4;" in out
    (tmp_path / "a.yaml").write_text("reading: {price_unit: DKK/MWh, eur_per_currency_unit: 0.134}")
    assert main(["inspect", paths[0], "--config", str(tmp_path / "a.yaml")]) == 0
    assert "DKK/MWh × 0.134 to EUR/MWh" in capsys.readouterr().out


def test_the_kind_of_a_table_is_found(capsys, tmp_path):
    shutil.copytree(ROOT / "resources/bundled/starter", tmp_path, dirs_exist_ok=True)
    (tmp_path / "a.csv").write_text("time,SE3 load\n2024-01-01 05:00,9000\n")
    kinds = {"stations": "10 stations", "sites": "6 sites", "profile": "factors", "a": "load of"}
    for name, words in kinds.items():
        assert main(["inspect", str(tmp_path / f"{name}.csv")]) == 0
        assert words in capsys.readouterr().out
    assert main(["inspect", str(tmp_path / "a.csv"), "--as", "prices"]) == 1


def test_solve_says_the_same(capsys, tmp_path):
    arguments = write_tables(tmp_path, random_tables(0))
    main(["solve", *arguments, "--design", "centralised", "--out", str(tmp_path / "out")])
    told = [line for line in capsys.readouterr().out.splitlines() if line.startswith("Read ")]
    main(["inspect", *arguments[1::2]])
    assert len(told) == 4
    assert sorted(capsys.readouterr().out.splitlines()) == sorted(told)


def test_rasters_grid_lines_and_costs_are_known_and_a_warning_comes_once(tmp_path, capsys):
    where = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.1, 0, 15, 0, -0.1, 60)}
    size = {"width": 3, "height": 2, "count": 1, "dtype": "float32"}
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", **size, **where) as raster:
        raster.write(np.arange(6, dtype="float32").reshape(1, 2, 3))
    (tmp_path / "b.csv").write_text("line_id,bus0,bus1,voltage\n1,a,b,400\n")
    (tmp_path / "c.csv").write_text(
        "technology,parameter,value,unit\nelectrolysis,investment,1000,EUR/kW\n"
        "electrolysis,FOM,2,%/year\nelectrolysis,lifetime,25,years\nelectrolysis,efficiency,60,%\n"
    )
    (tmp_path / "d.csv").write_bytes("time,Wind på (MW)\n2030-01-01 00:00,1\n".encode("cp1252"))
    assert main(["inspect", *map(str, sorted(tmp_path.iterdir()))]) == 0
    out, err = capsys.readouterr()
    said = ("3 × 2 pixels; EPSG:4326; values from 0 to 5", "1 grid line; 400 kV", "om_share 0.02")
    assert all(part in out for part in said)
    assert err.count("Windows-1252") == 1
