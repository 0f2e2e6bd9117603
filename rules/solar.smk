"""The solar study."""
