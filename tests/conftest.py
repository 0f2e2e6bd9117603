from collections import Counter

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """`slow_beyond(n)` leaves a test's first n cases in `make test`, and marks the rest slow."""
    seen = Counter()
    for item in items:
        if marker := item.get_closest_marker("slow_beyond"):
            seen[item.function] += 1
            if seen[item.function] > marker.args[0]:
                item.add_marker(pytest.mark.slow)
