"""The files of a result, and the version of their format."""

FORMAT_VERSION = 4
INPUTS_FILE = "inputs.zip"
FILE_NAMES = (
    "plants.csv",
    "links.csv",
    "served.csv",
    "production.csv",
    "load.csv",
    "network.geojson",
    "blocks.csv",
    "assets.csv",
    INPUTS_FILE,
    "summary.json",
)
APPRAISAL_FILE = "appraisal.json"  # of a run: each scenario's `business` and `uncertainty`
STORAGE_FILE = "storage.csv"
NEW_GENERATION_FILE = "contracted.csv"
WHY_NOT_FILE, OTHER_DESIGNS_FILE = "why-not.csv", "other-designs.csv"
INDUSTRY = "all works and sources"  # the row of why-not.csv that does without any of them
LIMITS_FILE, DISPATCH_FILE, PIPES_FILE = "limits.csv", "dispatch.csv", "pipes.csv"
ALTERNATIVES_FOLDER = "alternatives"
# Those that only some results have.
OPTIONAL_FILES = (
    *(STORAGE_FILE, "contracts.csv", "matching.csv", NEW_GENERATION_FILE),
    *("background.geojson", "sales.csv", "works.csv", DISPATCH_FILE, PIPES_FILE),
    *(LIMITS_FILE, WHY_NOT_FILE, OTHER_DESIGNS_FILE),
)
WORKS_FOLDER = "works"  # holds the works' own plan, as a result like any other
PIPES_FOLDER = "pipes"  # of a business case, for that of the shared pipes
WORKS_COLUMNS = ["capacity_mw", "tank_kg", "cost_eur_per_kg", "cost_eur_per_year", "kg_co2e_per_kg"]
PIPE_COLUMNS = ["from", "to", "km", "diameter_mm", "flow_kg_per_day", "investment_eur"]
PIPE_COLUMNS += ["cost_share", "cost_eur_per_year"]
OWN_FILES = (*FILE_NAMES, *OPTIONAL_FILES)
PLAN_FILES = (*OWN_FILES, *(f"{WORKS_FOLDER}/{name}" for name in OWN_FILES))
