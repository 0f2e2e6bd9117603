"""Hourly, daily and weekly series, in the study's standard time. Read `series` first."""
