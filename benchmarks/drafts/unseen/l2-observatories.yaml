# Three observatories go to Sun-Earth L2, where robotic servicers refuel them and change their
# instruments, under a yearly budget. A model wrote this first draft from the manual alone. Its
# figures are assumptions, and nothing in it is tuned for the solver.
name: l2-observatories
calendar: {start: 2034-01-01, setup_days: 13 years, step_days: 30}
economics: {currency: M$, discount_rate: 3 %, budgets: [{amount: 1100, every_years: 1}], carry_over: true}
margins: {delta_v_fraction: 3 %, reserve_fraction: 2 %}

nodes:
  - {name: Earth}
  - {name: LEO, storage: vehicles}
  - {name: EML1}
  - {name: SEL2}
clusters:
  - {name: near-earth, nodes: [Earth, LEO, EML1], sweeps: 1}
routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - {name: to-depot, origin: LEO, destination: EML1, delta_v_km_s: 3.77, flight_days: 5, propulsion: [hydrolox]}
  - {name: direct, origin: LEO, destination: SEL2, delta_v_km_s: 3.3, flight_days: 30, propulsion: [hydrolox]}
  - {name: outbound, origin: EML1, destination: SEL2, delta_v_km_s: 140 m/s, flight_days: 90, propulsion: [storable]}
  - {name: inbound, origin: SEL2, destination: EML1, delta_v_km_s: 140 m/s, flight_days: 90, propulsion: [storable]}

commodities:
  - {name: cryogens, loss_per_day: 0.2 %}
  - {name: hydrazine}
  - {name: spares}
  - {name: telescope, integer: true, unit_mass_kg: 11 t, never_on: [inbound]}
  - {name: instrument, integer: true, unit_mass_kg: 850}
propulsion:
  - {name: hydrolox, isp_s: 452, mixture: {cryogens: 1}}
  - {name: storable, isp_s: 228, mixture: {hydrazine: 1}}
vehicles:
  - {name: upper-stage, propulsion: [hydrolox], fixed: {dry_mass_kg: 3.4 t, propellant_kg: 27 t}, only_on: [launch, to-depot, direct]}
  - {name: servicer, propulsion: [storable], fixed: {dry_mass_kg: 2.6 t, propellant_kg: 2.4 t}}
launchers:
  - {name: medium, capacity_kg: {launch: 17.5 t}, max_launches: 1, per_days: 60, cost: 72}
  - {name: intermediate, capacity_kg: {launch: 27 t}, max_launches: 3/yr, cost: 118}
  - {name: heavy, capacity_kg: {launch: 45 t}, max_launches: 1, per_days: 180, cost: 165}

supplies:
  - {node: Earth, item: cryogens, unlimited: true, cost: 0.005 M$/t}
  - {node: Earth, item: hydrazine, unlimited: true, cost: 0.2 M$/t}
  - {node: Earth, item: spares, unlimited: true, cost: 25 M$/t}
  - {node: Earth, item: upper-stage, amount: 2, every_days: 180, cost: 38}
  - {node: Earth, item: servicer, amount: 1, day: 360, every_days: 720, cost: 290}

missions:
  - name: infrared
    day: 360
    by_day: 2037-06-01
    delay_cost: 120 M$/yr
    payments: [{amount: 1300}]
    supplies: [{node: Earth, item: telescope, amount: 1}]
    demands: [{node: SEL2, item: telescope, amount: 1, day: 120}]
  - name: x-ray
    day: 720
    by_day: 2039-06-01
    delay_cost: 90 M$/yr
    payments: [{amount: 1100}]
    supplies: [{node: Earth, item: telescope, amount: 1}]
    demands: [{node: SEL2, item: telescope, amount: 1, day: 120}]
  - name: exoplanet
    day: 1080
    by_day: 2041-01-01
    delay_cost: 180 M$/yr
    payments: [{amount: 2100}]
    supplies: [{node: Earth, item: telescope, amount: 1}]
    demands: [{node: SEL2, item: telescope, amount: 1, day: 120}]
  - name: infrared-service
    day: 1080
    by_day: 2041-01-01
    after: [{mission: infrared, min_days: 2 years, max_days: 4 years}]
    payments: [{amount: 240}]
    supplies: [{node: Earth, item: instrument, amount: 2}]
    demands:
      - {node: SEL2, item: servicer, amount: 1, day: 120, stay_days: 60}
      - {node: SEL2, item: instrument, amount: 2, day: 120}
      - {node: SEL2, item: hydrazine, amount: 450, day: 120}
      - {node: SEL2, item: spares, amount: 300, day: 120}
  - name: x-ray-service
    day: 1440
    by_day: 2042-06-01
    after: [{mission: x-ray, min_days: 2 years, max_days: 4 years}]
    payments: [{amount: 130}]
    supplies: [{node: Earth, item: instrument, amount: 1}]
    demands:
      - {node: SEL2, item: servicer, amount: 1, day: 120, stay_days: 30}
      - {node: SEL2, item: instrument, amount: 1, day: 120}
      - {node: SEL2, item: hydrazine, amount: 600, day: 120}
      - {node: SEL2, item: spares, amount: 250, day: 120}
  - name: exoplanet-service
    day: 1800
    by_day: 2045-01-01
    after: [{mission: exoplanet, min_days: 2 years, max_days: 4 years}]
    payments: [{amount: 420}]
    supplies: [{node: Earth, item: instrument, amount: 3}]
    demands:
      - {node: SEL2, item: servicer, amount: 1, day: 120, stay_days: 90}
      - {node: SEL2, item: instrument, amount: 3, day: 120}
      - {node: SEL2, item: hydrazine, amount: 800, day: 120}
      - {node: SEL2, item: spares, amount: 500, day: 120}
  - name: refuel-older-craft
    day: 720
    by_day: 1080
    every_days: 720
    times: 6
    delay_cost: 25 M$/yr
    demands:
      - {node: SEL2, item: servicer, amount: 1, stay_days: 30}
      - {node: SEL2, item: hydrazine, amount: 700}
