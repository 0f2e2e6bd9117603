"""The folded market and the start from its basis, against PyPSA's own solve of the whole model."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from builders import EXACT, ROOT, generator, market_settings
from h2supply import files
from h2supply.coupling.feedback import from_basis, write_prices_with_load
from h2supply.errors import InputError, SolveError
from h2supply.market import dispatch, outcome
from h2supply.market.cleared import read_cleared, write_cleared
from h2supply.market.network import add_load, build_network, read_network, write_network
from h2supply.readers.networks import pypsa_options

GENERATORS = {
    "wind": generator(1, N=90) | {"series": "breeze"},
    "coal": generator(20, N=40),
    "atom": generator(10, S=50),
    "gas": generator(60, S=100),
}
LAKE = {
    "capacity_mw": {"N": 60},
    "storage_twh": {"N": 0.0003},
    "inflow": "rain",
    "min_output": 0.1,
    "start_level": 0.5,
    "end_level": 0.5,
}


def congested(folder, **market):
    """Random numbers, so that no load sits on a step of the merit order and duals are unique."""
    draw = np.random.default_rng(1).uniform
    series = {
        "load": {"N": draw(20, 110, 48), "S": draw(20, 170, 48)},
        "breeze": {"N": draw(0, 1, 48)},
        "rain": {"N": draw(10, 40, 48)},
    }
    links = {"N-S": {"zones": ["N", "S"], "capacity_mw": 30, "reverse_mw": 10}}
    return build_network(
        market_settings(folder, series, 2, generators=GENERATORS, links=links, **market)
    )


def on_steps(folder, **load):
    generators = {"atom": generator(10, N=50, S=50), "gas": generator(60, N=100, S=100)}
    return build_network(market_settings(folder, {"load": load}, generators=generators))


@pypsa_options()
def plainly(network):
    network.optimize(include_objective_constant=False, io_api="direct", log_to_console=False)
    return outcome.prices_eur_per_mwh(network)


def extra_load(network):
    mw = np.random.default_rng(2).uniform(0, 30, (len(network.snapshots), 2))
    return pd.DataFrame(mw, network.snapshots, ["S", "N"]).sample(frac=1, random_state=0)


@pytest.mark.parametrize("market", [{}, {"reservoirs": {"hydro": LAKE}}], ids=["links", "lake"])
@pytest.mark.slow
def test_both_paths_give_the_same_prices_before_and_after_the_load(tmp_path, market):
    network = congested(tmp_path, **market)
    whole, load = network.copy(), extra_load(network)
    write_cleared(dispatch.clear_market(network, EXACT), tmp_path / "program.npz")
    write_network(network, tmp_path / "network.nc")
    before = outcome.prices_eur_per_mwh(read_network(tmp_path / "network.nc"))
    assert before.to_numpy() == pytest.approx(plainly(whole).to_numpy())
    assert network.objective == pytest.approx(whole.objective)
    assert 0 < (before["N"] != before["S"]).mean() < 1

    after = from_basis(read_cleared(tmp_path / "program.npz"), load, EXACT)[0]
    add_load(whole, load, "hydrogen")
    assert after.to_numpy() == pytest.approx(plainly(whole).to_numpy())
    assert (after > before).any().all()


def test_folded_rows_get_their_duals_back(tmp_path):
    def cap_gas(network):
        gas = network.model["Generator-p"].sel(name="S gas")
        network.model.add_constraints(-2 * gas >= -40, name="cap")

    network = on_steps(tmp_path, N=[20], S=[80])
    dispatch.clear_market(network, EXACT, cap_gas)
    duals = {name: row.dual.isel(snapshot=0) for name, row in network.model.constraints.items()}
    assert network.generators_t.p["S gas"].max() == 20
    assert duals["cap"] == (3000 - 60) / 2
    assert duals["Generator-fix-p-upper"].sel(name=["S atom", "S gas"]).values.tolist() == [
        -2990,
        0,
    ]
    assert duals["Generator-fix-p-lower"].sel(name="N gas") == 50


def test_a_model_with_integers_is_not_relaxed(tmp_path):
    def in_blocks(network):
        model = network.model
        blocks = model.add_variables(0, 10, [network.snapshots], name="blocks", integer=True)
        model.add_constraints(model["Generator-p"].sel(name="S gas") == 25 * blocks, name="block")

    network = on_steps(tmp_path, N=[20], S=[80])
    assert dispatch.clear_market(network, EXACT, in_blocks) is None
    assert network.generators_t.p["S gas"].min() == pytest.approx(50)


def test_a_choice_among_equal_duals_is_not_taken_for_the_loads_effect(tmp_path):
    # At 50 MW, any price from 10 to 60 clears the market.
    network = on_steps(tmp_path, N=[50, 50, 40, 40], S=[50])
    cleared = dispatch.clear_market(network, EXACT)
    before = outcome.prices_eur_per_mwh(network).head(4).to_dict("list")
    assert before == {"N": [60, 60, 10, 10], "S": [60] * 4}
    load = pd.DataFrame({"N": [0, 5, 10, 11] * 6}, network.snapshots)
    after = from_basis(cleared, load, EXACT)[0].head(4).to_dict("list")
    assert after == {"N": [60, 60, 10, 60], "S": [60] * 4}


@pytest.mark.slow
def test_the_second_run_starts_from_the_basis_and_takes_the_options(tmp_path):
    network = congested(tmp_path, reservoirs={"hydro": LAKE})
    cleared, load = dispatch.clear_market(network, EXACT), extra_load(network)
    brief = EXACT.model_copy(update={"options": {"simplex_iteration_limit": 1}})
    same = from_basis(cleared, 0 * load, brief)[0]
    assert same.to_numpy() == pytest.approx(outcome.prices_eur_per_mwh(network).to_numpy())
    with pytest.raises(SolveError, match="iteration limit"):
        from_basis(cleared, load, brief)


def test_shed_load_and_surplus_are_warned_of_after_the_load(tmp_path, caplog):
    generators = {"heat": generator(5, N=50, S=50) | {"must_run": 1}}
    series = {"load": {"N": [50], "S": [40]}}
    network = build_network(market_settings(tmp_path, series, generators=generators))
    cleared = dispatch.clear_market(network, EXACT)
    caplog.clear()
    load = pd.DataFrame({"N": [0, 0, 1] * 8, "S": [0, 10] * 12}, network.snapshots)
    from_basis(cleared, load, EXACT)
    assert [message.split(",")[0] for message in caplog.messages if "sets its" in message] == [
        "N sheds load in 8 hours",
        "S has more forced output than it can use in 12 hours",
    ]
    with pytest.raises(InputError, match="lacks 1 of the market's hours"):
        from_basis(cleared, load.iloc[1:], EXACT)
    with pytest.raises(InputError, match="load in W"):
        from_basis(cleared, load.assign(W=1), EXACT)


@pytest.mark.slow
def test_the_job_writes_the_same_file_with_or_without_a_program(tmp_path):
    network = congested(tmp_path)
    inputs = {name: tmp_path / f"{name}.in" for name in ("program", "load")}
    inputs["network"] = tmp_path / "network.nc"
    files.write_series(extra_load(network), inputs["load"], -3.5)
    cleared = dispatch.clear_market(network, EXACT)
    write_network(network, inputs["network"])
    for name, market in (("fast", cleared), ("plain", None)):
        write_cleared(market, inputs["program"])
        write_prices_with_load(tmp_path / name, EXACT, -3.5, **inputs)
    assert (tmp_path / "fast").read_bytes() == (tmp_path / "plain").read_bytes()
    inputs["program"].write_bytes(b"PK\x03\x04 cut short")
    with pytest.raises(InputError, match="is damaged"):
        write_prices_with_load(tmp_path / "fast", EXACT, 1, **inputs)


def test_the_job_imports_no_modelling_library():
    imports = (ROOT / "scripts/feedback.py").read_text().partition("\nwith ")[0]
    check = "import sys; assert not {'pypsa', 'linopy', 'pandas'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", f"{imports}\n{check}"], cwd=ROOT / "src", check=True)
