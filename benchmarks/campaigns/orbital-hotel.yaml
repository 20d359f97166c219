name: orbital-hotel
description: Capsules that wear out take paying guests and their stores to a hotel. Every figure is a round assumption.
calendar: {start: 2031-01-01, setup_days: 1100, step_days: 30}
economics: {currency: M$, discount_rate: 10 %, budgets: [{amount: 620, every_years: 1}]}
commodities:
  - {name: guest, integer: true, unit_mass_kg: 110, crew: true}
  - {name: stores}
  - {name: propellant}
propulsion:
  - {name: thrusters, isp_s: 300, mixture: {propellant: 1}}
vehicles:
  - {name: capsule, propulsion: [thrusters], fixed: {dry_mass_kg: 9 t, propellant_kg: 1.4 t}, refuels_at: [Earth], life: {flights: 3, routes: [entry]}}
  - {name: freighter, propulsion: [thrusters], fixed: {dry_mass_kg: 3 t, propellant_kg: 600}, refuels_at: [Earth], never_on: [entry]}
launchers:
  - {name: reusable, capacity_kg: {launch: 13 t}, cost: 48, max_launches: 1, per_days: 60}
capacities:
  - {name: seats, used_by: {guest: 1}, provided_by: {capsule: 4}, also_at: [Hotel]}
  - {name: lockers, used_by: {stores: 1}, provided_by: {capsule: 500, freighter: 4200}}
  - {name: shelves, used_by: {stores: 1}, at_node: 5 t, only_at: [Hotel]}
  - {name: fairing, used_by: {capsule: 1, freighter: 1}, provided_by: {reusable: 1}, only_at: [launch]}
nodes: [{name: Earth}, {name: LEO, storage: none}, {name: Hotel}]
clusters: [{name: near, nodes: [Earth, LEO, Hotel]}]
routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - {name: dock, origin: LEO, destination: Hotel, delta_v_km_s: 0.15}
  - {name: entry, origin: Hotel, destination: Earth, delta_v_km_s: 0.12}
supplies:
  - {node: Earth, item: stores, unlimited: true}
  - {node: Earth, item: propellant, unlimited: true}
  - {node: Earth, item: capsule, amount: 1, every_days: 360, cost: 150}
  - {node: Earth, item: freighter, amount: 1, every_days: 180, cost: 45}
demands:
  - {node: Hotel, item: stores, amount: 380, day: 60, every_days: 60}
missions:
  - name: party
    day: 60
    by_day: 150
    every_days: 150
    skip_cost: 0
    income: [{amount: 150}]
    supplies: [{node: Earth, item: guest, amount: 4}]
    demands:
      - {node: Hotel, item: guest, amount: 4, stay_days: 30}
      - {node: Hotel, item: stores, amount: 700}
      - {node: Earth, item: guest, amount: 4, day: 30}
