# Hydrogen from rice straw in Northern California. Money is in US dollars of 2005, and straw in wet
# tonnes. Tables and "the listing" (Appendix B) are those of N. Parker, "Optimizing the Design of
# Biomass Hydrogen Supply Chains Using Real-World Spatial Distributions" (2007). Where they differ
# the listing is followed, since it is what gives the published results.
biomass:
  demand_pct: [1, 10, 25, 50] # of light vehicles; Table 5
  straw_pct: [5, 25, 50, 75] # of gross straw; Table 5
  price_usd_per_kg: 5 # the listing

  demand_levels: # filters from Table 6, totals from Table 7, stations from Tables 34 to 37
    1: {station_kg_per_day: 150, min_kg_per_day_per_km2: 10, min_cluster_kg_per_day: 300, stand_in_kg_per_day: 39090}
    10: {station_kg_per_day: 500, min_kg_per_day_per_km2: 100, min_cluster_kg_per_day: 500, stand_in_kg_per_day: 412407}
    25: {station_kg_per_day: 1000, min_kg_per_day_per_km2: 100, min_cluster_kg_per_day: 1500, stand_in_kg_per_day: 994294}
    50: {station_kg_per_day: 1500, min_kg_per_day_per_km2: 100, min_cluster_kg_per_day: 1500, stand_in_kg_per_day: 2015536}

  geography: # the bundled files are stand-ins: the thesis's own fields and clusters are unpublished
    area: "{bundled}/biomass/land.geojson"
    max_haul_km: 1000 # assumed
    fields:
      file: "{bundled}/biomass/cropland.csv"
      clusters: 50 # the thesis
      restarts: 10
      seed: 0
    cities:
      file: "{bundled}/biomass/towns.csv"
      merge: true
      buffer_km: 5 # Table 6, read as the gap that is bridged, which gives Table 7's areas
      vehicles_per_person: 0.7 # the thesis
      vehicle_km_per_year: 19312 # its 12,000 miles
      vehicle_km_per_kg: 88.514 # its 55 miles
      footprint: {people_per_km2: 2500, reference_population: 25000, exponent: 0.15} # assumed
    sites:
      file: null
      searches: # assumed: five, as in the thesis, from the fields to the market
        - {straw_weight: 1}
        - {straw_weight: 0}
        - {straw_weight: 0.5, share: 0.2}
        - {straw_weight: 0.5}
        - {straw_weight: 0.3}
      spacing_km: 20 # assumed
    roads:
      file: "{bundled}/biomass/roads.geojson"
      detour_factor: 1.3 # assumed
      max_access_km: 100 # assumed
    pipelines: # assumed: the thesis added its links by eye
      links_per_site: 2
      shortcut_ratio: 2

  economics:
    discount_rate: 0.10 # Table 32
    electricity_usd_per_kwh: 0.09 # Table 32
    diesel_usd_per_gallon: 2.50 # Table 32
    hydrogen_hhv_mj_per_kg: 142.1 # implied by the thesis's 61.35 kg per tonne at 63%
    terminal_capacity_factor: 0.7 # Table 38
    modes: [gas, liquid, pipeline]
    straw:
      harvest_usd_per_tonne: 11.45 # Table 8
      harvest_usd_per_tonne_km: 1.05 # Table 8
      storage_usd_per_tonne: 7.50 # the text
      loading_usd_per_tonne: 4.16 # Table 9
      haul_usd_per_tonne_km: 0.06 # Table 9, on the one-way distance as in the listing
      diesel_gallons_per_tonne: 1.29 # the listing
      harvest_diesel_gallons_per_tonne_km: 0.08 # the listing
      haul_diesel_gallons_per_tonne_km: 0.008 # the listing
      loss: 0.042 # the text
      moisture: 0.15 # the text
      hhv_gj_per_dry_tonne: 16.28 # the text
    gasifier:
      capital_usd: 185402335 # the listing's 957,277 × (tonnes per day)^0.712, at the reference size
      reference_tonnes_per_day: 1630 # 100,000 kg/day, about which Table 38 varies the exponent
      exponent: 0.712 # Table 10
      efficiency: 0.63 # Table 38
      capacity_factor: 0.9 # Table 32
      lifetime_years: 15 # Table 10
      om_share: 0.05 # Table 11
      storage_days: 5 # the text
      storage_usd_per_tonne: 45.22 # Table 10
      handling_usd_per_tonne: 1.85 # Table 11
      export_kwh_per_kg: 2.62645 # the listing
    city: # the idealised city of the methodology chapter
      truck_km_per_radius_km: 1.42
      pipe_km_per_radius_km: 2.43
      pipe_exponent: 0.4909
      partly_piped: district # as the listing and the pipeline lengths of Table 37 have it

    # All that follows is from the listing. Terminal compressors are sized in kW.
    gas:
      terminal:
        electricity_kwh_per_kg: 0.758
        loss: 0.005
        parts:
          truck_compressors: {count: 3, installation: 1.3, usd: 40094, size: 0.0224355, sized_on: peak, exponent: 0.6674, lifetime_years: 20, om_share: 0.12}
          storage_compressors: {count: 2, installation: 1.3, usd: 40094, size: 0.0336545, sized_on: output, exponent: 0.6674, lifetime_years: 20, om_share: 0.12}
          storage: {installation: 1.76, usd: 899.8, sized_on: peak, exponent: 0.8, lifetime_years: 20, om_share: 0.12} # kg
          piping: {installation: 1.76, usd: 16.14, sized_on: peak, exponent: 0.847, lifetime_years: 20, om_share: 0.12} # kg/day
          bays: {installation: 1.76, usd: 15.93, sized_on: peak, lifetime_years: 20, om_share: 0.12} # kg/day
      truck:
        cab_usd: 100000
        cab_lifetime_years: 5
        trailer_usd: 165000
        trailer_lifetime_years: 20
        trailers_stay: true
        om_share: 0.015
        labour_usd_per_year: 257544
        capacity_kg_per_day: 1465
        load_kg: 280.3
        sold_kg: 280.3
        upkeep_usd_per_km: 0.1488
        diesel_gallons_per_km: 0.1036
      station:
        electricity_kwh_per_kg: 1.246
        loss: 0.005
        rent_usd_per_year: 15368
        rent_usd_per_year_per_kg_per_day: 8.3855
        max_kg_per_day: null # the text advises 560.6, two trailers a day; the listing has no limit
        parts:
          compressors: {count: 3, installation: 1.45, usd: 309.2, exponent: 0.8823, lifetime_years: 10, om_share: 0.1036} # kg/day
          dispenser: {installation: 1.45, usd: 26880, exponent: 0, lifetime_years: 10, om_share: 0.1036}
          storage: {installation: 1.45, usd: 818, size: 0.3, lifetime_years: 20, om_share: 0.1036} # kg
    liquid:
      terminal:
        electricity_kwh_per_kg: 9.76
        loss: 0.017
        parts:
          liquefier: {installation: 1.76, usd: 8561800, size: 0.001, sized_on: peak, exponent: 0.523, lifetime_years: 20, om_share: 0.04} # tonnes/day
          storage: {installation: 1.76, usd: 96845, size: 0.005625, sized_on: peak, exponent: 0.824, lifetime_years: 20, om_share: 0.04} # tonnes
          pumps: {installation: 1.76, usd: 25959, size: 0.001, sized_on: output, exponent: 0.96, lifetime_years: 20, om_share: 0.04} # tonnes/day
      truck:
        cab_usd: 100000
        cab_lifetime_years: 5
        trailer_usd: 625000
        trailer_lifetime_years: 20
        trailers_stay: false
        om_share: 0.02
        labour_usd_per_year: 257544
        capacity_kg_per_day: 12178
        load_kg: 4142.14
        sold_kg: 3848.64
        upkeep_usd_per_km: 0.1488
        diesel_gallons_per_km: 0.1036
      station:
        electricity_kwh_per_kg: 0.33
        loss: 0.071
        rent_usd_per_year: 11617
        rent_usd_per_year_per_kg_per_day: 16.524
        parts:
          tank_for_one_load: {installation: 1.26, usd: 216200, exponent: 0, lifetime_years: 20, om_share: 0.065} # 4,324 kg
          tank: {installation: 1.26, usd: 50, size: 0.334, lifetime_years: 20, om_share: 0.065} # kg
          storage: {installation: 1.26, usd: 899.8, size: 0.334, lifetime_years: 20, om_share: 0.065} # kg
          pumps_base: {count: 2, installation: 1.26, usd: 22105, exponent: 0, lifetime_years: 20, om_share: 0.065}
          pumps: {count: 2, installation: 1.26, usd: 7.1745, lifetime_years: 20, om_share: 0.065} # kg/day
          evaporator_base: {installation: 1.26, usd: 7558, exponent: 0, lifetime_years: 20, om_share: 0.065}
          evaporator: {installation: 1.26, usd: 5.1714, lifetime_years: 20, om_share: 0.065} # kg/day
          dispensers: {installation: 1.26, usd: 76.8, lifetime_years: 10, om_share: 0.065} # 26,880 per 350 kg/day
    pipeline:
      rural_usd_per_km: 384588
      urban_usd_per_km: 576881
      lifetime_years: 20
      om_share: 0.04
      terminal:
        electricity_kwh_per_kg: 0.57
        loss: 0.005
        parts:
          compressors: {count: 3, installation: 1.3, usd: 40094, size: 0.012141, sized_on: capacity, exponent: 0.6674, lifetime_years: 20, om_share: 0.135}
          storage_compressors: {count: 2, installation: 1.3, usd: 40094, size: 0.0057657, sized_on: capacity, exponent: 0.6674, lifetime_years: 20, om_share: 0.135}
          storage: {installation: 1.72, usd: 899.8, size: 0.5, sized_on: capacity, exponent: 0.8, lifetime_years: 20, om_share: 0.04} # kg
      station:
        electricity_kwh_per_kg: 2.146
        loss: 0.01
        rent_usd_per_year: 24162
        rent_usd_per_year_per_kg_per_day: 0
        parts:
          compressors: {count: 3, installation: 1.2, usd: 143125, size: 0.000952381, exponent: 0.667, lifetime_years: 10, om_share: 0.063} # 1,050 kg/day
          dispensers: {installation: 1.2, usd: 76.8, lifetime_years: 10, om_share: 0.063} # 26,880 per 350 kg/day
          storage: {installation: 1.27, usd: 818, size: 0.5, lifetime_years: 20, om_share: 0.063} # kg

  supply_curve: {lowest_usd_per_kg: 2.5, highest_usd_per_kg: 7.5, prices: 21}

  sensitivity: # Table 38
    demand_pct: [10, 25]
    straw_pct: [50]
    swings:
      Harvest cost: {keys: [straw.harvest_usd_per_tonne, straw.harvest_usd_per_tonne_km], low: 0.6, high: 1.9, relative: true}
      Gasifier capital: {keys: gasifier.capital_usd, low: 0.7, high: 1.3, relative: true}
      Pipeline capital: {keys: [pipeline.rural_usd_per_km, pipeline.urban_usd_per_km], low: 0.75, high: 2, relative: true}
      Gasifier efficiency: {keys: gasifier.efficiency, low: 0.51, high: 0.65}
      Gasifier scaling exponent: {keys: gasifier.exponent, low: 0.68, high: 0.80}
      Electricity (USD/kWh): {keys: electricity_usd_per_kwh, low: 0.055, high: 0.11}
      Diesel (USD/gallon): {keys: diesel_usd_per_gallon, low: 1.50, high: 3.50}
      Discount rate: {keys: discount_rate, low: 0.05, high: 0.15}
      Gasifier capacity factor: {keys: gasifier.capacity_factor, low: 0.8, high: 0.95}
      Terminal capacity factor: {keys: terminal_capacity_factor, low: 0.5, high: 0.9}

  solver:
    name: highs
    gap: 0.005
    time_limit_s: 300
    threads: 1
    options: {}
