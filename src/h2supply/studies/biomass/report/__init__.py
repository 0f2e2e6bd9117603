"""The figures and the page of the biomass study. Read `page` first."""
