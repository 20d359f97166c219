# Two crews of four go to Mars and back, each after its surface cargo has landed, for the least
# launched mass. A model wrote this first draft from the manual alone. The windows are rounded from
# `spacelane transfers`, the other figures are assumptions, and nothing is tuned for the solver.
name: mars-expeditions
calendar: {start: 2032-01-01, setup_days: 3900, step_days: 30}
margins: {delta_v_fraction: 2 %}

nodes:
  - {name: Earth}
  - {name: LEO}
  - {name: Mars-orbit}
  - {name: Mars}
  - {name: Pacific}
clusters:
  - {name: earth, nodes: [Earth, LEO], sweeps: 1}
  - {name: mars, nodes: [Mars-orbit, Mars]}
routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - name: to-mars
    origin: LEO
    destination: Mars-orbit
    windows:
      - {day: 450, open_days: 30, delta_v_km_s: 4.95, flight_days: 210}
      - {day: 1260, open_days: 30, delta_v_km_s: 4.65, flight_days: 210}
      - {day: 2040, open_days: 30, delta_v_km_s: 4.95, flight_days: 360}
      - {day: 2790, open_days: 30, delta_v_km_s: 4.65, flight_days: 330}
  - {name: descent, origin: Mars-orbit, destination: Mars, delta_v_km_s: 0.7, propulsion: [methalox], entry: {shield: heat-shield, mass_fraction: 18 %}}
  - {name: ascent, origin: Mars, destination: Mars-orbit, delta_v_km_s: 5.3, propulsion: [methalox]}
  - name: to-earth
    origin: Mars-orbit
    destination: Pacific
    windows:
      - {day: 2010, open_days: 30, delta_v_km_s: 1.45, flight_days: 270}
      - {day: 2760, open_days: 30, delta_v_km_s: 1.2, flight_days: 300}
      - {day: 3480, open_days: 30, delta_v_km_s: 1.0, flight_days: 300}

commodities:
  - {name: crew, integer: true, unit_mass_kg: 120, crew: true}
  - {name: transit-habitat, integer: true, unit_mass_kg: 32 t, never_on: [descent, ascent]}
  - {name: surface-habitat, integer: true, unit_mass_kg: 19 t, never_on: [ascent, to-earth]}
  - {name: oxygen-plant, integer: true, unit_mass_kg: 6.5 t, never_on: [ascent, to-earth]}
  - {name: equipment}
  - {name: food}
  - {name: samples}
  - {name: heat-shield}
  - {name: hydrogen, loss_per_day: 0.03 %}
  - {name: methane, loss_per_day: 0.005 %}
  - {name: oxygen, loss_per_day: 0.005 %}
propulsion:
  - {name: nuclear, isp_s: 900, mixture: {hydrogen: 1}}
  - {name: methalox, isp_s: 360, mixture: {oxygen: 3.5, methane: 1}}
vehicles:
  - {name: nuclear-stage, propulsion: [nuclear], fixed: {dry_mass_kg: 31 t, propellant_kg: 62 t}, never_on: [descent, ascent]}
  - {name: drop-tank, propulsion: [nuclear], tank_only: true, fixed: {dry_mass_kg: 11 t, propellant_kg: 50 t}, never_on: [descent, ascent]}
  - {name: descent-stage, propulsion: [methalox], fixed: {dry_mass_kg: 7 t, propellant_kg: 18 t}, only_on: [launch, to-mars, descent]}
  - {name: ascent-vehicle, propulsion: [methalox], fixed: {dry_mass_kg: 8 t, propellant_kg: 38 t}, never_on: [to-earth]}
capacities:
  - {name: berths, used_by: {crew: 1}, provided_by: {transit-habitat: 4}, only_at: [to-mars, to-earth, Mars-orbit]}
  - {name: seats, used_by: {crew: 1}, provided_by: {ascent-vehicle: 4, descent-stage: 4}, only_at: [descent, ascent]}
processes:
  - {name: life-support, driver: crew, nodes: [LEO, Mars-orbit, Mars], rate: 2.4 kg/person/day, inputs: {food: 1}}
  - {name: oxygen-from-air, driver: oxygen-plant, nodes: [Mars], rate: 19 t/yr, outputs: {oxygen: 1}, can_idle: true}
launchers:
  - {name: super-heavy, capacity_kg: {launch: 120 t}, max_launches: 1, per_days: 120, carries: [transit-habitat, surface-habitat, oxygen-plant, equipment, food, heat-shield, hydrogen, methane, oxygen, nuclear-stage, drop-tank, descent-stage, ascent-vehicle]}
  - {name: tanker, capacity_kg: {launch: 45 t}, max_launches: 1, per_days: 60, tanker: true, carries: [hydrogen, methane, oxygen]}
  - {name: crew-taxi, capacity_kg: {launch: 4 t}, max_launches: 1, per_days: 180, carries: [crew, food]}

supplies:
  - {node: Earth, item: equipment, unlimited: true}
  - {node: Earth, item: food, unlimited: true}
  - {node: Earth, item: heat-shield, unlimited: true}
  - {node: Earth, item: hydrogen, unlimited: true}
  - {node: Earth, item: methane, unlimited: true}
  - {node: Earth, item: oxygen, unlimited: true}
  - {node: Earth, item: nuclear-stage, amount: 2, every_days: 780}
  - {node: Earth, item: drop-tank, amount: 4, every_days: 780}
  - {node: Earth, item: descent-stage, amount: 3, every_days: 780}
  - {node: Earth, item: ascent-vehicle, amount: 1, every_days: 780}
  - {node: Earth, item: transit-habitat, amount: 1, day: 780, every_days: 780}
  - {node: Earth, item: surface-habitat, amount: 1, every_days: 780}
  - {node: Earth, item: oxygen-plant, amount: 1, every_days: 780}

missions:
  - name: first-cargo
    day: 660
    by_day: 2036-06-01
    demands:
      - {node: Mars, item: surface-habitat, amount: 1}
      - {node: Mars, item: equipment, amount: 12 t}
  - name: second-cargo
    day: 1470
    by_day: 2039-06-01
    after: [{mission: first-cargo, min_days: 1 year}]
    demands:
      - {node: Mars, item: surface-habitat, amount: 1}
      - {node: Mars, item: equipment, amount: 18 t}
  # The windows differ in flight time, so each crew has its own mission. The food for each cruise is
  # demanded where that cruise ends.
  - name: first-crew
    day: 1200
    by_day: 1290
    after: [{mission: first-cargo, min_days: 90}]
    supplies:
      - {node: Earth, item: crew, amount: 4}
      - {node: Mars, item: samples, amount: 250, day: 690}
    demands:
      - {node: Mars, item: ascent-vehicle, amount: 1, stay_days: 30}
      - {node: Mars-orbit, item: food, amount: 2 t, day: 300}
      - {node: Mars, item: crew, amount: 4, day: 300, stay_days: 420}
      - {node: Pacific, item: crew, amount: 4, day: 1080}
      - {node: Pacific, item: food, amount: 2.6 t, day: 1080}
      - {node: Pacific, item: samples, amount: 250, day: 1080}
  - name: second-crew
    day: 2730
    by_day: 2820
    after: [{mission: second-cargo, min_days: 90}, {mission: first-crew, min_days: 2 years}]
    supplies:
      - {node: Earth, item: crew, amount: 4}
      - {node: Mars, item: samples, amount: 400, day: 660}
    demands:
      - {node: Mars, item: ascent-vehicle, amount: 1, stay_days: 30}
      - {node: Mars-orbit, item: food, amount: 3.2 t, day: 390}
      - {node: Mars, item: crew, amount: 4, day: 390, stay_days: 300}
      - {node: Pacific, item: crew, amount: 4, day: 1050}
      - {node: Pacific, item: food, amount: 2.9 t, day: 1050}
      - {node: Pacific, item: samples, amount: 400, day: 1050}
