"""`h2supply uncertainty`: how sure a plan's cost is."""

from argparse import Namespace

from h2supply.api.appraisals import uncertainty


def run(options: Namespace) -> int:
    names = ("draws", "price", "gap", "cores", "config", "out")
    given = {name: value for name in names if (value := getattr(options, name)) is not None}
    print(uncertainty(options.plan, **given))
    print(f"\nResults are in {options.out}. Start with report.html.")
    return 0
