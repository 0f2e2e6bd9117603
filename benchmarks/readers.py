"""Time the readers on real downloads: python benchmarks/readers.py DATA_DIR."""

import argparse
import logging
from functools import partial
from pathlib import Path
from timeit import repeat

from h2supply.readers.timeseries.series import read_hourly


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data_dir", type=Path, help="a folder with svk/ and entsoe_prices/")
    folder = parser.parse_args().data_dir
    logging.getLogger("h2supply").setLevel(logging.INFO)  # as in a run, which sums each file up
    for label, pattern, quantity in [
        ("Svenska kraftnät load", "svk/*.csv", "load"),
        ("ENTSO-E prices of 2021", "entsoe_prices/*2021*.csv", "price"),
    ]:
        paths = sorted(folder.glob(pattern))
        if not paths:
            parser.error(f"no file matches {folder / pattern}")
        first, *others = repeat(partial(read_hourly, paths, quantity), number=1, repeat=3)
        print(f"{label}, {len(paths)} files: {first:.2f} s, then {min(others):.2f} s")


if __name__ == "__main__":
    main()
