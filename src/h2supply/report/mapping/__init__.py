"""Maps, as figures and for the page. Read `basemap` first, then `maps`."""
