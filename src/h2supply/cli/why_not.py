"""`h2supply why-not`: what other sites and designs would cost, into the plan's folder."""

from argparse import Namespace

from h2supply import files
from h2supply.api.plans import SupplyPlan, load
from h2supply.report.pages.industry import why_not_tables
from h2supply.supply.results.formats import OTHER_DESIGNS_FILE, WHY_NOT_FILE
from h2supply.supply.why_not import other_designs


def run(options: Namespace) -> int:
    plan = load(options.plan)
    _other_sites(plan, options)
    if "feedback" not in plan.summary:  # Another design would cause other prices.
        designs = other_designs(plan, options.gap)
        files.write_csv(designs.reset_index(), options.plan / OTHER_DESIGNS_FILE)
        for design, eur_per_kg in designs.items():
            more = eur_per_kg - plan.cost_eur_per_kg
            print(f"The {design} design costs {eur_per_kg:.2f} EUR/kg ({more:+.2f}).")
    return 0


def _other_sites(plan: SupplyPlan, options: Namespace) -> None:
    table = plan.why_not(options.gap)
    files.write_csv(table.reset_index(), path := options.plan / WHY_NOT_FILE)
    for part in (part for part in why_not_tables(table).values() if len(part)):
        print(part.head(10).to_string(index=False, float_format="{:,.0f}".format, na_rep="–"), "\n")
    print(f"Thousands of EUR a year. Every site is in {path}, which the plan's report will show.")
