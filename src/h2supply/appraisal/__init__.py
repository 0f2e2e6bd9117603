"""Whether a plan pays, and how sure that is. Read `business` first, then `draws`."""
