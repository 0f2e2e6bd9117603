"""Facility location with one facility per customer, and costs piecewise linear in the load.

A customer may take an outside option. The entry point is `search.locate`; read `instance` first.
"""
