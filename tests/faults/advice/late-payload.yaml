# The one lander must leave by day 90 with the first payload, and the second is ready on day 120.
calendar: {setup_days: 360, step_days: 30}
commodities:
  - {name: first, integer: true, unit_mass_kg: 50}
  - {name: second, integer: true, unit_mass_kg: 40}
  - {name: propellant}
propulsion: [{name: engine, isp_s: 320, mixture: {propellant: 1}}]
vehicles: [{name: lander, propulsion: [engine], fixed: {dry_mass_kg: 500, propellant_kg: 1000}}]
nodes: [{name: Earth}, {name: TLI, storage: none}, {name: Moon}]
clusters: [{name: cislunar, nodes: [Earth, TLI, Moon], sweeps: 1}]
routes:
  - {name: launch, origin: Earth, destination: TLI, launch: true}
  - {name: descent, origin: TLI, destination: Moon, delta_v_km_s: 2.7}
supplies:
  - {node: Earth, item: propellant, unlimited: true}
  - {name: lander, node: Earth, item: lander, amount: 1}
  - {node: Earth, item: first, amount: 1}
  - {name: second, node: Earth, item: second, amount: 1, day: 120}
demands:
  - {name: first, node: Moon, item: first, amount: 1, day: 90}
  - {node: Moon, item: second, amount: 1, day: 300}
