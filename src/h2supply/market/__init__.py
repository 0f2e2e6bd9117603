"""The power market: a zonal PyPSA network, dispatched in merit order."""
