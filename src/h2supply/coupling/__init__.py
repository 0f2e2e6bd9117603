"""What the electrolysers do to the power market. Read `feedback` first, then `rounds`."""
