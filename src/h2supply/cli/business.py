"""`h2supply business`: whether a plan pays."""

from argparse import Namespace

from h2supply.api.appraisals import business_case


def run(options: Namespace) -> int:
    print(business_case(options.plan, options.price, config=options.config, out=options.out))
    print(f"\nResults are in {options.out}. Start with report.html.")
    return 0
