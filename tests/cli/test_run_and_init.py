import pytest

from builders import table_arguments
from h2supply.cli.main import main
from h2supply.cli.run import snakemake_arguments
from h2supply.config.base import WORKFLOW_DIR
from h2supply.config.load import load_config


def test_the_starter_folder_is_valid_and_is_never_overwritten(tmp_path, capsys):
    assert main(["init", str(tmp_path)]) == 0
    assert list(load_config(tmp_path / "config.yaml").scenarios) == ["central", "mixed-seasonal"]
    assert (
        main(
            ["solve", *table_arguments(tmp_path), "--design", "mixed", "--out", str(tmp_path / "o")]
        )
        == 0
    )
    (tmp_path / "sites.csv").write_text("mine")
    with pytest.raises(SystemExit):
        main(["init", str(tmp_path)])
    assert "Nothing was changed" in capsys.readouterr().err
    assert (tmp_path / "sites.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("", "--cores all --configfile config.yaml"),
        ("-j1 paper", "-j1 paper --configfile config.yaml"),
        ("-c2 --configfile config/measured.yaml", "-c2 --configfile {}/config/measured.yaml"),
        (
            "--profile=config/profiles/slurm",
            "--profile={}/config/profiles/slurm --configfile config.yaml",
        ),
    ],
)
def test_run_fills_in_only_what_was_left_open(tmp_path, monkeypatch, given, expected):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config.yaml").touch()
    arguments = snakemake_arguments(given.split(), tmp_path)
    assert arguments[:-2] == [word.format(WORKFLOW_DIR) for word in expected.split()]
