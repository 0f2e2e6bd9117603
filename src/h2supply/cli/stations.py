"""`h2supply stations`: the fewest stations that meet the EU's spacing rule, or a check of some."""

from argparse import Namespace

from h2supply.api.stations import site_stations

_ARGUMENTS = ("corridors", "candidates", "nodes", "existing", "spacing_km", "config", "out")


def run(options: Namespace) -> int:
    print(site_stations(**{name: getattr(options, name) for name in _ARGUMENTS}))
    print(f"\nResults are in {options.out}")
    return 0
