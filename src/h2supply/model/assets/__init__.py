"""What a site may have. Each module provides the functions of `parts.Asset`."""
