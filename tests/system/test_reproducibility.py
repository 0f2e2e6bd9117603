"""However the same study is run or interrupted, it gives the same tables."""

import os
import resource
import shutil
import signal
import subprocess
import time

import pytest

import runs
from builders import ROOT

pytestmark = pytest.mark.system


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = runs.small_study(tmp_path_factory.mktemp("serial"))
    runs.snakemake(folder, "all", "-j1")
    return runs.tables(folder)


def test_four_jobs_at_once_give_the_same_tables(reference, tmp_path):
    runs.snakemake(runs.small_study(tmp_path), "all", "-j4")
    assert runs.tables(tmp_path) == reference


def test_a_module_gives_the_same_tables(reference, tmp_path):
    runs.workflow_with_module(runs.small_study(tmp_path), runs.SMALL)
    runs.snakemake(tmp_path, "h2_all", "-j2")
    assert runs.tables(tmp_path / "hydrogen") == reference


def test_a_run_killed_in_a_solve_leaves_no_result_and_the_next_completes(reference, tmp_path):
    # The wrapper holds the solver mid-solve, so that the kill never comes too early or too late.
    study = runs.small_study(runs.copy_of_checkout(tmp_path))
    with (study / "src/h2supply/facility_location/search.py").open("a") as file:
        file.write(
            "\nimport os, pathlib\n"
            "def greedy_assignment(*arguments, solve=greedy_assignment):\n"
            "    found = solve(*arguments)\n"
            "    if 'HOLD' in os.environ:\n"
            "        pathlib.Path('solving').touch()\n"
            "        time.sleep(600)\n"
            "    return found\n"
        )
    with subprocess.Popen(
        runs.command(study, "all", "-j2"),
        cwd=study,
        env=os.environ | {"HOLD": "1"},
        start_new_session=True,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as first:
        try:
            while not (study / "solving").exists():
                assert first.poll() is None
                time.sleep(0.2)
            assert "Another run is at work" in runs.snakemake(study, "-j1", check=False).stdout
        finally:
            os.killpg(first.pid, signal.SIGKILL)
    assert not list(study.glob("results/sweden/liquid/*"))
    runs.snakemake(study, "all", "-j2")
    assert runs.tables(study) == reference


def test_a_run_that_runs_out_of_room_leaves_no_result_and_the_next_completes(reference, tmp_path):
    def no_room():  # Writes past this size fail, as they do on a full disk.
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    runs.snakemake(runs.small_study(tmp_path), "resources/sweden/sites/sites.csv", "-j1")
    limit = 90_000  # enough for logs and tables, but not for a map
    failed = runs.snakemake(tmp_path, "all", "-j2", check=False, preexec_fn=no_room)
    assert failed.returncode == 1
    assert "Error: Cannot write to" in failed.stdout
    assert not [path for path in tmp_path.glob("res*/**/*") if path.stat().st_size == limit]
    runs.snakemake(tmp_path, "all", "-j2")
    assert runs.tables(tmp_path) == reference


@pytest.mark.skipif(not shutil.which("sbatch"), reason="needs `.ci/slurm install` and `start`")
def test_a_cluster_gives_the_same_tables(reference, tmp_path):
    profile = ["--profile", ROOT / "config/profiles/slurm"]
    without_accounting = ["--slurm-no-account", "--slurm-status-command", "squeue"]
    printed = runs.snakemake(
        runs.small_study(tmp_path), "all", *profile, *without_accounting
    ).stdout
    assert printed.count("has been submitted with SLURM jobid") == 5  # market, and 2 × 2
    assert runs.tables(tmp_path) == reference


def test_the_cluster_script_leaves_a_foreign_configuration_alone(tmp_path):
    (conf := tmp_path / "slurm.conf").write_text("ClusterName=real\n")
    for verb in ("start", "stop"):
        environment = os.environ | {"H2SUPPLY_SLURM_CONF": str(conf)}
        done = runs.run([ROOT / ".ci/slurm", verb], tmp_path, check=False, env=environment)
        assert (done.returncode, conf.read_text()) == (1, "ClusterName=real\n")
