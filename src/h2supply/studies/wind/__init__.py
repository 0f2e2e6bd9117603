"""Where a wind producer should make hydrogen, after Barnett Lawton (2013). Read `design` first."""
