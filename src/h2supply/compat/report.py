"""The old sections of a run's report, which are now parts of that on the market."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from typing_extensions import deprecated

from h2supply.report.pages import market
from h2supply.supply.results.result import Result


@deprecated("Use h2supply.report.pages.market.section.")
def feedback(summary: pd.DataFrame, results: Iterable[Result]) -> dict[str, Any]:
    names = market.COST_HEADINGS
    return {
        "costs": summary.filter(list(names)).drop(columns="gap").rename(columns=names),
        "rounds": {r.name: market.rounds_table(r) for r in results if "feedback" in r.summary},
    }


@deprecated("Use h2supply.report.pages.market.section.")
def realistic_market(result: Result, zones: pd.DataFrame) -> dict[str, Any]:
    settings = result.summary["settings"]["market"]
    names = {"zone": "Zone", "import_twh": "Imports (TWh)", "export_twh": "Exports (TWh)"}
    trade = zones[list(names)].rename(columns=names) if settings["neighbours"] else None
    return {"features": market.features(settings), "trade": trade}
