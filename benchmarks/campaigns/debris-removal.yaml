name: debris-removal
description: Chasers fit deorbit kits to dead stages in three orbits, for a fee. Every figure is a round assumption.
calendar: {setup_days: 1500, step_days: 75}
economics: {currency: M$, discount_rate: 9 %, budgets: [{amount: 110, every_days: 375}], carry_over: true}
commodities:
  - {name: kit, integer: true, unit_mass_kg: 140}
  - {name: fuel}
propulsion:
  - {name: biprop, isp_s: 310, mixture: {fuel: 1}}
vehicles:
  - {name: chaser, propulsion: [biprop], fixed: {dry_mass_kg: 520, propellant_kg: 700, payload_kg: 450}, development_cost: 30, life: {flights: 5}}
launchers:
  - {name: small, capacity_kg: {launch: 1100}, cost: 14, max_launches: 1, per_days: 150, tanker: true}
  - {name: medium, capacity_kg: {launch: 3800}, cost: 41, max_launches: 1, per_days: 375, tanker: true}
nodes: [{name: Earth}, {name: Hub}, {name: Low, storage: vehicles}, {name: Middle, storage: vehicles}, {name: High, storage: vehicles}]
clusters: [{name: up, nodes: [Earth, Hub], sweeps: 1}]
routes:
  - {name: launch, origin: Earth, destination: Hub, launch: true}
  - {name: to-low, origin: Hub, destination: Low, delta_v_km_s: 0.22, flight_days: 75}
  - {name: from-low, origin: Low, destination: Hub, delta_v_km_s: 0.22, flight_days: 75}
  - {name: to-middle, origin: Low, destination: Middle, delta_v_km_s: 0.3, flight_days: 75}
  - {name: to-high, origin: Middle, destination: High, delta_v_km_s: 0.35, flight_days: 75}
  - {name: from-middle, origin: Middle, destination: Hub, delta_v_km_s: 0.45, flight_days: 150}
supplies:
  - {node: Earth, item: fuel, unlimited: true, cost: 0.1 M$/t}
  - {node: Earth, item: kit, amount: 4, every_days: 375, cost: 1.5}
  - {node: Earth, item: chaser, amount: 1, every_days: 375, cost: 22}
missions:
  - {name: low, day: 150, by_day: 300, every_days: 300, skip_cost: 0, income: [{amount: 19}], demands: [{node: Low, item: kit, amount: 1}]}
  - {name: middle, day: 300, by_day: 600, every_days: 450, skip_cost: 0, income: [{amount: 44}], demands: [{node: Middle, item: kit, amount: 2}]}
  - {name: high, day: 600, by_day: 1200, skip_cost: 10, income: [{amount: 40}], demands: [{node: High, item: kit, amount: 1}]}
