"""A plant's output as shares of its capacity."""

import pytest

from h2supply.readers.timeseries.series import read_shares

NINJA = (
    '# Units: time in UTC, electricity in kW\n# {"params": {"capacity": "%s", "height": "80"}}\n'
)


@pytest.mark.parametrize(
    ("head", "first", "second"),
    [
        (NINJA % 3000 + "time,electricity,wind_speed", "750,6.1", "1500,8"),
        (NINJA % 0.5 + "time,electricity", 0.125, 0.25),
        (NINJA % 3000 + "time,electricity", 0.25, 0.5),
        ("Capacity: 2 MW\ntime (UTC),output (kW)", 500, 1000),
        ("time (UTC),availability (%)", 25, 50),
    ],
)
def test_one_plants_output_holds_for_every_zone(tmp_path, head, first, second, caplog):
    (path := tmp_path / "a.csv").write_text(
        f"{head}\n2030-01-01 00:00,{first}\n2030-01-01 01:00,{second}\n"
    )
    shares = read_shares(path, zones=["SE3", "SE4"])
    assert shares.to_dict("list") == {"SE3": [0.25, 0.5], "SE4": [0.25, 0.5]}
    assert "names no zone, so it holds for SE3, SE4" in caplog.text
