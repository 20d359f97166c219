name: mars-dra5
description: NASA's Design Reference Architecture 5.0, nuclear thermal option. Two landers go to Mars orbit first, then the crew.

# From the abstract of a paper on the study's nuclear vehicles: two cargo landers go about 26 months
# before the crew, and the Isp is 900 to 910 s. The 874 s here allows an assumed 3% for cooldown. The
# masses, delta-v values, days, margins and launcher are assumptions. See docs/campaigns.md.

calendar: {setup_days: 1820}
margins: {delta_v_fraction: 1 %, reserve_fraction: 2 %}

commodities:
  - {name: crew, integer: true, unit_mass_kg: 100}
  - {name: lander, integer: true, unit_mass_kg: 103 t}
  - {name: habitat, integer: true, unit_mass_kg: 47 t}
  - {name: contingency, integer: true, unit_mass_kg: 12.6 t}  # food for an abort, left at Mars
  - {name: food, never_on: [cargo-out]}
  - {name: hydrogen}

propulsion:
  - {name: nuclear, isp_s: 874, mixture: {hydrogen: 1}}

vehicles:
  - {name: cargo-core, propulsion: [nuclear], fixed: {dry_mass_kg: 37.2 t, propellant_kg: 59.4 t}, only_on: [launch, cargo-out]}
  - {name: cargo-tank, propulsion: [nuclear], tank_only: true, fixed: {dry_mass_kg: 12.5 t, propellant_kg: 34.1 t}, only_on: [launch, cargo-out]}
  - {name: crew-core, propulsion: [nuclear], fixed: {dry_mass_kg: 46.5 t, propellant_kg: 59.7 t}, never_on: [cargo-out]}
  - {name: inline-tank, propulsion: [nuclear], tank_only: true, fixed: {dry_mass_kg: 21.5 t, propellant_kg: 69.9 t}, never_on: [cargo-out]}
  - {name: drop-tank, propulsion: [nuclear], tank_only: true, fixed: {dry_mass_kg: 22.9 t, propellant_kg: 73.1 t}, only_on: [launch, crew-out]}

launchers:
  - {name: ares-v, capacity_kg: {launch: 110 t}, max_launches: 1, per_days: 30}

capacities:
  - {name: berths, used_by: {crew: 1}, provided_by: {habitat: 6}}

nodes:
  - {name: Earth}
  - {name: LEO, storage: vehicles}
  - {name: Cruise, storage: none}  # where the drop tank goes
  - {name: Mars orbit, storage: vehicles}
  - {name: Home}

clusters:
  - {name: near-earth, nodes: [Earth, LEO], sweeps: 1}

routes:
  - name: launch
    origin: Earth
    destination: LEO
    launch: true
    windows: [{day: 0}, {day: 30}, {day: 60}, {day: 90}, {day: 120}, {day: 780}, {day: 810}, {day: 840}, {day: 870}, {day: 900}]
  - {name: cargo-out, origin: LEO, destination: Mars orbit, delta_v_km_s: 3.662, flight_days: 350, windows: [{day: 120}]}
  - {name: crew-out, origin: LEO, destination: Cruise, delta_v_km_s: 3.992, flight_days: 1, windows: [{day: 900}]}
  - {name: capture, origin: Cruise, destination: Mars orbit, delta_v_km_s: 1.771, flight_days: 173, windows: [{day: 901}]}
  - {name: homebound, origin: Mars orbit, destination: Home, delta_v_km_s: 1.562, flight_days: 201, windows: [{day: 1613}]}

processes:
  - {name: life-support, driver: crew, rate: 2.45, inputs: {food: 1}}

supplies:
  - {node: Earth, item: lander, amount: 2}
  - {node: Earth, item: cargo-core, amount: 2}
  - {node: Earth, item: cargo-tank, amount: 2}
  - {node: Earth, item: crew, amount: 6, day: 900}
  - {node: Earth, item: habitat, amount: 1, day: 780}
  - {node: Earth, item: contingency, amount: 1, day: 780}
  - {node: Earth, item: crew-core, amount: 1, day: 780}
  - {node: Earth, item: inline-tank, amount: 1, day: 780}
  - {node: Earth, item: drop-tank, amount: 1, day: 780}
  - {node: Earth, item: food, unlimited: true}
  - {node: Earth, item: hydrogen, unlimited: true}

demands:
  - {node: Mars orbit, item: lander, amount: 2, day: 470}
  - {node: Mars orbit, item: contingency, amount: 1, day: 1613}
  - {node: Home, item: crew, amount: 6, day: 1814}
