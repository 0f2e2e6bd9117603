# The solar study: `snakemake solar`, described in docs/solar.md.
# "Mah" is Mah et al. (2021), "Spatial Planning of Photovoltaic-Based Hydrogen Supply Chain".
# Layers may be in any CRS. Sources of the bundled ones: resources/bundled/solar/README.md.
solar:
  region: "{bundled}/solar/outline.geojson" # an approximation of Johor
  hubs: [1, 3, best] # a case each; Mah solves 1

  grid:
    cell_km: 10 # Mah, section 3.1
    pixels_per_side: 40 # pixels of 250 m
    max_pixels: 50000000 # about 2 GB of memory

  irradiation:
    file: "{bundled}/solar/irradiation_stand_in.tif" # STAND-IN: a scaled clear-sky model
    unit: kWh/m2/day

  screening: # Mah names the four filters but none of their limits: all are assumed
    land_use:
      file: "{bundled}/solar/land_cover.tif"
      column: class
      excluded: [0, 1, 2, 3, 4, 5, 11, 13, 15] # IGBP: water, five forests, wetland, urban, ice
    elevation:
      file: "{bundled}/solar/elevation.tif"
      min_m: null
      max_m: 300
    slope:
      file: null
      max_degrees: 5
    exclusions: []
    max_road_km: 10
    min_land_km2: 1

  roads:
    file: "{bundled}/solar/roads.geojson"
    detour_factor: 1.3 # assumed

  demand: # Mah gives only the share and the threshold
    population: "{bundled}/solar/towns.csv"
    # Johor's private four-wheelers at the end of 2012: Yap, "10 facts about Malaysia's vehicle
    # population", from the Road Transport Department's register.
    vehicles: 1312016
    # Johor in 2013: Shabadin, Megat Johari and Mohamed Jamil (2014), "Car Annual Vehicle Kilometer
    # Travelled Estimated from Car Manufacturer Data".
    km_per_vehicle_year: 16342
    hydrogen_kg_per_km: 0.01 # assumed: a fuel-cell car's 1 kg per 100 km
    market_share: 0.2 # Mah, section 3.1
    threshold_kg_per_day: 1000 # Mah, section 3.1

  hub: # Mah, Table 1, where no other source is given
    pv_efficiency: 0.158
    pv_capex_usd_per_kwp: 1806
    pv_opex_usd_per_kwp_year: 54
    ground_cover: 1 # implied by Mah's (3); real arrays leave room between their rows
    yield_kg_per_kwh: 0.021
    electrolyser_capex_usd_per_kw: 550
    electrolyser_opex_usd_per_kw_year: 16.5
    storage_days: 1 # implied by Mah's (11)
    storage_capex_usd_per_kg: 555
    storage_opex_usd_per_kg_year: 11.1
    site_capex_usd: 0 # Mah has no cost per hub
    min_output_kg_per_day: 670 # assumed: one truckload

  truck: # Mah, Table 1
    capacity_kg: 670
    capex_usd: 605000
    hours_per_day: 12
    speed_km_per_h: 60
    loading_hours: 2
    km_per_litre: 2.55
    fuel_usd_per_litre: 0.55

  economy: # Mah, Table 1
    interest_rate: 0.05
    lifetime_years: 20
    operating_days: 365
