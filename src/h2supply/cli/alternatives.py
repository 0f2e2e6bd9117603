"""`h2supply alternatives`: other plans that cost little more than the best."""

from argparse import Namespace

from h2supply.api.alternatives import alternatives


def run(options: Namespace) -> int:
    names = ("slack", "count", "extra_functionality", "config", "out")
    print(alternatives(options.plan, **{name: getattr(options, name) for name in names}))
    print(f"\nResults are in {options.out}. Start with report.html.")
    return 0
