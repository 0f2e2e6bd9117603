"""Bad input stops the workflow with its cause in the terminal."""

import pytest

import runs
from h2supply.errors import H2SupplyError
from h2supply.workflow import folder


def refusal(study, *arguments):
    done = runs.snakemake(study, *arguments, "-j1", check=False)
    assert done.returncode == 1
    assert "Traceback" not in done.stdout
    return done.stdout


@pytest.mark.parametrize(
    ("changes", "target", "message"),
    [
        ({"suply": {}}, "all", "suply: unknown key. Did you mean 'supply'?"),
        ({"sites": {"file": "{data_dir}/grid/buses.csv"}}, "all", "run the target `retrieve`"),
        ({}, "paper", "there is no scenario 'centralised-gas-flat'"),
    ],
)
@pytest.mark.slow
def test_a_bad_configuration_starts_no_job(tmp_path, changes, target, message):
    printed = refusal(runs.small_study(tmp_path, **changes), target)
    assert printed.count("Error") == 1
    assert message in printed
    assert not (tmp_path / "results").exists()
    assert message in next(tmp_path.glob(".snakemake/log/*.log")).read_text("utf-8")


@pytest.mark.slow
def test_a_failing_job_ends_the_terminal_with_its_cause(tmp_path):
    (tmp_path / "sites.csv").write_text("name,lat,lon\nA,17.5,59.4\n")
    printed = refusal(runs.small_study(tmp_path), "resources/sweden/sites/sites.csv")
    cause = printed.splitlines()[-2]
    assert cause.startswith("Error: sites.csv")
    assert "swapped" in cause
    assert not list(tmp_path.glob("resources/**/*.*"))


def test_one_run_at_a_time_and_no_leftovers(tmp_path):
    (leftover := tmp_path / "results/x/.partial-abc").mkdir(parents=True)
    with folder.claim(tmp_path), pytest.raises(H2SupplyError, match="Another run"):
        folder.claim(tmp_path)
    assert not leftover.exists()
    folder.claim(tmp_path).close()
