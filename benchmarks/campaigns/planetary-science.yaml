name: planetary-science
description: A decade of probes to Venus, Mars and Jupiter, within a flat budget. Every figure is a round assumption.
calendar: {start: 2030-01-01, setup_days: 5200}
economics: {currency: M$, budgets: [700 M$/yr], carry_over: true}
margins: {reserve_fraction: 3 %}
commodities:
  - {name: orbiter, integer: true, unit_mass_kg: 1300}
  - {name: lander, integer: true, unit_mass_kg: 2100}
  - {name: relay, integer: true, unit_mass_kg: 350}
  - {name: cryogen}
  - {name: storable}
propulsion:
  - {name: upper, isp_s: 450, mixture: {cryogen: 1}}
  - {name: cruise, isp_s: 320, mixture: {storable: 1}}
vehicles:
  - {name: centaur, propulsion: [upper], fixed: {dry_mass_kg: 2.3 t, propellant_kg: 21 t}, only_on: [launch, escape]}
  - {name: bus, propulsion: [cruise], fixed: {dry_mass_kg: 420, propellant_kg: 3.3 t}, refuels_at: [Earth]}
  - {name: big-bus, propulsion: [cruise], fixed: {dry_mass_kg: 800, propellant_kg: 8 t}, refuels_at: [Earth], development_cost: 140}
launchers:
  - {name: medium, capacity_kg: {launch: 17 t}, cost: 95, max_launches: 2, per_days: 180}
  - {name: heavy, capacity_kg: {launch: 38 t}, cost: 170, max_launches: 1, per_days: 180}
nodes: [{name: Earth}, {name: LEO, storage: none}, {name: Escape, storage: none}, {name: Venus}, {name: Mars}, {name: Jupiter}]
clusters: [{name: near, nodes: [Earth, LEO, Escape], sweeps: 1}]
routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - {name: escape, origin: LEO, destination: Escape, delta_v_km_s: 3.7}
  - {name: to-venus, origin: Escape, destination: Venus, delta_v_km_s: 1.6, flight_days: 150, windows: [{day: 780, every_days: 585}]}
  - {name: to-mars, origin: Escape, destination: Mars, delta_v_km_s: 1.3, flight_days: 260, windows: [{day: 780, every_days: 780}]}
  - {name: to-jupiter, origin: Escape, destination: Jupiter, delta_v_km_s: 3.1, flight_days: 1100, windows: [{day: 780, every_days: 390}]}
supplies:
  - {node: Earth, item: cryogen, unlimited: true}
  - {node: Earth, item: storable, unlimited: true}
  - {node: Earth, item: centaur, amount: 2, every_days: 390, cost: 30}
  - {node: Earth, item: bus, amount: 2, every_days: 390, cost: 45}
  - {node: Earth, item: big-bus, amount: 1, every_days: 390, cost: 70}
  - {node: Earth, item: relay, amount: 2, every_days: 780, cost: 40}
demands:
  - {node: Mars, item: relay, amount: 1, day: 1820, every_days: 1560, shortfall_cost: 200}
missions:
  - {name: venus-orbiter, by_day: 2340, step_days: 585, skip_cost: 1100, delay_cost: 40 M$/yr, payments: [{amount: 200}, {day: 390, amount: 300}], supplies: [{node: Earth, item: orbiter, amount: 1, day: 780}], demands: [{node: Venus, item: orbiter, amount: 1, day: 930}]}
  - {name: venus-lander, by_day: 3510, step_days: 585, after: [{mission: venus-orbiter, min_days: 585}], skip_cost: 1500, delay_cost: 30 M$/yr, payments: [{amount: 400}, {day: 390, amount: 500}], supplies: [{node: Earth, item: lander, amount: 1, day: 780}], demands: [{node: Venus, item: lander, amount: 1, day: 930}]}
  - {name: mars-lander, by_day: 780, step_days: 780, every_days: 1560, skip_cost: 1400, delay_cost: 50 M$/yr, payments: [{amount: 350}, {day: 390, amount: 450}], supplies: [{node: Earth, item: lander, amount: 1, day: 780}], demands: [{node: Mars, item: lander, amount: 1, day: 1040}]}
  - {name: jupiter-orbiter, by_day: 3120, step_days: 390, delay_cost: 60 M$/yr, payments: [{amount: 600}, {day: 390, amount: 900}], supplies: [{node: Earth, item: orbiter, amount: 1, day: 780}], demands: [{node: Jupiter, item: orbiter, amount: 1, day: 1880}]}
