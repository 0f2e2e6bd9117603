"""The files of a result, and the version of their format."""

FORMAT_VERSION = 3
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
STORAGE_FILE = "storage.csv"
# Those that only some results have.
OPTIONAL_FILES = (STORAGE_FILE, "contracts.csv", "matching.csv", "background.geojson", "sales.csv")
