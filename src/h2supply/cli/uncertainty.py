"""`h2supply uncertainty`: how sure a plan's cost is."""

from argparse import Namespace

from h2supply.api.appraisals import uncertainty


def run(options: Namespace) -> int:
    names = ("draws", "price", "gap", "cores", "config", "out")
    print(uncertainty(options.plan, **{name: getattr(options, name) for name in names}))
    print(f"\nResults are in {options.out}. Start with report.html.")
    return 0
