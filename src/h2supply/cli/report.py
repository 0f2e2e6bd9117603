"""`h2supply report`: one offline page for any results."""

from argparse import Namespace

from h2supply.api.reports import write_report


def run(options: Namespace) -> int:
    page = write_report(*options.dirs, out=options.out)
    print(f"Wrote {page} and {page.with_name('results.xlsx')}")
    return 0
