"""Hydrogen demand, and the stations that sell it."""
