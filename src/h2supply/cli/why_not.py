"""`h2supply why-not`: what another choice of sites would cost, into the plan's folder."""

from argparse import Namespace

from h2supply import files
from h2supply.api.plans import load
from h2supply.report.pages.industry import why_not_tables


def run(options: Namespace) -> int:
    table = load(options.plan).why_not(options.gap)
    files.write_csv(table.reset_index(), path := options.plan / "why-not.csv")
    for part in (part for part in why_not_tables(table).values() if len(part)):
        print(part.head(10).to_string(index=False, float_format="{:,.0f}".format, na_rep="–"), "\n")
    print(f"Thousands of EUR a year. Every site is in {path}, which the plan's report will show.")
    return 0
