"""Figures and the page of the biomass study."""
