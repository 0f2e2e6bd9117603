"""Facility location with one source per customer, and costs that are piecewise linear in the load.

A customer may take an outside option. The entry point is `search.locate`; read `instance` first.
"""
