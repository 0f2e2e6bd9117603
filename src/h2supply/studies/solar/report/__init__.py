"""The figures and the page of the solar study. Read `page` first."""
