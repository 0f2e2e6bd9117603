"""The region and its hourly series, from the files that the settings name. Read `region` first."""
