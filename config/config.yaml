# Every default, with its unit (in the key) and its source. docs/configuration.md explains each key.
# To change some, put only those in a file of your own: snakemake -j4 all --configfile mine.yaml
#
# Sections, tables and equations are those of J. Rodrigues, "Assessment of hydrogen supply chain
# for transport sector of Sweden". HIM is the Hydrogen Infrastructure Model of Reuß et al.

run: sweden
data_dir: data

scenarios: # the thesis fixes 90 and 109 stations; its 78% capacity factor implies the peak of 1.28
  centralised-gas-flat: {use: flat, supply: {design: centralised, carrier: gas}}
  centralised-liquid-flat: {use: flat, supply: {design: centralised, carrier: liquid}}
  decentralised-flat: {use: flat, supply: {design: decentralised}}
  mixed-flat: {use: flat, supply: {design: mixed}}
  centralised-gas-seasonal: {use: seasonal, supply: {design: centralised, carrier: gas}}
  centralised-liquid-seasonal: {use: seasonal, supply: {design: centralised, carrier: liquid}}
  decentralised-seasonal: {use: seasonal, supply: {design: decentralised}}
  mixed-seasonal: {use: seasonal, supply: {design: mixed}}

pathway: {} # like {2030: {}, 2035: {demand: {scale: 2}}}; see config/pathway.yaml

foresight: null # like {futures: futures.csv, until: 2049}; see config/foresight.yaml

sweeps: {} # like {wacc: {scenarios: [mixed-flat], key: finance.wacc, values: [0.02, 0.08]}}

paper: # the further scenarios that the target `paper` builds
  sweeps: # section 4.6
    prices:
      scenarios: [centralised-gas-flat, centralised-liquid-flat, decentralised-flat, mixed-flat]
      key: supply.price_factors
      values: {doubled: {SE3: 2, SE4: 2}}
    demand:
      scenarios:
        [centralised-gas-flat, centralised-gas-seasonal, decentralised-flat, decentralised-seasonal]
      key: demand.scale
      values: [1.25, 1.5, 1.75, 2]
  tornado: # the ranges are our assumption
    WACC:
      scenarios: centralised-gas-flat
      key: finance.wacc
      values: {2%: 0.02, 8%: 0.08}
    Electrolyser-cost:
      scenarios: centralised-gas-flat
      key: supply.electrolyser.investment_eur_per_kw
      values: {300 EUR/kW: 300, 1000 EUR/kW: 1000}
    Efficiency:
      scenarios: centralised-gas-flat
      key: supply.electrolyser.kwh_per_kg
      values: {55 kWh/kg: 55, 43 kWh/kg: 43}
    Transport-cost:
      scenarios: centralised-gas-flat
      key: supply.transport.cost_factor
      values: {"-50%": 0.5, "+50%": 1.5}
  past_year: 2021 # for Figure 5.1, with that year's generation as Svenska kraftnät measured it
  past_generation_twh: {wind: 27.5, solar: 0.64, hydro: 73.6, nuclear: 51.4, thermal: 8.0}

retrieve:
  base_url: https://raw.githubusercontent.com
  list: "{bundled}/downloads.csv"
  attempts: 4

presets:
  flat:
    demand: {profile: flat, stations: {count: 90}}
  seasonal:
    demand: {profile: seasonal, stations: {count: 109}, seasonal: {peak_to_mean: 1.28}}
  planned-grid: # the limits planned for 2030, and all reactors in SE3, where they really stand
    market:
      links:
        SE1-SE2: {capacity_mw: 3300}
        SE2-SE3: {capacity_mw: 7300}
        SE3-SE4: {capacity_mw: 6200}
      generators:
        nuclear: {capacity_mw: {SE3: 6800, SE4: 0}}
  realistic-market: # reservoirs, heat-driven output, nuclear outages, and trade at ASSUMED prices
    series:
      nuclear: # output over the year's highest, as Svenska kraftnät measured it in 2019 to 2021
        monthly: [0.98, 0.94, 0.93, 0.85, 0.70, 0.71, 0.70, 0.62, 0.68, 0.80, 0.85, 0.89]
      inflow: # assumed: little in winter, and a flood when the snow melts
        monthly: [0.3, 0.25, 0.25, 0.6, 2.3, 2.4, 1.4, 1.1, 1.0, 1.0, 0.8, 0.6]
    weather:
      regressions:
        heat: # fitted to the thermal output of 2019 to 2021, R² = 0.87
          constant: 0.7943
          heating_per_c: 0.0268
          weekend: -0.052
          daily: [[-0.0401, -0.0158], [-0.0193, -0.0174], [0.0018, -0.0003]]
          yearly: [[0.3915, 0.1087], [0.0387, 0.0237], [0.0063, 0.007]]
        # The neighbours' shapes, fitted to ENTSO-E's prices of 2023 and 2024 by
        # resources/bundled/fit_prices.py. Sweden's wind, load and sun put the hours in order.
        thermal-price: # Germany, Denmark and Poland
          <<: &ordering {constant: 1, heating_per_c: 0, yearly: []}
          weekend: -0.13
          daily: [[-0.025, -0.063], [-0.093, -0.053]]
          follows: {wind: {SE2: 0.021, SE3: 0.025, SE4: -0.183}, load: {SE3: 0.125}, solar: {SE3: -0.045}}
          levels: {0: -0.15, 0.05: 0.02, 0.1: 0.22, 0.2: 0.58, 0.35: 0.85, 0.5: 1, 0.75: 1.29, 0.9: 1.61, 0.98: 2.23, 1: 4.23}
        baltic-price: # Lithuania
          <<: *ordering
          weekend: -0.163
          daily: [[-0.098, -0.062], [-0.105, -0.042]]
          follows: {wind: {SE2: -0.02, SE3: -0.003, SE4: -0.135}, load: {SE3: 0.11}, solar: {SE3: -0.05}}
          levels: {0: -0.03, 0.05: 0.04, 0.1: 0.17, 0.2: 0.44, 0.35: 0.77, 0.5: 0.97, 0.75: 1.31, 0.9: 1.72, 0.98: 2.65, 1: 5.17}
        finnish-price: # Finland
          <<: *ordering
          weekend: -0.029
          daily: [[0.003, 0.01], [-0.034, -0.006]]
          follows: {wind: {SE2: -0.128, SE3: -0.072, SE4: -0.03}, load: {SE3: 0.821}, solar: {SE3: -0.007}}
          levels: {0: -0.12, 0.05: 0, 0.1: 0.01, 0.2: 0.11, 0.35: 0.42, 0.5: 0.68, 0.75: 1.46, 0.9: 2.28, 0.98: 3.72, 1: 8.55}
        hydro-price: # NO1
          <<: *ordering
          weekend: 0.004
          daily: [[0.092, 0.016], [-0.011, 0.004]]
          follows: {wind: {SE2: -0.005, SE3: -0.059, SE4: -0.042}, load: {SE3: 1.098}, solar: {SE3: 0.003}}
          levels: {0: -0.09, 0.05: 0.01, 0.1: 0.08, 0.2: 0.36, 0.35: 0.74, 0.5: 0.95, 0.75: 1.41, 0.9: 1.77, 0.98: 2.61, 1: 5.02}
        northern-price: # NO3 and NO4
          <<: *ordering
          weekend: 0.028
          daily: [[0.087, 0.017], [-0.008, 0.013]]
          follows: {wind: {SE2: -0.129, SE3: -0.087, SE4: 0.024}, load: {SE3: 0.96}, solar: {SE3: 0.011}}
          levels: {0: -0.09, 0.05: 0.02, 0.1: 0.11, 0.2: 0.34, 0.35: 0.6, 0.5: 0.8, 0.75: 1.39, 0.9: 2.09, 0.98: 3.21, 1: 5.29}
    market:
      generators:
        wind: {marginal_cost_eur_per_mwh: -1.1} # the median of Sweden's negative prices, 2023 and 2024
        hydro: null
        nuclear: {series: nuclear, must_run: 0.8} # the share that must run is assumed
        heat: # biomass plants run for their heat: 7.4 TWh and the highest output of 2019 to 2021
          marginal_cost_eur_per_mwh: 32.5
          capacity_mw: {SE1: 64, SE2: 261, SE3: 1575, SE4: 661}
          series: heat
          energy_twh: 7.4
          must_run: 1
        biomass: null
        oil: {marginal_cost_eur_per_mwh: 200} # assumed, for reserve plants with their carbon cost
      reservoirs:
        hydro:
          capacity_mw: {SE1: 4743, SE2: 8867, SE3: 2396, SE4: 294}
          storage_twh: {SE1: 9.66, SE2: 18.06, SE3: 4.88, SE4: 0.6} # 33.2, by share of energy
          inflow: inflow
          inflow_twh: {SE1: 19.6, SE2: 36.7, SE3: 9.9, SE4: 1.2} # the mean output of 2017 to 2021
          start_level: 0.65 # assumed
          end_level: 0.65
          min_output: 0.2 # calibrated by the backcast, on 2020
          bids_eur_per_mwh: [0, 13, 22, 32, 49, 86, 214, 214] # how SE2's price rose with it in 2023
      neighbours: # assumed mean prices; cables of about today's size; each country's mean CO2
        NO1:
          price_eur_per_mwh: 50
          series: hydro-price
          co2_t_per_mwh: 0.03
          cables: {SE3: {import_mw: 2150, export_mw: 2100}}
        NO3:
          price_eur_per_mwh: 35
          series: northern-price
          co2_t_per_mwh: 0.03
          cables: {SE2: {import_mw: 600, export_mw: 1000}}
        NO4:
          price_eur_per_mwh: 30
          series: northern-price
          co2_t_per_mwh: 0.03
          cables: {SE1: {import_mw: 700, export_mw: 600}, SE2: {import_mw: 200, export_mw: 250}}
        FI:
          price_eur_per_mwh: 45
          series: finnish-price
          co2_t_per_mwh: 0.08
          cables: {SE1: {import_mw: 1100, export_mw: 1500}, SE3: {import_mw: 1200, export_mw: 1200}}
        DK1:
          price_eur_per_mwh: 65
          series: thermal-price
          co2_t_per_mwh: 0.1
          cables: {SE3: {import_mw: 740, export_mw: 715}}
        DK2:
          price_eur_per_mwh: 65
          series: thermal-price
          co2_t_per_mwh: 0.1
          cables: {SE4: {import_mw: 1700, export_mw: 1300}}
        DE:
          price_eur_per_mwh: 70
          series: thermal-price
          co2_t_per_mwh: 0.36
          cables: {SE4: {import_mw: 600, export_mw: 600}}
        PL:
          price_eur_per_mwh: 80
          series: thermal-price
          co2_t_per_mwh: 0.71
          cables: {SE4: {import_mw: 600, export_mw: 600}}
        LT:
          price_eur_per_mwh: 65
          series: baltic-price
          co2_t_per_mwh: 0.21
          cables: {SE4: {import_mw: 700, export_mw: 700}}
  planning: # real costs, in euros of 2025 for 2030; docs/planning.md sets them beside outside figures
    # HIM's prices are raised by 30%, an assumption for inflation. DEA is the Danish Energy Agency.
    finance: {wacc: 0.08} # HIM
    supply:
      costing: planning
      carrier: best
      electrolyser:
        investment_eur_per_kw: 1886 # technology-data, `electrolysis`
        reference_mw: 10 # assumption
        scale_exponent: 0.8 # DEA: 875 EUR/kW at 10 MW, 550 at 100 MW; extrapolated below 10 MW
        scale_ends_mw: 100 # DEA: 500 EUR/kW at 1,000 MW
        kwh_per_kg: 56.4 # DEA, alkaline: 53.6, and 5.3% of mean ageing
        lifetime_years: 25 # technology-data
        om_share: 0.04 # technology-data
        stack_eur_per_kw: 250 # DEA: 13% of the investment
        stack_hours: 92500 # DEA
        water_eur_per_kg: 0.04 # HIM, not raised
      central:
        min_mw: 2 # assumption
        max_mw: 200 # assumption
        grid_eur_per_kw_year: 28 # Swedish tariffs of 2021 to 2024, at 130 kV
        grid_eur_per_mwh: 2 # the same; electrolysis pays no energy tax
      onsite:
        max_mw: 4 # assumption
        grid_eur_per_kw_year: 48 # Swedish tariffs of 2021 to 2024, at medium voltage
        grid_eur_per_mwh: 4 # the same
        buffer_days: 0.5 # assumption
      station:
        capacity_kg_per_day: 1000 # the thesis
        reference_investment_eur: 2400000 # Swedish budgets and grants of 2022: 2.0 to 2.8 M
        installation_factor: 1 # those budgets include installation
        reference_kg_per_day: 1000 # assumption
        reference_count: 400 # the thesis; without learning it has no effect
        learning_rate: 0 # assumption
        lifetime_years: 15 # assumption
        om_share: 0.05 # the thesis
        electricity_eur_per_kwh: 0.11 # assumption
        heat_eur_per_kwh: 0.06 # assumption
      transport:
        truck: {investment_eur: 210000, lifetime_years: 8, om_share: 0.12} # HIM
        earth_radius_km: 6371 # the Earth's mean radius
        detour_factor: 1.3 # the thesis
        speed_km_per_h: 60 # assumption
        max_driving_h: 9 # assumption
        fuel_kg_per_km: 0.08 # the thesis
        fuel_eur_per_kg: 9 # assumption
        toll_eur_per_km: 0 # assumption
        wage_eur_per_h: 35 # HIM, not raised
        hours_per_year: 4000 # assumption
        cost_factor: 1 # assumption; change it for a sensitivity
      gas:
        trailer: {investment_eur: 860000, lifetime_years: 12, om_share: 0.02} # HIM
        payload_kg: 1000 # the thesis
        handling_h: 1.5 # HIM
        parked_trailers: 1 # assumption: the trailer is the station's store
        station_cost_factor: 1 # the Swedish budgets are for gas stations
        station_scale_exponent: 0.7 # the thesis
        station_kwh_per_kg: 1.6 # the thesis
        station_heat_kwh_per_kg: 0 # HIM
        station_loss: 0.005 # HIM
      liquid:
        trailer: {investment_eur: 1120000, lifetime_years: 12, om_share: 0.02} # HIM
        payload_kg: 4000 # the thesis
        handling_h: 3 # HIM
        parked_trailers: 0 # assumption
        station_cost_factor: 1.28 # HIM's ratio to a gas station
        station_scale_exponent: 0.6 # the thesis
        station_kwh_per_kg: 0.6 # the thesis
        station_heat_kwh_per_kg: 0 # HIM
        station_loss: 0.03 # HIM
      lohc: &lohc
        trailer: {investment_eur: 195000, lifetime_years: 12, om_share: 0.02} # HIM
        payload_kg: 1620 # HIM
        handling_h: 1.5 # HIM
        parked_trailers: 0 # assumption
        station_cost_factor: 2.19 # HIM's ratio to a gas station
        station_scale_exponent: 0.66 # HIM
        station_kwh_per_kg: 4.4 # HIM
        station_heat_kwh_per_kg: 11.7 # HIM
        station_loss: 0.005 # HIM
      pipeline: &pipeline
        enabled: true # assumption
        investment_eur_per_km: 390000 # Krieg's formula in HIM, for any small flow
        lifetime_years: 40 # HIM
        om_share: 0.02 # assumption
        station_kwh_per_kg: 2.0 # HIM
      network:
        # 0.614 kWh/kg per 1,000 km (European Hydrogen Backbone, second-hand), at an assumed 65 EUR/MWh
        compression_eur_per_kg_1000km: 0.04
        diameters: # mm
          # Krieg's formula in HIM, raised by 30%. The capacities are assumptions: that of 500 mm,
          # times the ratio of the diameters to the power of 2.5.
          100: {kg_per_day: 15000, investment_eur_per_km: 460000}
          200: {kg_per_day: 87000, investment_eur_per_km: 660000}
          300: {kg_per_day: 241000, investment_eur_per_km: 920000}
          # European Hydrogen Backbone, second-hand: 1.2 and 4.7 GW, at 1.8 and 3.2 M EUR/km (2023),
          # plus 0.09 and 0.31 for compressors (2021).
          500: {kg_per_day: 864000, investment_eur_per_km: 1890000}
          900: {kg_per_day: 3380000, investment_eur_per_km: 3510000}
      compression: &compression
        reference_investment_eur: 755000 # technology-data
        reference_t_per_day: 4.94 # technology-data
        scale_exponent: 0.61 # assumption
        lifetime_years: 15 # technology-data
        om_share: 0.04 # technology-data
        kwh_per_kg: 1.67 # technology-data
        loss: 0.005 # HIM
      liquefaction:
        reference_investment_eur: 136500000 # HIM
        reference_t_per_day: 50 # HIM
        scale_exponent: 0.66 # HIM
        lifetime_years: 20 # HIM
        om_share: 0.04 # HIM
        kwh_per_kg: 6.78 # HIM
        loss: 0.0165 # HIM
      evaporation:
        reference_investment_eur: 3900 # HIM
        reference_t_per_day: 1 # HIM
        scale_exponent: 1 # HIM
        lifetime_years: 10 # HIM
        om_share: 0.03 # HIM
        kwh_per_kg: 0.6 # HIM
        loss: 0 # HIM
      hydrogenation: &hydrogenation
        reference_investment_eur: 52000000 # HIM
        reference_t_per_day: 300 # HIM
        scale_exponent: 0.6 # HIM
        lifetime_years: 20 # HIM
        om_share: 0.03 # HIM
        kwh_per_kg: 0.37 # HIM
        loss: 0.01 # HIM
      storage:
        enabled: false # assumption
        gas: # technology-data
          {investment_eur_per_kg: 566, boil_off_per_day: 0, lifetime_years: 20, om_share: 0.02}
        liquid: # technology-data; boil-off from HIM
          {investment_eur_per_kg: 33, boil_off_per_day: 0.0003, lifetime_years: 20, om_share: 0.02}
        lohc: &lohc-tank # HIM
          {investment_eur_per_kg: 65, boil_off_per_day: 0, lifetime_years: 20, om_share: 0.02}
  fitted-stations: # after `planning`: stations as large as their sales; see docs/choosing.md
    supply:
      station: {sizing: fitted, min_kg_per_day: 500} # assumption
      onsite: {max_mw: 10} # assumption
      electrolyser: {scale_ends_mw: 100} # DEA: 550 EUR/kW at 100 MW, and still 500 at 1,000 MW
  sweden-roads: # real roads, and stations under the EU's spacing rule
    demand: {stations: {siting: afir}}
    supply: {roads: {file: "{bundled}/sweden/roads.geojson"}}
  renewable-wind: # for the workflow; then choose supply.renewable.matching
    supply:
      renewable:
        exempt_zones: [SE1, SE2] # over 90% renewable, by the trade press of 2023
        contracts:
          wind: {availability: wind, price_eur_per_mwh: 45, max_mw_per_mw: 5} # assumptions
  renewable-hydro: # the same, with firm power from existing plants, which Article 4(2) allows in Sweden
    use: renewable-wind
    supply:
      renewable:
        contracts:
          hydro: {availability: null, price_eur_per_mwh: 65, max_mw_per_mw: 1} # assumptions
  works-alone: # after `planning`: the workflow plans supply.works, and no stations
    demand: {stations: {siting: none}}
  own-wind: # after `planning`, for works: see docs/project.md. technology-data for 2030, `onwind`
    supply:
      generators: # The O&M includes its variable part.
        wind: {availability: wind, investment_eur_per_kw: 1383, lifetime_years: 30, om_share: 0.016}
  own-solar: # the same, `solar-utility`
    supply:
      generators:
        solar: {availability: solar, investment_eur_per_kw: 482, lifetime_years: 40, om_share: 0.025}
  battery: # at the costs under supply.battery
    supply:
      battery: {enabled: true}
  alkaline: # Raheli, Werner and Kazempour, "A conic model for electrolyzer scheduling"
    supply:
      electrolyser:
        part_load: [[0.15, 53.2], [0.3, 50.1], [0.6, 52.6]] # their curve, scaled to 56.4 at full load
        min_load: 0.15
        standby_share: 0.01
        start_eur_per_mw: 50
  pem: # only the curve and the minimum load: set the investment and the stacks yourself
    supply:
      electrolyser: # Kopp et al. on Energiepark Mainz, second-hand from NEMGLO, scaled to 56.4
        part_load: [[0.2, 46.8], [0.4, 48.0], [0.8, 52.0]]
        min_load: 0.05 # assumption
        standby_share: 0.01 # assumption
        start_eur_per_mw: 0 # assumption
  other-region: # forget all that is Swedish, and keep the technology and its costs
    replace:
      - scenarios
      - paper.sweeps
      - paper.tornado
      - region
      - weather.regressions
      - market.load_twh
      - market.generators
      - market.links
      - demand.fleets
    weather: {wind_speed: null, irradiance: null, temperature: null, reference_zone: null}

solver:
  name: highs
  gap: 0.001
  time_limit_s: 600
  threads: 1
  options: {}

finance:
  wacc: 0.04 # inferred: the only whole percentage that gives the thesis's capital costs

horizon:
  year: 2030
  days: null

reading: # docs/input-files.md; null lets each file decide
  utc_offset_hours: 1
  naive_time: auto
  clock_zone: null
  max_gap_hours: 3
  max_gap_days: 2
  date_order: null
  decimal_mark: null
  delimiter: null
  encoding: null
  sheet: null
  network_period: null
  network_scenario: null
  price_unit: EUR/MWh
  eur_per_currency_unit: null
  crs: null
  area_margin_km: 30
  bounds_margin_km: 300
  coast_margin_km: 2
  max_file_mb: 200
  max_rows: 2000000

region: # sources in resources/bundled/README.md
  zones: [SE1, SE2, SE3, SE4]
  country: SE
  people: null
  zone_shapes: "{bundled}/sweden/zones.geojson"
  counties: "{bundled}/sweden/counties.geojson"
  municipalities: "{bundled}/sweden/municipalities.geojson"
  population: "{bundled}/sweden/county_population.csv"
  towns: "{bundled}/sweden/towns.csv"
  town_spacing_km: null
  highways: "{bundled}/sweden/corridors.geojson" # a stand-in: straight lines between towns
  corridors: "{bundled}/sweden/core_network.geojson" # our reading of the TEN-T core network
  traffic: null
  urban_nodes: "{bundled}/sweden/urban_nodes.csv" # Regulation (EU) 2024/1679, Annex II
  station_candidates: []

sites:
  file: null
  count: 222 # section 4.1
  city_population: null
  city_km: 10 # our assumption

weather:
  wind_speed: "{bundled}/sweden/wind_speed.csv"
  irradiance: "{bundled}/sweden/irradiance.csv"
  temperature: "{bundled}/sweden/temperature.csv"
  reference_zone: SE3 # the thesis uses Örebro, in SE3
  heating_below_c: 15 # our assumption
  power_curve: # our assumptions, but for the capacity factor (section 4.5.3)
    cut_in_m_per_s: 3
    rated_m_per_s: 12
    cut_out_m_per_s: 25
    spread: 0.25
    availability: 0.9
    capacity_factor: 0.35
  regressions: # fitted to Svenska kraftnät's hourly values by resources/bundled/fit_regressions.py
    load: # 2019 to 2021, R² = 0.93
      constant: 0.8959
      heating_per_c: 0.0159
      weekend: -0.0933
      daily: [[-0.0999, -0.0359], [-0.0323, -0.036], [0.0079, 0.0031]]
      yearly: [[0.1152, 0.0294], [0.0073, 0.0114], [-0.0053, 0.0088]]
    hydro: # 2017 to 2021, R² = 0.70
      constant: 0.9479
      heating_per_c: 0.0124
      weekend: -0.1808
      wind: -0.1794
      daily: [[-0.1781, -0.082], [-0.0805, -0.0811], [0.0075, -0.0059]]
      yearly: [[0.1162, 0.0387], [0.0049, -0.0143], [-0.0051, 0.0093]]

series: {}

market:
  network: null
  capacities: null
  optimize: {}
  extra_functionality: null
  pricing: nodal
  load_twh: {SE1: 12.5, SE2: 18.8, SE3: 99.8, SE4: 27.9} # 159 (section 4.5.2), shares of 2019-2021
  shedding_eur_per_mwh: 3000 # our assumption
  surplus_eur_per_mwh: -500 # our assumption
  generators: # marginal costs from Table 4.6; totals from sections 4.5.3 and 4.5.4
    wind: # zones by the turbine register, plus the additions of section 4.5.4
      marginal_cost_eur_per_mwh: 0
      capacity_mw: {SE1: 3332, SE2: 9833, SE3: 5306, SE4: 3309}
      series: wind
      energy_twh: 66.8
    solar: # 3,600 MW in shares that are our assumption
      marginal_cost_eur_per_mwh: 0
      capacity_mw: {SE1: 18, SE2: 126, SE3: 2340, SE4: 1116}
      series: solar
      energy_twh: 3.5
    hydro: # 16,300 MW; energy and shares as Svenska kraftnät measured in 2017-2021
      marginal_cost_eur_per_mwh: 6
      capacity_mw: {SE1: 4743, SE2: 8867, SE3: 2396, SE4: 294}
      series: hydro
      energy_twh: 67.4
    nuclear:
      marginal_cost_eur_per_mwh: 10
      capacity_mw: {SE3: 3200, SE4: 3600}
    biomass:
      marginal_cost_eur_per_mwh: 32.5
      capacity_mw: {SE1: 272, SE2: 682, SE3: 2816, SE4: 1549}
    oil:
      marginal_cost_eur_per_mwh: 53
      co2_t_per_mwh: 0.76 # our assumption: 0.266 in the fuel, at 35% efficiency
      capacity_mw: {SE3: 1700, SE4: 1500}
  reservoirs: {} # these four are shown at work in `realistic-market` and docs/realistic-market.md
  neighbours: {}
  fixed_exports: null
  hourly_limits: null
  links: # section 4.5.6; `use: planned-grid` gives the planned limits instead
    SE1-SE2: {zones: [SE1, SE2], capacity_mw: 8990}
    SE2-SE3: {zones: [SE2, SE3], capacity_mw: 14580}
    SE3-SE4: {zones: [SE3, SE4], capacity_mw: 12880}
  grid:
    buses: null
    lines: null
    line_mw: {220: 490, 380: 1700} # section 4.5.1
    sum_limits: false

demand:
  scale: 1
  kg_per_person_year: null
  profile: flat
  fleets: # Tables 4.1 and 4.2
    trucks: {count: 7200, km_per_year: 40410, kg_per_100km: 8, siting: highway}
    cars: {count: 103700, km_per_year: 11000, kg_per_100km: 0.63, siting: municipality}
  seasonal:
    # (4.35), whose printed -6.84e-2 would make consumption negative from 17 °C
    coefficients: [1.0397, -6.84e-3, 2.14e-4, 3.84e-6]
    peak_to_mean: null
  stations:
    file: null
    count: null
    siting: thesis
    existing: null
    afir:
      spacing_km: 200 # Regulation (EU) 2023/1804, Article 6
      reach_km: 10 # the same, for corridors; for urban nodes, our reading
      max_gap_km: 0.5 # our assumption
      width_km: 0.25 # our assumption
      stub_km: 5 # our assumption
      min_kg_per_day: 1000 # Article 6
      from_year: 2030 # the same: by the end of that year
      traffic: null
      low_sales: 0.5 # our assumption
    choice: # for `siting: optimal`; every figure is our assumption
      reach_km: 40
      access_eur_per_kg_km: 0.2 # a car's detour, there and back, for a fill of 4 kg
      unserved_eur_per_kg: 13 # the lowest price at German pumps, 2024 to 2026
      max_kg_per_day: 8000
      meets_afir: true
      gap: 0.005
      among: candidates
      same_as: null
      trucks: {spacing_km: 25, reach_km: 100, access_eur_per_kg_km: 0.01}
    highway_distance_km: 5 # our assumption

supply: # keys marked "planning" are read only under `costing: planning`, which `use: planning` sets
  design: centralised
  costing: thesis
  carrier: gas
  distances: null
  roads:
    file: null # "{bundled}/sweden/roads.geojson" has Sweden's
    length: null
    speed: null
    ferry: null
    max_gap_km: 1 # our assumption
    max_water_km: 8 # our assumption
  prices: []
  existing: null
  works: null # planning
  sources: null # planning
  pipes: null # planning
  works_scale: 1 # planning
  sources_scale: 1 # planning
  limits: {} # planning; for example se3-grid: {of: electrolyser_mw, zone: SE3, at_most: 100}
  extra_functionality: null # planning; mine.py:f
  year: null
  technology_data: null # planning
  technology_data_factor: 1 # planning
  formulation: decomposed
  minimum_output: false # (4.19) read literally; the thesis's own results do without it
  price_factors: {}
  electrolyser: # section 4.4.2
    investment_eur_per_kw: 500
    kwh_per_kg: 47.6
    lifetime_years: 10
    om_share: 0.03
    reference_mw: 10 # planning
    scale_exponent: 1 # planning
    scale_ends_mw: null # planning
    stack_eur_per_kw: 0 # planning
    stack_hours: 92500 # planning
    water_eur_per_kg: 0 # planning
    part_load: null # planning, for works; `use: alkaline` and `use: pem` have curves
    min_load: 0 # planning, for works
    standby_share: 0 # planning
    start_eur_per_mw: 0 # planning
    heat: {share: 0, price_eur_per_mwh: 0} # planning, for works; DEA has a share of 0.22 for alkaline
  central: # section 4.4.2
    min_mw: 10
    max_mw: 100
    min_output_mw: 10
    grid_eur_per_kw_year: 0 # planning
    grid_eur_per_mwh: 0 # planning
    zones_eur_per_mwh: {} # planning
  onsite: # section 4.4.2
    max_mw: 4
    min_output_mw: 2
    grid_eur_per_kw_year: 0 # planning
    grid_eur_per_mwh: 0 # planning
    zones_eur_per_mwh: {} # planning
    buffer_days: 0 # planning
  station: # (4.36) and Table 4.3
    sizing: standard # planning
    min_kg_per_day: 500 # planning
    capacity_kg_per_day: 1000
    reference_investment_eur: 600000
    installation_factor: 1.3
    reference_kg_per_day: 212
    reference_count: 400
    learning_rate: 0.06
    lifetime_years: 10
    om_share: 0.05
    electricity_eur_per_kwh: 0.15 # inferred from 0.24 EUR/kg at 1.6 kWh/kg (Table 5.6)
    heat_eur_per_kwh: 0 # planning
  transport: # sections 4.1 and 4.4.3
    truck: {investment_eur: 160000, lifetime_years: 8, om_share: 0.12}
    earth_radius_km: 6371
    detour_factor: 1.3
    speed_km_per_h: 50 # HIM
    max_driving_h: 12
    fuel_kg_per_km: 0.08
    fuel_eur_per_kg: 5 # our assumption
    toll_eur_per_km: 0.15
    wage_eur_per_h: 20
    cost_factor: 1
    hours_per_year: 4000 # planning
    leased: false # planning
    ferry_eur_per_km: null
    ferry_km_per_h: 25 # our assumption
  gas: # section 4.4.3 and Table 4.3; trailer life, its O&M and the loss from HIM
    trailer: {investment_eur: 660000, lifetime_years: 12, om_share: 0.02}
    payload_kg: 1000
    station_cost_factor: 0.6
    station_scale_exponent: 0.7
    station_kwh_per_kg: 1.6
    station_loss: 0.005
    station_heat_kwh_per_kg: 0 # planning
    handling_h: 0 # planning
    parked_trailers: 0 # planning
  liquid:
    trailer: {investment_eur: 860000, lifetime_years: 12, om_share: 0.02}
    payload_kg: 4000
    station_cost_factor: 0.9
    station_scale_exponent: 0.6
    station_kwh_per_kg: 0.6
    station_loss: 0.03
    station_heat_kwh_per_kg: 0 # planning
    handling_h: 0 # planning
    parked_trailers: 0 # planning
  lohc: *lohc # planning; these four have the preset's values
  pipeline: {<<: *pipeline, enabled: false, min_km: 0} # planning
  network: {diameters: {}, compression_eur_per_kg_1000km: 0, cost_factor: 1} # planning
  compression: *compression # planning
  hydrogenation: *hydrogenation # planning
  liquefaction: # Table 4.5; losses from HIM
    reference_investment_eur: 105000000
    reference_t_per_day: 50
    scale_exponent: 0.66
    lifetime_years: 20
    om_share: 0.04
    kwh_per_kg: 6.78
    loss: 0.0165
  evaporation:
    reference_investment_eur: 3000
    reference_t_per_day: 1
    scale_exponent: 1
    lifetime_years: 10
    om_share: 0.03
    kwh_per_kg: 0.6
    loss: 0
  storage: # HIM
    enabled: false
    gas: {investment_eur_per_kg: 500, boil_off_per_day: 0, lifetime_years: 20, om_share: 0.02}
    liquid: {investment_eur_per_kg: 25, boil_off_per_day: 0.0003, lifetime_years: 20, om_share: 0.02}
    lohc: *lohc-tank # planning
  generators: {} # planning, for works; see `use: own-wind` and `use: own-solar`
  battery: # planning, for works; technology-data for 2030, `battery inverter` and `battery storage`
    enabled: false
    investment_eur_per_kw: 214
    investment_eur_per_kwh: 190
    round_trip_efficiency: 0.92 # 0.96 each way
    lifetime_years: 20 # assumption: one life for the inverter's 10 years and the cells' 25
    om_share: 0.005 # assumption
  reserves: {up: null, down: null} # planning, for works; like up: {prices: up.csv, max_share: 0.5}
  renewable: # planning; articles of Delegated Regulation (EU) 2023/1184
    matching: none
    exempt_zones: [] # Article 4(1)
    cheap_eur_per_mwh: 20 # Article 6: the larger of 20 and 0.36 times the carbon price
    contracts: {}
    gain: own_use # a PPA below the market price earns on the electrolyser's own use
    margin: 0.1 # our assumption: what a calm year lacks
    exemption_share: 0.9 # Article 4(1)
    sources: [wind, solar, hydro, biomass, heat]
  emissions: # planning; after Delegated Regulation (EU) 2023/1185
    grid_g_per_mj: null # each country's bundled factor; Sweden's is 4.1
    zones_g_per_mj: {}
    heat_g_per_mj: 73 # our assumption: a boiler on natural gas
    truck_fuel_kg_per_kg: 3.38 # our assumption: hydrogen that just meets the limit
    ferry_kg_per_km: 1.5 # our assumption
    limit_g_per_mj: 28.2 # 70% below the fossil comparator

feedback:
  rounds: 1 # as in the thesis: plan once, then see what that does to prices
  flexible: null

alternatives: null # for example {slack: 0.01, count: 5}

evaluate:
  prices: []
  demand_scale: 1

business: # needs real costs; a price turns it on
  price_eur_per_kg: null
  works_price_eur_per_kg: null
  tariff_eur_per_kg: null
  years: 20 # our assumption
  ramp_up: []
  construction_years: 1 # over which the investment is paid; at 1, all of it falls in year 0
  residual_value: true # false counts nothing for the assets that are left in the last year
  stack_replacement: false # true pays for stacks when their hours run out, and not as they wear
  inflation: 0 # a year; the premium, depreciation and debt stay nominal, and so lose value
  grants: {} # shares of the investment by kind, like {stations: 0.4} or {all: 0.3}
  grants_every_step: false # true covers what every step of a pathway builds, not only the first
  premium_eur_per_kg: 0
  premium_years: null # also those of the required premium; the Hydrogen Bank pays for 10
  tax_rate: 0
  debt: null # like {share: 0.6, rate: 0.06, term_years: 10}; the rate is nominal
  diesel: # the price is our assumption; the use is that of Daimler's trials of 2025, second-hand
    {eur_per_litre: 1.3, litres_per_100km: 26, kg_per_100km: 6.7}

# uncertainty: {draws: 200} # needs real costs; the section turns it on. See docs/uncertainty.md.
