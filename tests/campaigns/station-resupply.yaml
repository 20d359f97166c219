name: station-resupply
description: Five years of supplies for a space station, with a reserve on board and science brought home.

# The demands add up to 87,900 kg in five years, which is the cargo of NASA's CRS-2 contracts as SpaceNews
# reported it. All else is an assumption. Each price includes the launch. See docs/campaigns.md.

calendar: {setup_days: 30, period_days: 360, cycles: 5, step_days: 30}
economics: {currency: M$}

commodities:
  - {name: pressurised}
  - {name: external}
  - {name: science}
  - {name: propellant}

propulsion:
  - {name: thrusters, isp_s: 300, mixture: {propellant: 1}}

vehicles:
  - {name: dragon, propulsion: [thrusters], fixed: {dry_mass_kg: 9000, propellant_kg: 1300}}
  - {name: cygnus, propulsion: [thrusters], fixed: {dry_mass_kg: 3400, propellant_kg: 800}, never_on: [entry]}

launchers:
  - {name: falcon-9, capacity_kg: {launch: 17.4 t}, max_launches: 1, per_days: 30}

capacities:
  - {name: cabin-mass, used_by: {pressurised: 1, science: 1}, provided_by: {dragon: 2507, cygnus: 3500}}
  - {name: cabin-volume, used_by: {pressurised: 0.004, science: 0.004}, provided_by: {dragon: 9.3, cygnus: 27}}
  - {name: trunk, used_by: {external: 1}, provided_by: {dragon: 800}}
  - {name: ports, used_by: {dragon: 1, cygnus: 1}, at_node: 2, only_at: [Station]}
  - {name: shelves, used_by: {pressurised: 1}, at_node: 8 t, only_at: [Station]}

nodes:
  - {name: Ocean}
  - {name: Earth}
  - {name: LEO, storage: none}
  - {name: Station}

clusters:
  - {name: near-earth, nodes: [Ocean, Earth, LEO, Station]}

routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - {name: rendezvous, origin: LEO, destination: Station, delta_v_km_s: 0.15}
  - {name: entry, origin: Station, destination: Ocean, delta_v_km_s: 0.1}

supplies:
  - {node: Earth, item: pressurised, unlimited: true}
  - {node: Earth, item: external, unlimited: true}
  - {node: Earth, item: propellant, unlimited: true}
  - {node: Earth, item: dragon, amount: 6, day: 30, every_days: 360, cost: 228}
  - {node: Earth, item: cygnus, amount: 6, day: 30, every_days: 360, cost: 223}
  - {node: Station, item: pressurised, amount: 3 t}
  - {node: Station, item: science, amount: 250, day: 30, every_days: 30}

demands:
  - {node: Station, item: pressurised, amount: 1265, day: 30, every_days: 30}
  - {node: Station, item: pressurised, amount: 2500, day: 30, every_days: 30, stay_days: 30}  # the reserve
  - {node: Station, item: external, amount: 200, day: 30, every_days: 30}
  - {node: Ocean, item: science, amount: 1000, day: 120, every_days: 120}
