import pytest

from h2supply.finance import annuity


def test_an_annuity_repays_the_investment():
    assert sum(annuity(0.04, 10) / 1.04**year for year in range(1, 11)) == pytest.approx(1)
    assert annuity(0, 8) == 1 / 8
