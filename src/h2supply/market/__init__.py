"""The power market: a zonal PyPSA network in merit order. Read `network` first, then `dispatch`."""
