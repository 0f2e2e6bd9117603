import errno

import numpy as np
import pandas as pd
import pytest

from builders import hours
from h2supply import files
from h2supply.errors import H2SupplyError


def test_a_failed_write_leaves_the_old_files_and_nothing_else(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(H2SupplyError, match="No space left"), files.staged(tmp_path) as scratch:
        (scratch / "a").write_text("new")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


def test_text_reads_back_as_written_and_is_never_a_formula(tmp_path):
    names = ["=1+1", "'=1", "-5", "@home", "'plain", "NA", "007", "Åre, Jämtland"]
    files.write_csv(pd.DataFrame({"name": names, "=x": -1.5}), tmp_path / "t.csv")
    table = files.read_csv(tmp_path / "t.csv", ("name",))
    assert (list(table["name"]), table["=x"][0]) == (names, -1.5)
    assert not any(
        line[0] in "=-@" for line in (tmp_path / "t.csv").read_text("utf-8").splitlines()
    )


def test_series_come_back_with_their_names_hours_and_gaps(tmp_path):
    values = [[1.5, np.nan, np.nan], [np.nan, -2e-12, 3]] * 12
    series = pd.DataFrame(values, hours(1), ["NA", '=a,"b"', "007"])
    files.write_series(series, tmp_path / "series.csv", 1)
    pd.testing.assert_frame_equal(
        files.read_series(tmp_path / "series.csv"), series, check_exact=True, check_freq=False
    )
    files.write_series(series.iloc[:, :0], tmp_path / "none.csv", 1)
    assert files.read_series(tmp_path / "none.csv").shape == (24, 0)
