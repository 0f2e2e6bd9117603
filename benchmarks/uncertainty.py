"""Time 200 draws, and rewrite their table in docs/performance.md.

    python benchmarks/uncertainty.py DIR

DIR holds sites.csv, stations.csv, prices.csv, profile.csv and wind.csv for a whole year.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml
from page import Row, publish
from run import solve

from h2supply import files
from industry import H2SUPPLY, timed


def measured(label: str, case: Path, supply: dict[str, object], draws: int, folder: Path) -> Row:
    solve(case, folder, "mixed", 0.005, yaml.safe_dump({"use": "planning", "supply": supply}))
    asked = ["--plan", "out", "--draws", draws, "--price", 10, "--out", "drawn"]
    seconds, mb = timed([H2SUPPLY, "uncertainty", *asked], folder)
    found = files.read_json(folder / "drawn/uncertainty.json")
    costs = ", ".join(
        "–" if eur is None else f"{eur:.2f}" for eur in found["plan_eur_per_kg"].values()
    )
    row: Row = {"Plan": label, "Draws": draws, "With demand unmet": found["counts"]["unmet"]}
    print(
        row := row | {"P10, P50, P90": costs, "Seconds": seconds, "Peak MB of a process": mb},
        flush=True,
    )
    return row


def main() -> None:
    case = Path(sys.argv[1]).resolve()
    wind = {"availability": str(case / "wind.csv"), "price_eur_per_mwh": 45}
    rule = {"matching": "hourly", "exempt_zones": ["SE1", "SE2"], "contracts": {"wind": wind}}
    ruled: dict[str, object] = {"carrier": "gas", "storage": {"enabled": True}, "renewable": rule}
    runs = [
        ("Any carrier", {}, 40),
        ("Any carrier", {}, 200),
        ("Gas, tanks, hourly rule", ruled, 200),
    ]
    with TemporaryDirectory() as folder:
        publish(
            "uncertainty", [measured(label, case, *rest, Path(folder)) for label, *rest in runs]
        )


if __name__ == "__main__":
    main()
