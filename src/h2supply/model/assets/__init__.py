"""The assets of a site, one module for each. `site.ASSETS` lists them."""
