"""The side studies, each with its settings, model and report. Read a study's `settings` first."""
