"""The best size and schedule of one plant, for any load. Read `operation` first."""
