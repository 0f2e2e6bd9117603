"""Tables about the supply chain: distances, existing plants and costs. Read `links` first."""
