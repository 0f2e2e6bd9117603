"""Hydrogen from crop residue by gas truck, liquid truck or pipeline, after Parker (2007)."""
