"""The figures and the page of the wind study. Read `page` first."""
