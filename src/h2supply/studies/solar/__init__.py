"""Screening land and siting solar hydrogen hubs. Read `model` first.

After Mah, Ho, Hassim and Hashim (2021), "Spatial Planning of Photovoltaic-Based Hydrogen Supply
Chain: Optimal Site Location and Supply Chain Operation". Equation numbers are that paper's.
"""
