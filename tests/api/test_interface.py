"""The names at the top of the package."""

import gc
import subprocess
import sys

import pandas as pd
import pypsa
import pytest

import h2supply
from builders import planning_tables, write_tables
from h2supply import geo
from h2supply.cli.main import main
from h2supply.readers.networks import pypsa_options

SITES, STATIONS, PRICES, PROFILE = TABLES = planning_tables(2)
GIVEN = {
    "sites": SITES,
    "stations": STATIONS,
    "prices": PRICES,
    "profile": PROFILE,
    "design": "mixed",
}


@pytest.fixture(scope="module")
def plan():
    return h2supply.solve(**GIVEN, use="planning")


def test_importing_the_package_imports_nothing_heavy():
    probe = "import sys, h2supply; print({'pandas', 'numpy', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "set()"
    assert all(getattr(h2supply, name) for name in h2supply.__all__)


@pytest.mark.slow
def test_the_command_gives_the_same_plan_and_names_the_report(plan, tmp_path, capsys):
    (tmp_path / "use.yaml").write_text("use: planning")
    more = [
        "--design",
        "mixed",
        "--config",
        str(tmp_path / "use.yaml"),
        "--out",
        str(tmp_path / "a b"),
    ]
    main(["solve", *write_tables(tmp_path, TABLES), *more])
    assert capsys.readouterr().out.endswith(f"h2supply report '{tmp_path / 'a b'}'\n")
    assert h2supply.load(tmp_path / "a b").cost_eur_per_kg == pytest.approx(plan.cost_eur_per_kg)


def test_tables_may_come_in_any_shape(plan):
    shapes = {
        "sites": geo.points(SITES).drop(columns=["lat", "lon"]).to_crs("EPSG:3006"),
        "stations": STATIONS.reset_index().iloc[::-1],
        "prices": [PRICES[zone].tz_localize("Etc/GMT-1").tz_convert("UTC") for zone in PRICES],
        "profile": PROFILE.rename_axis("date").reset_index(name="factor"),
    }
    again = h2supply.solve(**GIVEN | shapes, use="planning")
    assert again.cost_eur_per_kg == pytest.approx(plan.cost_eur_per_kg)


@pytest.mark.slow
@pypsa_options()
def test_prices_may_be_a_solved_network(plan):
    network = pypsa.Network(snapshots=PRICES.index)
    network.add("Bus", ["A", "B"])
    network.buses_t.marginal_price = PRICES.rename_axis(index="snapshot")
    again = h2supply.solve(**GIVEN | {"prices": network}, use="planning")
    assert again.cost_eur_per_kg == pytest.approx(plan.cost_eur_per_kg)


def test_keywords_win_over_files_and_files_over_a_preset(tmp_path, caplog):
    (tmp_path / "mine.yaml").write_text("finance: {wacc: 0.05}\nsupply: {central: {min_mw: 3}}")
    more = {"supply.central.min_mw": 4, "horizon": {"days": 2}}
    used = h2supply.solve(**GIVEN, use="planning", config=tmp_path / "mine.yaml", **more).summary[
        "settings"
    ]
    assert (used["finance"]["wacc"], used["supply"]["central"]["min_mw"]) == (0.05, 4)
    assert "horizon: only the workflow reads this" in caplog.text


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"wacc": 0.05}, "Did you mean 'finance.wacc'"),
        ({"stations": STATIONS.drop(columns="lat")}, r"^stations\.csv.*no column 'lat'"),
        ({"prices": {"A": 1}}, "prices: must be a path or a DataFrame, not a dict"),
        ({"sites": None}, "needs candidate sites"),
    ],
)
def test_a_mistake_is_named(change, message):
    with pytest.raises(h2supply.InputError, match=message):
        h2supply.solve(**GIVEN | change)


def test_a_plan_is_saved_whole_and_leaves_nothing_behind(plan, tmp_path):
    (tmp_path / "storage.csv").write_text("from an earlier plan")
    passing = h2supply.solve(**GIVEN, use="planning")
    saved, scratch = passing.save(tmp_path), passing.folder
    del passing
    gc.collect()
    assert not scratch.exists()
    assert not (tmp_path / "storage.csv").exists()
    pd.testing.assert_frame_equal(saved.plants, plan.plants)
    assert saved.costs.sum() == pytest.approx(plan.cost_eur_per_kg)


@pytest.mark.slow
def test_a_notebook_shows_a_summary_and_pictures():
    plan = h2supply.solve(
        **GIVEN
        | {"stations": STATIONS.rename(lambda name: f"<b>{name}")}
        | {"design": "decentralised"}
    )
    assert "&lt;b&gt;station" in plan._repr_html_()
    assert "<b>station" not in plan._repr_html_()
    assert all(
        figure._repr_png_().startswith(b"\x89PNG") for figure in (plan.map(), plan.cost_chart())
    )


@pytest.mark.parametrize(
    ("role", "column", "nearest"),
    [
        ("sites", "capacity_limit_mw", "max_mw"),
        ("stations", "peak_kg_per_day", "demand_kg_per_day"),
    ],
)
def test_a_column_in_one_of_our_units_is_not_dropped_in_silence(role, column, nearest, caplog):
    h2supply.solve(**GIVEN | {role: GIVEN[role].assign(**{column: 5})}, use="planning")
    (warning,) = [message for message in caplog.messages if column in message]
    assert f"'{nearest}'" in warning
