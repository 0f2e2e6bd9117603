"""The configuration's schema, and how files, presets and scenarios merge. Read `load` first."""
