# The wind study (docs/wind.md). Sections, tables and figures are those of Barnett Lawton (2013).
wind:
  solver:
    name: highs
    gap: 0.0001
    time_limit_s: 60

  search: # our choices
    seed: 2013
    simulated_hours: 200000
    service_levels: 5
    enumerate_up_to: 15 # as in Table 2.3

  model: # chapter 4, with kWh turned into MWh
    objective: section_4_2 # inferred: equation (2.7) does not give Table 4.1
    policy: market_selection
    service_level: null
    shared_wind: false
    hydrogen_price_eur_per_kg: 3.5
    equipment_subsidy: 0
    market_share: 1
    efficiency_kg_per_mwh: 18.71
    generation_cost_eur_per_mwh: 10
    processing_cost_eur_per_kg: 0.079
    transport_eur_per_kg_km: 0.00743 # printed without "per km"
    fixed_cost_eur_per_h: 80
    capacity_cost_eur_per_h: 0.5
    capacity_exponent: 1.1

  regulator: # section 4.2
    retail_price_eur_per_kg: 3.5
    retail_cost_eur_per_kg: 0.25
    co2_kg_per_kg: 8.75 # per gallon of petrol, which a kg of hydrogen replaces

  cases:
    spain:
      note: >-
        The 50 cities of the thesis, with GeoNames populations and positions standing in for its
        unpublished ones. Wind and power price are its assumed distributions, not measurements.
      cities: "{bundled}/wind/cities.csv"
      outline: "{bundled}/wind/outline.geojson"
      total_demand_kg_per_h: 204180 # chapter 4: 10,209 kg/h at a share of 5%
      km_per_degree: 111.2 # inferred: the thesis says only "Euclidean"
      wind_mw: {kind: uniform, low: 0, high: 10083.334} # inferred: printed as 1,008,334 kWh
      price_eur_per_mwh: {kind: normal, mean: 39, sd: 15.6} # chapter 4
      model: {market_share: 0.05}
      scenarios: # Table 4.1
        1: {hydrogen_price_eur_per_kg: 3.25}
        2: {hydrogen_price_eur_per_kg: 3.5}
        3: {hydrogen_price_eur_per_kg: 4.0}
        4: {hydrogen_price_eur_per_kg: 3.25, market_share: 0.2}
        5: {hydrogen_price_eur_per_kg: 3.5, market_share: 0.2}
        6: {hydrogen_price_eur_per_kg: 4.0, market_share: 0.2}
        7: {hydrogen_price_eur_per_kg: 3.25, efficiency_kg_per_mwh: 22.52}
        8: {hydrogen_price_eur_per_kg: 3.5, efficiency_kg_per_mwh: 22.52}
        9: {hydrogen_price_eur_per_kg: 4.0, efficiency_kg_per_mwh: 22.52}
        10: {hydrogen_price_eur_per_kg: 3.25, efficiency_kg_per_mwh: 22.52, market_share: 0.2}
        11: {hydrogen_price_eur_per_kg: 3.5, efficiency_kg_per_mwh: 22.52, market_share: 0.2}
        12: {hydrogen_price_eur_per_kg: 4.0, efficiency_kg_per_mwh: 22.52, market_share: 0.2}
      mapped_scenario: 7 # Figure 4-1
      subsidies: # Figure 4-2 and Table 4.2; the grid is inferred from the table's costs
        prices_eur_per_kg: [3.0, 3.05, 3.1, 3.15, 3.2, 3.25, 3.3, 3.35, 3.4, 3.45, 3.5, 3.55, 3.6,
          3.65, 3.7, 3.75, 3.8, 3.85, 3.9, 3.95, 4.0]
        equipment_subsidies: [0, 0.1, 0.2, 0.3, 0.38, 0.39, 0.4]
      policies: # section 4.3 and Figure 4-3
        prices_eur_per_kg: [2.95, 3.0, 3.05, 3.1, 3.15, 3.2, 3.25, 3.3, 3.35, 3.4, 3.45, 3.5, 3.55]
        equipment_subsidy: 0.2

    sweden:
      note: >-
        Plant and transport costs are those of the Spanish case, from 2013, and stand in for Swedish
        ones.
      cities: null
      outline: "{bundled}/sweden/zones.geojson"
      wind_mw: {kind: market} # the whole fleet, as the Spanish case takes the nation's
      price_eur_per_mwh: {kind: market}
      model: {objective: equation_2_7, hydrogen_price_eur_per_kg: 2.5} # our choices
      scenarios: # our choices: from no market to nearly all of it
        price-1.75: {hydrogen_price_eur_per_kg: 1.75}
        price-2.50: {hydrogen_price_eur_per_kg: 2.5}
        price-3.00: {hydrogen_price_eur_per_kg: 3.0}
        price-3.50: {hydrogen_price_eur_per_kg: 3.5}
      mapped_scenario: price-2.50

  heuristics: # section 2.6
    total_demand_kg_per_h: 1000 # our assumption, as it is unpublished: about the mean wind's yield
    wind_mw: {kind: uniform, low: 0, high: 100}
    price_eur_per_mwh: {kind: normal, mean: 50, sd: 100}
    model:
      objective: equation_2_7
      generation_cost_eur_per_mwh: 38
      fixed_cost_eur_per_h: 5
      capacity_cost_eur_per_h: 0.01
      capacity_exponent: 1.5
    trials: # Tables 2.3 and 2.4
      6-cities: {cities: 6, networks: 10, side_km: 100, hydrogen_price_eur_per_kg: 3.5}
      10-cities: {cities: 10, networks: 10, side_km: 100, hydrogen_price_eur_per_kg: 3.5}
      15-cities: {cities: 15, networks: 5, side_km: 100, hydrogen_price_eur_per_kg: 3.5}
      50-cities: {cities: 50, networks: 5, side_km: 100, hydrogen_price_eur_per_kg: 3.5}
      50-cities-wide: {cities: 50, networks: 5, side_km: 800, hydrogen_price_eur_per_kg: 4.0}
