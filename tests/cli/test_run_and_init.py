import pytest
from snakemake.cli import parse_args, parse_config

from builders import table_arguments
from h2supply.cli.main import main
from h2supply.cli.run import snakemake_arguments
from h2supply.config.base import WORKFLOW_DIR
from h2supply.config.load import load_config, load_settings
from h2supply.config.merge import with_nulls
from h2supply.errors import InputError


def test_the_starter_folder_is_valid_and_is_never_overwritten(tmp_path, capsys):
    assert main(["init", str(tmp_path)]) == 0
    assert list(load_config(tmp_path / "config.yaml").scenarios) == [
        "central",
        "mixed",
        "mixed-seasonal",
    ]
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
            "-c2 --configfile config/measured.yaml -C run=a --configfile=b --config data_dir=d",
            "-c2 --configfile {}/config/measured.yaml b --config run=a data_dir=d",
        ),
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


def as_snakemake_reads(words, folder):
    return parse_args(snakemake_arguments(words, folder))[1]


@pytest.mark.parametrize(
    "given", ["-- all", "--config run=a -- all", "--config run=a all", "--configfile=a.yaml all"]
)
def test_a_target_may_come_last(tmp_path, given):
    (tmp_path / "config.yaml").touch()
    options = as_snakemake_reads(given.split(), tmp_path)
    assert (options.targets, str(options.snakefile)) == (["all"], str(WORKFLOW_DIR / "Snakefile"))


def test_snakemake_gets_a_configuration_that_it_can_open(tmp_path):
    (tmp_path / "config.yaml").write_text("run: Växjö\n", "utf-16")
    (given,) = as_snakemake_reads([], tmp_path).configfile
    assert given.read_text("utf-8") == "run: Växjö\n"


def test_settings_may_be_dotted_paths(tmp_path):
    entries = [
        "finance.wacc=0.06",
        "solver.time_limit_s=null",
        "solver.threads=2",
        "supply.storage.enabled=true",
        "sites.file={data_dir}/Å, b=c.csv",
        "demand.seasonal.coefficients=[1, 0.5]",
        "market.links.SE1-SE2={capacity_mw: 7}",
    ]
    options = as_snakemake_reads(["--config", *entries], tmp_path)
    settings = load_settings(overrides=with_nulls(parse_config(options.config)))
    assert (settings.finance.wacc, settings.supply.storage.enabled) == (0.06, True)
    assert (settings.solver.time_limit_s, settings.solver.threads) == (None, 2)
    assert settings.sites.file == "data/Å, b=c.csv"
    assert settings.demand.seasonal.coefficients == [1, 0.5]
    assert settings.market.links["SE1-SE2"].capacity_mw == 7
    with pytest.raises(InputError, match=r"'finance\.' is not a key"):
        snakemake_arguments(["--config", "finance.=1"], tmp_path)
