"""Choosing plants and links, or only a built plan's hours. Read `decomposed` first."""
