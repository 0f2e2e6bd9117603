"""`h2supply evaluate`: a plan on other years' prices."""

from argparse import Namespace

from h2supply.api.years import evaluate
from h2supply.errors import InputError


def run(options: Namespace) -> int:
    pairs = [given.partition("=") for given in options.availability or []]
    for name, _, path in pairs:
        if not path:
            raise InputError(f"--availability: write '{name}' as CONTRACT=FILE.")
    given = {
        name: getattr(options, name)
        for name in ("profile", "sites", "demand_scale", "gap", "config", "out")
    }
    shares = {name: path for name, _, path in pairs}
    print(evaluate(options.plan, options.prices, availability=shares, **given))
    print(f"\nResults are in {options.out}")
    return 0
