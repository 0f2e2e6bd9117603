"""The schema of the study's settings."""
