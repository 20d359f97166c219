name: asteroid-water
description: Water is mined on an asteroid, and sold at a halo orbit beside what is launched. Every figure is a round assumption.
calendar: {setup_days: 5000}
economics: {currency: M$, discount_rate: 7 %}
commodities:
  - {name: water, loss_per_day: 0.005 %}
  - {name: miner, integer: true, unit_mass_kg: 2.5 t}
propulsion:
  - {name: steam, isp_s: 420, mixture: {water: 1}}
vehicles:
  - {name: hauler, propulsion: [steam], fixed: {dry_mass_kg: 3.2 t, propellant_kg: 60 t}, development_cost: 240}
  - {name: scout, propulsion: [steam], fixed: {dry_mass_kg: 1.1 t, propellant_kg: 14 t}}
launchers:
  - {name: heavy, capacity_kg: {launch: 16 t}, cost: 130, max_launches: 3, per_days: 250, tanker: true}
nodes: [{name: Earth}, {name: Halo}, {name: Asteroid}]
clusters: [{name: near, nodes: [Earth, Halo], sweeps: 1}]
routes:
  - {name: launch, origin: Earth, destination: Halo, launch: true, windows: [{day: 0, every_days: 250}]}
  - {name: out, origin: Halo, destination: Asteroid, delta_v_km_s: 2.6, flight_days: 240, windows: [{day: 0, every_days: 500}]}
  - {name: back, origin: Asteroid, destination: Halo, delta_v_km_s: 1.7, flight_days: 200, windows: [{day: 300, every_days: 500}]}
processes:
  - {name: mining, driver: miner, nodes: [Asteroid], rate: 45, outputs: {water: 1}}
supplies:
  - {node: Earth, item: water, unlimited: true}
  - {node: Earth, item: miner, amount: 1, every_days: 500, cost: 110}
  - {node: Earth, item: hauler, amount: 1, every_days: 500, cost: 85}
  - {node: Earth, item: scout, amount: 2, every_days: 500, cost: 38}
demands:
  - {node: Halo, item: water, amount: 19 t, day: 750, every_days: 250, shortfall_cost: 9.5 M$/t}
