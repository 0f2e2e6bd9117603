"""The wind study."""
