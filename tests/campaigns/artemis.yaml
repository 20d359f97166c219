name: artemis
description: A crewed landing each year by way of the near-rectilinear halo orbit, with a lander that is refuelled by tankers.

# From press reports: SLS sends 27 t to the Moon, and NASA's Inspector General put a launch at 2,768 M$
# with its ground systems, and Orion at 1,300 M$. All else is an assumption, the delta-v values too.
# Descent and ascent include the stop in low lunar orbit. See docs/campaigns.md.

calendar: {setup_days: 360, period_days: 360, cycles: 5}
economics: {currency: M$}
margins: {reserve_fraction: 2 %}

commodities:
  - {name: crew, integer: true, unit_mass_kg: 100}
  - {name: consumables}
  - {name: cargo}
  - {name: methalox, loss_per_day: 0.1 %}
  - {name: hypergols}

propulsion:
  - {name: raptor, isp_s: 378, mixture: {methalox: 1}}
  - {name: aj10, isp_s: 316, mixture: {hypergols: 1}}

vehicles:
  - {name: lander, propulsion: [raptor], fixed: {dry_mass_kg: 100 t, propellant_kg: 1500 t}, never_on: [homebound]}
  - {name: depot, propulsion: [raptor], fixed: {dry_mass_kg: 90 t, propellant_kg: 1800 t}, only_on: [launch, injection, insertion]}
  - {name: orion, propulsion: [aj10], fixed: {dry_mass_kg: 17.4 t, propellant_kg: 8.6 t}, only_on: [direct-launch, insertion, homebound]}

launchers:
  - {name: sls, capacity_kg: {direct-launch: 27 t}, cost: 2800, max_launches: 1, per_days: 360}
  - {name: starship, capacity_kg: {launch: 120 t}, cost: 90, max_launches: 1, per_days: 30, carries: [lander, depot, cargo, consumables]}
  - {name: tanker, capacity_kg: {launch: 100 t}, cost: 50, max_launches: 5, per_days: 30, carries: [methalox], tanker: true}

capacities:
  - {name: seats, used_by: {crew: 1}, provided_by: {orion: 4, lander: 2}, also_at: [Moon]}
  - {name: crew-transit, used_by: {crew: 1}, provided_by: {orion: 4}, only_at: [insertion]}
  - {name: stowage, used_by: {cargo: 1, consumables: 1}, provided_by: {orion: 500, lander: 20 t}}

nodes:
  - {name: Earth}
  - {name: LEO, storage: vehicles}
  - {name: TLI, storage: none}
  - {name: NRHO, storage: vehicles}
  - {name: Moon}
  - {name: Pacific}

clusters:
  - {name: near-earth, nodes: [Earth, LEO, TLI], sweeps: 1}
  - {name: lunar, nodes: [NRHO, Moon]}

routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true, windows: [{day: 0, every_days: 30}]}
  - {name: direct-launch, origin: Earth, destination: TLI, launch: true, windows: [{day: 180, every_days: 360}]}
  - {name: injection, origin: LEO, destination: TLI, delta_v_km_s: 3.12}
  - {name: insertion, origin: TLI, destination: NRHO, delta_v_km_s: 0.45, flight_days: 5, windows: [{day: 0, every_days: 90}]}
  - {name: descent, origin: NRHO, destination: Moon, delta_v_km_s: 2.82, flight_days: 12 h}
  - {name: ascent, origin: Moon, destination: NRHO, delta_v_km_s: 2.72, flight_days: 12 h}
  - {name: homebound, origin: NRHO, destination: Pacific, delta_v_km_s: 0.45, flight_days: 5, windows: [{day: 195, every_days: 360}]}

processes:
  - {name: life-support, driver: crew, rate: 5, inputs: {consumables: 1}}

supplies:
  - {node: Earth, item: cargo, unlimited: true}
  - {node: Earth, item: consumables, unlimited: true}
  - {node: Earth, item: methalox, unlimited: true}
  - {node: Earth, item: hypergols, unlimited: true}
  - {node: Earth, item: crew, amount: 4, day: 540, every_days: 360}
  - {node: Earth, item: orion, amount: 1, day: 540, every_days: 360, cost: 1300}
  - {node: Earth, item: lander, amount: 1, every_days: 360, cost: 600}
  - {node: Earth, item: depot, amount: 1, every_days: 360, cost: 200}

demands:
  - {node: Moon, item: crew, amount: 2, day: 546, every_days: 360, stay_days: 7}
  - {node: Moon, item: cargo, amount: 2 t, day: 546, every_days: 360}
  - {node: Pacific, item: crew, amount: 4, day: 560, every_days: 360}
