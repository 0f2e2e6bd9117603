"""h2supply: where to make and sell hydrogen, what it costs, and what it does to power prices."""

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# A checkout runs its own library, whether or not one is installed.
if (library := Path(workflow.basedir, "src")).is_dir():
    sys.path.insert(0, str(library))


include: "rules/common.smk"  # loads and checks the configuration
include: "rules/demand.smk"
include: "rules/market.smk"
include: "rules/supply.smk"
include: "rules/coupling.smk"
include: "rules/report.smk"
include: "rules/wind.smk"
include: "rules/biomass.smk"
include: "rules/solar.smk"


rule all:
    """The main job: every scenario, its price feedback, the figures and the report."""
    default_target: True
    localrule: True
    input:
        f"{RESULTS}/summary.csv",
        f"{RESULTS}/figures/costs.png",
        expand(f"{RESULTS}/figures/map-{{scenario}}.png", scenario=SCENARIOS),
