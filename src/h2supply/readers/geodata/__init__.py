"""What has a place on the map: points, lines, areas and rasters. Read `places` first."""
