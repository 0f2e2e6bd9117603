"""Hydrogen supply chains and the power market that feeds them."""
