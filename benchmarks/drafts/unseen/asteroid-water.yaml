# A company may mine water on a near-Earth asteroid, or launch it from Earth, to fill contracts in
# high Earth orbits that it is free to turn down. A model wrote this first draft from the manual
# alone. Its figures are assumptions, and nothing in it is tuned for the solver.
name: asteroid-water
calendar: {start: 2035-01-01, setup_days: 12 years, step_days: 30}
economics: {currency: M$, discount_rate: 8 %}
margins: {delta_v_fraction: 5 %}

nodes:
  - {name: Earth}
  - {name: LEO, storage: vehicles}
  - {name: GEO, storage: none}
  - {name: DRO}
  - {name: Asteroid}
clusters:
  - {name: cislunar, nodes: [Earth, LEO, GEO, DRO]}
routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - {name: leo-to-geo, origin: LEO, destination: GEO, delta_v_km_s: 4.3, flight_days: 1, propulsion: [methalox]}
  - {name: leo-to-dro, origin: LEO, destination: DRO, delta_v_km_s: 3.5, flight_days: 10, propulsion: [methalox]}
  - {name: dro-to-geo, origin: DRO, destination: GEO, delta_v_km_s: 1.4, flight_days: 8, propulsion: [steam]}
  - {name: geo-to-dro, origin: GEO, destination: DRO, delta_v_km_s: 1.4, flight_days: 8, propulsion: [steam]}
  - name: outbound
    origin: DRO
    destination: Asteroid
    delta_v_km_s: 1.5
    flight_days: 240
    propulsion: [steam]
    windows: [{day: 180, every_days: 540, open_days: 90}]
  - name: inbound
    origin: Asteroid
    destination: DRO
    delta_v_km_s: 0.7
    flight_days: 300
    propulsion: [steam]
    windows: [{day: 810, every_days: 540, open_days: 90}]

commodities:
  - {name: water}
  - {name: methalox, loss_per_day: 0.1 %}
  - {name: miner, integer: true, unit_mass_kg: 2.5 t, only_on: [launch, leo-to-dro, outbound]}
  - {name: spares, only_on: [launch, leo-to-dro, outbound]}
propulsion:
  - {name: methalox, isp_s: 365, mixture: {methalox: 1}}
  - {name: steam, isp_s: 290, mixture: {water: 1}}
vehicles:
  - {name: kick-stage, propulsion: [methalox], fixed: {dry_mass_kg: 3 t, propellant_kg: 36 t}, only_on: [launch, leo-to-geo, leo-to-dro]}
  - {name: hauler, propulsion: [steam], fixed: {dry_mass_kg: 4.5 t, propellant_kg: 70 t}, development_cost: 160}
  - {name: shuttle, propulsion: [steam], fixed: {dry_mass_kg: 1.4 t, propellant_kg: 18 t}, never_on: [outbound, inbound], development_cost: 40}
processes:
  - {name: mining, driver: miner, nodes: [Asteroid], rate: 45 t/yr, outputs: {water: 1}, inputs: {spares: 0.004}, can_idle: true}
launchers:
  - {name: medium, capacity_kg: {launch: 17.5 t}, max_launches: 1, per_days: 30, cost: 68}
  - {name: heavy, capacity_kg: {launch: 55 t}, max_launches: 3/yr, cost: 135}
  - {name: super-heavy, capacity_kg: {launch: 100 t}, max_launches: 2/yr, first_day: 2039-01-01, cost: 180}

supplies:
  - {node: Earth, item: water, unlimited: true}
  - {node: Earth, item: methalox, unlimited: true, cost: 0.002 M$/t}
  - {node: Earth, item: spares, unlimited: true, cost: 8 M$/t}
  - {node: Earth, item: miner, amount: 2, day: 180, every_days: 540, cost: 85}
  - {node: Earth, item: kick-stage, amount: 3, every_days: 180, cost: 18}
  - {node: Earth, item: hauler, amount: 1, day: 180, every_days: 540, cost: 70}
  - {node: Earth, item: shuttle, amount: 1, every_days: 720, cost: 30}

missions:
  - name: demonstration
    day: 360
    by_day: 2039-12-31
    delay_cost: 15 M$/yr
    income: [{amount: 80}]
    demands: [{node: DRO, item: water, amount: 5 t}]
  - name: station-water
    day: 1080
    by_day: 1410
    every_days: 360
    times: 8
    skip_cost: 0
    after: [{mission: demonstration, min_days: 90}]
    income: [{amount: 95}]
    demands: [{node: DRO, item: water, amount: 12 t}]
  - name: satellite-fleet
    day: 1440
    by_day: 1980
    every_days: 720
    times: 4
    skip_cost: 0
    after: [{mission: demonstration, min_days: 180}]
    income: [{amount: 120}]
    demands: [{node: GEO, item: water, amount: 9 t}]
  - name: habitat-shielding
    day: 1800
    by_day: 2044-01-01
    skip_cost: 0
    after: [{mission: demonstration, min_days: 1 year}]
    income: [{amount: 420}]
    demands: [{node: DRO, item: water, amount: 70 t}]
  - name: mars-ship
    day: 2520
    by_day: 2046-03-01
    skip_cost: 0
    after: [{mission: demonstration, min_days: 2 years}]
    income: [{amount: 300}, {day: 180, amount: 300}]
    demands:
      - {node: DRO, item: water, amount: 60 t}
      - {node: DRO, item: water, amount: 60 t, day: 180}
