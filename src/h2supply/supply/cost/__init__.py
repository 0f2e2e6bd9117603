"""What a plant and a delivery cost. Read `terms` first: it is the one list of them."""
