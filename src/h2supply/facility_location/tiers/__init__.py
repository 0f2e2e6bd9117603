"""Facility location twice over: customers buy at depots, and each depot from one plant.

Read `network` first. `search.locate_in_tiers` finds a layout, and `bound.lower_bound` its proof.
"""
