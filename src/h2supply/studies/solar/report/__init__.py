"""Figures and the page of the solar study."""
