"""Putting a technology-data file's electrolyser in place of the configured one."""

import logging

from h2supply.config import costing
from h2supply.config.check import checked
from h2supply.config.reading import Reading
from h2supply.config.supply import Electrolyser, Supply
from h2supply.readers.chain.technology_data import read_electrolyser
from h2supply.readers.summary import tell

logger = logging.getLogger(__name__)


def with_technology_data(supply: Supply, reading: Reading) -> Supply:
    if not (path := supply.technology_data):
        return supply
    taken, configured = read_electrolyser(path, reading), supply.electrolyser.model_dump()
    taken["investment_eur_per_kw"] *= supply.technology_data_factor
    electrolyser = checked(Electrolyser, configured | taken, "", path)
    for name, value in taken.items():
        key = f"electrolyser.{name}"
        if configured[name] not in (value, costing.default(key), costing.preset(key)):
            logger.warning(
                "supply.%s = %g is not used: %s gives %g.", key, configured[name], path, value
            )
    tell([path], "electrolyser", ", ".join(f"{name} {x:.4g}" for name, x in taken.items()))
    return supply.model_copy(update={"electrolyser": electrolyser})
