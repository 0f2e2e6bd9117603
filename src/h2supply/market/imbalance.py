"""The generators that stand for an imbalance, and the warning when they run."""

import logging
from collections.abc import Iterable

logger = logging.getLogger(__name__)

SHEDDING, SURPLUS = "load shedding", "surplus"
IMBALANCES = {SHEDDING: "sheds load", SURPLUS: "has more forced output than it can use"}
NEGLIGIBLE_MW = 1e-6
# PyPSA and PyPSA-Eur give the generators that shed load this carrier, and often count them in kW.
SHEDDING_IN_PYPSA = "load"


def warn_of_imbalance(carrier: str, hours_by_zone: Iterable[tuple[object, int]]) -> None:
    for zone, hours in hours_by_zone:
        if hours:
            what = IMBALANCES[carrier]
            logger.warning("%s %s in %d hours, which sets its price in them.", zone, what, hours)
