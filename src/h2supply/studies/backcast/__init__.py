"""The market of a past year, beside the observed prices. Read `score` first."""
