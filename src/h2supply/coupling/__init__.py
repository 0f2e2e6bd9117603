"""What the electrolysers do to the power market."""
