"""A plan's files: `output` writes them, and `result` reads them. Read `formats` first."""
