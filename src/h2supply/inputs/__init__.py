"""The region and its hourly series, built from the files that the configuration names."""
