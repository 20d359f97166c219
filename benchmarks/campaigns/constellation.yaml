name: constellation
description: Three planes of navigation satellites go up, directly or by a tug, and are then renewed. Every figure is a round assumption.
calendar: {setup_days: 2000, step_days: 100}
economics: {currency: M$, discount_rate: 6 %}
margins: {reserve_fraction: 2 %}
commodities:
  - {name: satellite, integer: true, unit_mass_kg: 730}
  - {name: storable}
propulsion:
  - {name: apogee, isp_s: 322, mixture: {storable: 1}}
vehicles:
  - {name: small-stage, propulsion: [apogee], fixed: {dry_mass_kg: 450, propellant_kg: 2100}, refuels_at: [Earth]}
  - {name: large-stage, propulsion: [apogee], fixed: {dry_mass_kg: 980, propellant_kg: 5600}, refuels_at: [Earth], development_cost: 55}
launchers:
  - {name: medium, capacity_kg: {launch: 4.6 t}, cost: 62, max_launches: 2, per_days: 200}
  - {name: heavy, capacity_kg: {launch: 10.8 t}, cost: 118, max_launches: 1, per_days: 300, first_day: 400}
nodes: [{name: Earth}, {name: Transfer, storage: none}, {name: A}, {name: B}, {name: C}]
clusters: [{name: up, nodes: [Earth, Transfer], sweeps: 1}]
routes:
  - {name: launch, origin: Earth, destination: Transfer, launch: true}
  - {name: to-a, origin: Transfer, destination: A, delta_v_km_s: 1.5, flight_days: 100}
  - {name: to-b, origin: Transfer, destination: B, delta_v_km_s: 1.55, flight_days: 100}
  - {name: to-c, origin: Transfer, destination: C, delta_v_km_s: 1.6, flight_days: 100}
  - {name: a-to-b, origin: A, destination: B, delta_v_km_s: 0.5, flight_days: 300}
  - {name: b-to-c, origin: B, destination: C, delta_v_km_s: 0.5, flight_days: 300}
supplies:
  - {node: Earth, item: storable, unlimited: true}
  - {node: Earth, item: satellite, amount: 3, every_days: 100, cost: 28}
  - {node: Earth, item: small-stage, amount: 2, every_days: 200, cost: 9}
  - {node: Earth, item: large-stage, amount: 1, every_days: 200, cost: 16}
demands:
  - {node: A, item: satellite, amount: 5, day: 600}
  - {node: B, item: satellite, amount: 5, day: 800}
  - {node: C, item: satellite, amount: 5, day: 1000}
  - {node: A, item: satellite, amount: 1, day: 1100, every_days: 300, shortfall_cost: 75}
  - {node: B, item: satellite, amount: 1, day: 1200, every_days: 300, shortfall_cost: 75}
  - {node: C, item: satellite, amount: 2, day: 1400, every_days: 400, shortfall_cost: 70}
