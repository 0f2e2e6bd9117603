"""Facility location over a tree of decisions, in which facilities grow and never shrink.

Read `relaxation` first.
"""
