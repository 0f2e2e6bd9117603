"""The supply chain: which plants to build, how to run them, and which stations each serves."""
