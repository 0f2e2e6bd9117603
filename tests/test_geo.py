import math

import pytest

from h2supply import geo


def test_great_circle():
    assert geo.great_circle_km(0, 0, 90, 0) == pytest.approx(math.pi / 2 * 6371)
    assert geo.great_circle_km(60, 0, 60, 180) == pytest.approx(math.pi / 3 * 6371)
