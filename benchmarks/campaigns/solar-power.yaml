name: solar-power
description: Electric and chemical tugs take the modules of a power satellite to the geostationary belt. Every figure is a round assumption.
calendar: {setup_days: 2700, step_days: 150}
economics: {currency: M$, discount_rate: 8 %}
commodities:
  - {name: module, integer: true, unit_mass_kg: 9 t}
  - {name: argon}
  - {name: methalox, loss_per_day: 0.05 %}
propulsion:
  - {name: ion, isp_s: 2500, mixture: {argon: 1}, thrust_n: 14 N}
  - {name: chemical, isp_s: 370, mixture: {methalox: 1}}
vehicles:
  - {name: ion-tug, propulsion: [ion], fixed: {dry_mass_kg: 6 t, propellant_kg: 12 t}, development_cost: 300, life: {flights: 3, routes: [spiral-up]}}
  - {name: stage, propulsion: [chemical], fixed: {dry_mass_kg: 5 t, propellant_kg: 58 t}}
launchers:
  - {name: super-heavy, capacity_kg: {launch: 85 t}, cost: 95, max_launches: 2, per_days: 150, tanker: true}
nodes: [{name: Earth}, {name: LEO}, {name: GEO}]
clusters: [{name: near, nodes: [Earth, LEO], sweeps: 1}]
routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - {name: direct, origin: LEO, destination: GEO, delta_v_km_s: 4.2, flight_days: 150, propulsion: [chemical]}
  - {name: spiral-up, origin: LEO, destination: GEO, delta_v_km_s: 5.9, flight_days: 300, propulsion: [ion]}
  - {name: spiral-down, origin: GEO, destination: LEO, delta_v_km_s: 5.9, flight_days: 150, propulsion: [ion]}
supplies:
  - {node: Earth, item: argon, unlimited: true}
  - {node: Earth, item: methalox, unlimited: true}
  - {node: Earth, item: module, amount: 5, every_days: 150}
  - {node: Earth, item: ion-tug, amount: 1, day: 300, every_days: 300, cost: 120}
  - {node: Earth, item: stage, amount: 2, every_days: 150, cost: 35}
demands:
  - {node: GEO, item: module, amount: 4, day: 450, every_days: 150, shortfall_cost: 90}
