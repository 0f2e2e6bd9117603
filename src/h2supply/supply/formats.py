"""The files of a result, and the version of their format."""

FORMAT_VERSION = 1
FILE_NAMES = (
    "plants.csv",
    "links.csv",
    "served.csv",
    "production.csv",
    "load.csv",
    "network.geojson",
    "summary.json",
)
STORAGE_FILE = "storage.csv"
