"""What users give the planning model, through `h2supply solve`."""

import json

import pandas as pd
import pytest

from builders import ROOT, SHARED, needs_shared, planning_tables, table_arguments, write_tables
from h2supply.cli.main import main
from h2supply.config.load import load_settings
from h2supply.config.merge import read_yaml
from h2supply.errors import InputError
from h2supply.readers.chain.technology_data import read_electrolyser
from h2supply.supply.results.result import Result

PLANNING = SHARED / "cases/planning"
COSTS = """technology,parameter,value,unit,source
OCGT,investment,450,EUR/kW,"invented, with a note, of one, two,
three lines,
and commas"
electrolysis,FOM,3,%/year,invented
electrolysis,efficiency,0.6666,per unit,invented
electrolysis,investment,1200,EUR/kW_e,invented
electrolysis,lifetime,20,years,invented
electrolysis small,investment,900,EUR/kW_e,invented
"""


def solve(folder, *more, config="", tables=None, design="mixed", use="use: planning", **texts):
    for name, text in ({"use.yaml": use, "mine.yaml": config} | texts).items():
        (folder / (name if "." in name else f"{name}.csv")).write_text(text, encoding="utf-8")
    arguments = write_tables(folder, tables or planning_tables(0))
    arguments += ["--config", str(folder / "use.yaml"), "--config", str(folder / "mine.yaml")]
    arguments += ["--distances", str(folder / "distances.csv")] * ("distances" in texts)
    main(["solve", *arguments, "--design", design, "--out", str(folder / "out"), *more])
    return Result(folder / "out")


@needs_shared
@pytest.mark.parametrize("row", range(12))
@pytest.mark.slow
def test_known_optima(row, tmp_path, monkeypatch):
    monkeypatch.chdir(PLANNING)
    case, design, on_top, optimum = pd.read_csv("optima.csv").fillna("").iloc[row]
    configs = [word for name in ("costs.yaml", on_top) if name for word in ("--config", name)]
    tables = table_arguments(SHARED / "cases" / case)
    main(["solve", *tables, *configs, "--design", design, "--out", str(tmp_path)])
    summary = Result(tmp_path).summary
    assert optimum * (1 - 1e-4) <= summary["cost_eur_per_kg"] <= optimum * 1.001
    assert summary["bound_eur_per_kg"] <= optimum + 1e-5
    assert summary["gap"] <= 0.001


def test_the_files_name_carriers_modes_and_costs(tmp_path, capsys):
    result = solve(tmp_path, "--carrier", "lohc", design="centralised", config="finance.wacc: 0.05")
    stations, plants, summary = result.stations, result.plants, result.summary
    assert set(plants["carrier"]) == set(stations["mode"]) == {"lohc"}
    assert summary["settings"]["finance"]["wacc"] == 0.05
    shares = stations["demand_kg_per_day"] / stations["demand_kg_per_day"].sum()
    assert stations["cost_eur_per_kg"] @ shares == pytest.approx(result.cost_eur_per_kg)
    at_gate = stations["plant"].map(plants["gate_cost_eur_per_kg"]) @ shares
    assert at_gate == pytest.approx(summary["gate_cost_eur_per_kg"])
    assert f"{at_gate:.2f} EUR/kg at the plant gate" in capsys.readouterr().out
    features = json.loads((result.folder / "network.geojson").read_text())["features"]
    assert features[-1]["properties"]["mode"] == "lohc"


def test_the_thesis_can_use_distances_too(tmp_path):
    rows = "".join(f"site0,station{n},100,{hours}\n" for n, hours in enumerate([1, 1, 1, 1, ""]))
    text = "site,station,distance_km,driving_h\n" + rows
    result = solve(tmp_path, use="", design="centralised", distances=text)
    assert list(result.stations["distance_km"]) == [100] * 5
    assert result.summary["inputs"]["distances"][0]["file"] == "distances.csv"
    peak = result.stations["demand_kg_per_day"] * (lambda f: f.max() / f.mean())(
        planning_tables(0)[3]
    )
    trip_eur = -(-peak // 1000) @ [2 * (55 + 20 * hours) for hours in (1, 1, 1, 1, 2)]
    daily_kg = result.stations["demand_kg_per_day"].sum()
    assert result.components_eur_per_kg["TOC"] == pytest.approx(trip_eur / daily_kg)


HEAD = "site,station,distance_km\n"
ALL = "".join(f"site0,station{n},50\n" for n in range(5))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (
            {"config": "supply.electrolyser.scale_exponent: 1.1"},
            "scale_exponent: must be less than",
        ),
        ({"config": "supply.liquefaction.scale_exponent: 1.1"}, "scale_exponent must be at most 1"),
        ({"config": "supply.gas.station_loss: 1"}, "gas.station_loss must be less than 1"),
        ({"config": "supply.minimum_output: true"}, "minimum_output does not work with"),
        ({"config": "supply.formulation: hourly"}, "`formulation: hourly` does not work with"),
        ({"use": "", "config": "supply.carrier: best"}, "only gas and liquid"),
        ({"use": "", "config": "supply.gas.handling_h: 2"}, "gas.handling_h is read only under"),
        ({"distances": HEAD + ALL + "sight1,station0,5\n"}, "no site named sight1. Did you mean"),
        ({"distances": HEAD + ALL + "site1,Lund,5\n"}, "distances.csv: there is no station named"),
        ({"distances": HEAD + "station0,site1,5\n"}, "seem to be swapped"),
        ({"distances": HEAD + ALL + "site1,station0,-5\n"}, "'-5' is negative"),
        ({"distances": HEAD + ALL + "site0,station3,9\n"}, "site0 to station3 is given twice"),
        ({"distances": HEAD + ALL[:-18], "design": "centralised"}, "no usable site to station4"),
        (
            {"distances": HEAD + ALL[:-18], "config": "supply.onsite.max_mw: 0.1"},
            "Nor can an on-site",
        ),
        (
            {
                "distances": HEAD + ALL.replace("50", "600"),
                "config": "supply.carrier: lohc",
                "design": "centralised",
            },
            "within supply.transport.max_driving_h = 9 hours",
        ),
    ],
)
@pytest.mark.slow_beyond(9)
def test_bad_input_gives_one_message_and_no_files(tmp_path, capsys, given, message):
    with pytest.raises(SystemExit, match="1"):
        solve(tmp_path, **given)
    (line,) = [line for line in capsys.readouterr().err.splitlines() if line.startswith("Error")]
    assert message in line
    assert not (tmp_path / "out").exists()


def test_a_site_too_small_for_any_plant_is_left_out(tmp_path, capsys):
    tables = planning_tables(0)
    tables[0].loc["site1", "max_mw"] = 1.5
    text = HEAD + ALL + "site1,station0,0\n"
    result = solve(tmp_path, tables=tables, design="centralised", distances=text)
    assert list(result.plants.index) == ["site0"]
    assert "left out site1, where max_mw allows no plant" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("given", "warning"),
    [
        ({"use": ""}, "the thesis's costing does not use connection_eur_per_year"),
        ({"design": "decentralised", "distances": HEAD + ALL}, "the distances are not used"),
        ({"config": "demand.scale: 2"}, "demand: only the workflow reads this"),
        ({"config": "supply.onsite.min_output_mw: 1"}, "since supply.minimum_output is false"),
        ({"design": "decentralised", "config": "supply.carrier: lohc"}, "lohc is not used"),
        (
            {"distances": (HEAD + ALL).replace("km\n", "km,driving_days\n")},
            "'driving_days' is not used",
        ),
    ],
)
@pytest.mark.slow_beyond(1)
def test_what_is_not_used_is_named(tmp_path, capsys, given, warning):
    solve(tmp_path, **given)
    assert warning in capsys.readouterr().err


def test_every_key_that_the_thesis_would_ignore_is_refused_under_it():
    released = set(pd.json_normalize(read_yaml(ROOT / "tests/stored/1/defaults.yaml")["supply"]))
    every = pd.json_normalize(load_settings().supply.model_dump()).to_dict("records")[0]
    for_both = ("costing", "distances", "prices", "existing", "year", "roads.", "transport.ferry")
    new = {k: v for k, v in every.items() if k not in released and not k.startswith(for_both)}
    assert len(new) > 40
    others = {
        "renewable.matching": "hourly",
        "renewable.gain": "none",
        "emissions.grid_g_per_mj": 50,
        "renewable.exempt_zones": ["SE1"],
        "renewable.sources": ["wind"],
        "electrolyser.scale_ends_mw": 50,
        "electrolyser.part_load": [[0.5, 45]],
        "reserves.up": {"prices": "reserves.csv", "max_share": 0.5},
        "reserves.down": {"prices": "reserves.csv", "max_share": 0.5},
        "station.sizing": "fitted",
        "extra_functionality": "mine.py:f",
    }
    for key, value in new.items():
        if key in others or value is None:
            changed = others.get(key, "costs.csv")
        else:
            changed = not value if isinstance(value, bool) else value * 0.8 + 0.01
        with pytest.raises(InputError, match=rf"{key}\S* is read only under"):
            load_settings(overrides={f"supply.{key}": changed})


@pytest.mark.slow
def test_technology_data_replaces_the_electrolyser(tmp_path, capsys):
    config = (
        f"supply: {{technology_data: {tmp_path / 'costs.csv'}, electrolyser: {{om_share: 0.1}}}}"
    )
    result = solve(tmp_path, config=config, costs=COSTS)
    assert "supply.electrolyser.om_share = 0.1 is not used" in capsys.readouterr().err
    used = result.summary["settings"]["supply"]["electrolyser"]
    taken = {
        "investment_eur_per_kw": 1200,
        "om_share": 0.03,
        "lifetime_years": 20,
        "kwh_per_kg": 50,
    }
    assert {key: used[key] for key in taken} == pytest.approx(taken)
    cost = result.cost_eur_per_kg
    by_hand = solve(tmp_path, config=json.dumps({"supply.electrolyser": taken}))
    assert by_hand.cost_eur_per_kg == pytest.approx(cost)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "1200,EUR/kW_e",
            "1200,USD/kW_e",
            "row 5: the investment of electrolysis is in 'USD/kW_e'",
        ),
        ("1200,EUR/kW_e", "1200,EUR/kW_H2", "Convert it to EUR/kW_e"),
        ("3,%/year", "30,EUR/kW/year", "the FOM of electrolysis is in"),
        ("0.6666,per unit", "66,per unit", "an efficiency of 66 is not a share"),
        ("electrolysis,lifetime", "other,lifetime", "the lifetime of electrolysis is missing"),
        ("electrolysis small", "electrolysis", "differs between rows 5, 7"),
        ("electrolysis", "fuel cell", "there is no technology 'electrolysis'"),
    ],
)
def test_technology_data_is_checked(tmp_path, old, new, message):
    (tmp_path / "costs.csv").write_text(COSTS.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_electrolyser(tmp_path / "costs.csv")


def test_technology_data_in_other_units_is_converted(tmp_path):
    text = COSTS.replace("1200,EUR/kW_e", "1200000,EUR/MW").replace("0.6666,per unit", "66.66,%")
    (tmp_path / "costs.csv").write_text(text)
    assert list(read_electrolyser(tmp_path / "costs.csv").values()) == pytest.approx(
        [1200, 0.03, 20, 50]
    )


@needs_shared
def test_the_published_technology_data_reads():
    found = read_electrolyser(SHARED / "data/costs/technology-data_costs_2030.csv")
    assert list(found.values()) == pytest.approx([1886, 0.04, 25, 53.61], rel=1e-4)
