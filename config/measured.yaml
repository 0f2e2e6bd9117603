# Sweden from measured data, by the method of the thesis (sections 4.4.1 and 4.5.1 to 4.5.4).
#
#   snakemake -j1 retrieve                                   # once, with a network
#   snakemake -j4 all --configfile config/measured.yaml      # add --config data_dir=DIR if not data/
#
# Highways remain the bundled stand-in corridors. See docs/measured-data.md.

run: sweden-measured
# use: planned-grid    # the transfer limits planned for 2030, in place of the thesis's

region:
  zone_shapes: "{data_dir}/shapes/bidding_zones_electricitymaps.geojson"
  counties: "{data_dir}/shapes/lan.parquet"
  municipalities: "{data_dir}/shapes/kommun.parquet"
  population: "{data_dir}/population/population_scb.xlsx"
  station_candidates:
    - "{data_dir}/fuel_stations/din-x.yaml"
    - "{data_dir}/fuel_stations/green-petroleum.yaml"
    - "{data_dir}/fuel_stations/gulf.yaml"
    - "{data_dir}/fuel_stations/ingo.yaml"
    - "{data_dir}/fuel_stations/okq8.yaml"
    - "{data_dir}/fuel_stations/paroy.yaml"
    - "{data_dir}/fuel_stations/preem.yaml"
    - "{data_dir}/fuel_stations/qstar.yaml"
    - "{data_dir}/fuel_stations/shell-sverige.yaml"
    - "{data_dir}/fuel_stations/st1-sverige.yaml"
    - "{data_dir}/fuel_stations/tanka.yaml"

sites:
  file: "{data_dir}/grid/buses.csv"

series: # years are averaged (4.39); `pooled` spreads the national shape by capacity (4.41)
  load:
    files: &three_years
      - "{data_dir}/svk/timvarden-2019-01-12.csv"
      - "{data_dir}/svk/timvarden-2020-01-12.csv"
      - "{data_dir}/svk/timvarden-2021-01-12.csv"
  wind: {files: *three_years, pooled: true}
  solar: {files: *three_years, pooled: true}
  hydro:
    files:
      - "{data_dir}/svk/timvarden-2017-01-12.csv"
      - "{data_dir}/svk/timvarden-2018-01-12.csv"
      - "{data_dir}/svk/timvarden-2019-01-12.csv"
      - "{data_dir}/svk/timvarden-2020-01-12.csv"
      - "{data_dir}/svk/timvarden-2021-01-12.csv"
    pooled: true
  temperature:
    files: "{data_dir}/weather/smhi_daily_temperature_94050_Atorp.csv"
    years: 2021

market:
  generators:
    wind:
      total: {capacity_mw: 9060, year: 2019, growth_per_year: 0.083}
      plants:
        file: "{data_dir}/plants/vindbrukskollen_turbines_2023-10.csv"
        year: 2021
        unknown_mw: 2.6
      additions_mw: {SE1: 1600, SE2: 5400, SE3: 2580, SE4: 1600} # 1,600 offshore in SE3 and SE4
      energy_twh: null
      capacity_factor: 0.35
    solar: # shared out as in config.yaml
      total: {capacity_mw: 698, year: 2019, growth_per_year: 0.16}
      energy_twh: null
      capacity_factor: 0.11
    hydro:
      total: {capacity_mw: 16300, year: 2021}
      plants: {file: "{data_dir}/plants/powerplants_2022-09_SE.csv", country: Sweden, year: 2022}
  grid:
    buses: "{data_dir}/grid/buses.csv"
    lines: "{data_dir}/grid/lines.csv"
    sum_limits: false # true sums the lines across each border, in place of market.links
