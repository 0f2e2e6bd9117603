# Hydrogen for road transport in Poland. Run it with `h2supply run` in this folder.
# Each line that says "stand-in" or "modelled" is yours to replace by a file. defaults.yaml lists
# every key, for look-up.

run: pl
use: [other-region, planning, fitted-stations] # real costs; stations as large as their sales

reading: {utc_offset_hours: 1} # standard time in Poland
# horizon: {days: 14} # a quick trial on the first days of the prices

region:
  country: ["PL"]
  zones: [PL]
  zone_shapes: "{bundled}/europe/zones.parquet"
  people: 37978548
  towns: "{bundled}/europe/towns.csv"
  town_spacing_km: 21 # nearer towns count as one; less is finer and slower
  corridors: "{bundled}/europe/corridors.parquet" # stand-in; a layer from TENtec replaces it
  urban_nodes: "{bundled}/europe/urban_nodes.csv" # stand-in: cities above 100,000
  traffic: "{bundled}/europe/corridors.parquet" # modelled; your lines or counts replace it

sites:
  file: "{bundled}/europe/sites.csv" # stand-in; PyPSA-Eur's buses.csv replaces it as it is

demand:
  kg_per_person_year: 2.89 # stand-in: Sweden's in 2030
  fleets: # Sweden's, which only share that between trucks and cars
    trucks: {count: 7200, km_per_year: 40410, kg_per_100km: 8, siting: highway}
    cars: {count: 103700, km_per_year: 11000, kg_per_100km: 0.63, siting: municipality}
  stations:
    siting: optimal
    choice:
      unserved_eur_per_kg: 13 # assumption: what hydrogen is worth; dearer demand goes unserved
      meets_afir: true
      gap: 0.01

supply:
  prices: ["prices/pl.csv"]
  design: mixed
  roads: {file: "{bundled}/europe/roads.parquet"}
  pipeline: {min_km: 3} # assumption
  # Mean network charges, without taxes, and without any exemption that electrolysers may get.
  # PL: Eurostat nrg_pc_205_c, 2025, bands IG, IE and ID
  central:
    grid_eur_per_kw_year: 0
    grid_eur_per_mwh: 34.7
  onsite:
    grid_eur_per_kw_year: 0
    grid_eur_per_mwh: 28.1
  station: {electricity_eur_per_kwh: 0.173} # with taxes but VAT
  emissions:
    grid_g_per_mj: 196.5 # Regulation (EU) 2023/1185, Table A, second-hand

business:
  price_eur_per_kg: 13 # assumption, without VAT
  diesel: {eur_per_litre: 1.16} # Weekly Oil Bulletin, 2025, second-hand, less 23% VAT

solver: {gap: 0.005}
# uncertainty: {draws: 100} # how sure the cost is; it plans the supply again for each draw

scenarios:
  plan: {}
  # renewable: # the same stations, with tanks, on wind that is matched hour by hour
  #   demand.stations.choice.same_as: plan
  #   weather.wind_speed: "{bundled}/europe/wind_speed.csv" # of 2012, at one place in each zone
  #   supply:
  #     carrier: gas
  #     storage: {enabled: true}
  #     renewable: {matching: hourly, contracts: {wind: {availability: wind, price_eur_per_mwh: 65}}}
