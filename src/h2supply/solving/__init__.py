"""Calling a solver within a time limit, for a solution and a valid bound. Read `solver` first."""
