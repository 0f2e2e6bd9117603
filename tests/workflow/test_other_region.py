import pandas as pd
import pytest

import runs
from builders import ROOT
from h2supply.supply.results.result import Result

pytestmark = pytest.mark.slow


def test_the_danish_example(tmp_path):
    printed = runs.snakemake(
        tmp_path, "all", "-j2", "--configfile", ROOT / "config/denmark.yaml"
    ).stdout
    results = tmp_path / "results/denmark"
    prices = pd.read_csv(results / "market/prices.csv", index_col="time")
    assert (list(prices), len(prices)) == (["DK1", "DK2"], 14 * 24)
    assert set(prices.to_numpy().ravel()) == {0, 45, 110}
    assert (prices["DK1"] < prices["DK2"]).any()
    assert Result(results / "mixed").stations.at["Århus", "zone"] == "DK1"
    assert len(Result(results / "fleet").stations) == 9  # 8,877 kg a day
    assert "hourly load" in printed.partition("Stand-ins:")[2]
    assert "SE3" not in (results / "mixed/summary.json").read_text(encoding="utf-8")
