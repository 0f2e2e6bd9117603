"""The configuration: its schema, and how files, presets and scenarios are merged."""
