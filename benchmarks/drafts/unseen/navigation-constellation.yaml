# A navigation constellation fills three planes in medium Earth orbit, adds geosynchronous
# satellites and replaces the oldest, under a yearly budget. A model wrote this first draft from the manual
# alone. Its figures are assumptions, and nothing in it is tuned for the solver.
name: navigation-constellation
calendar: {start: 2030-01-01, setup_days: 15 years, step_days: 30}
economics: {currency: M$, discount_rate: 4 %, budgets: [{amount: 720, every_years: 1}]}
margins: {delta_v_fraction: 2 %}

nodes:
  - {name: Earth}
  - {name: LEO, storage: none}
  - {name: Plane-A}
  - {name: Plane-B}
  - {name: Plane-C}
  - {name: GSO}
clusters:
  - {name: earth-orbits, nodes: [Earth, LEO, Plane-A, Plane-B, Plane-C, GSO], sweeps: 1}
routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - {name: direct-a, origin: Earth, destination: Plane-A, launch: true}
  - {name: direct-b, origin: Earth, destination: Plane-B, launch: true}
  - {name: direct-c, origin: Earth, destination: Plane-C, launch: true}
  - {name: raise-a, origin: LEO, destination: Plane-A, delta_v_km_s: 3.65}
  - {name: raise-b, origin: LEO, destination: Plane-B, delta_v_km_s: 3.65}
  - {name: raise-c, origin: LEO, destination: Plane-C, delta_v_km_s: 3.65}
  - {name: raise-gso, origin: LEO, destination: GSO, delta_v_km_s: 3.95}

commodities:
  - {name: navsat, integer: true, unit_mass_kg: 780, never_on: [raise-gso]}
  - {name: geosat, integer: true, unit_mass_kg: 1450, only_on: [launch, raise-gso]}
  - {name: storables, never_on: [direct-a, direct-b, direct-c]}
propulsion:
  - {name: storable, isp_s: 330, mixture: {storables: 1}}
vehicles:
  - {name: small-stage, propulsion: [storable], fixed: {dry_mass_kg: 950, propellant_kg: 6.6 t}, never_on: [direct-a, direct-b, direct-c]}
  - {name: large-stage, propulsion: [storable], fixed: {dry_mass_kg: 1.6 t, propellant_kg: 14 t}, never_on: [direct-a, direct-b, direct-c], development_cost: 60}
launchers:
  - {name: light, capacity_kg: {launch: 10.3 t, direct-a: 1.7 t, direct-b: 1.7 t, direct-c: 1.7 t}, max_launches: 1, per_days: 90, cost: 78}
  - {name: heavy, capacity_kg: {launch: 21.5 t, direct-a: 3.4 t, direct-b: 3.4 t, direct-c: 3.4 t}, max_launches: 2/yr, first_day: 2031-07-01, cost: 128}
  - {name: commercial, capacity_kg: {launch: 17 t}, max_launches: 1, per_days: 120, cost: 88}

supplies:
  - {node: Earth, item: storables, unlimited: true, cost: 0.15 M$/t}
  - {node: Earth, item: navsat, amount: 2, every_days: 120, cost: 42}
  - {node: Earth, item: geosat, amount: 1, day: 360, every_days: 360, cost: 95}
  - {node: Earth, item: small-stage, amount: 1, every_days: 120, cost: 11}
  - {node: Earth, item: large-stage, amount: 1, day: 360, every_days: 180, cost: 19}

missions:
  - name: validation
    day: 120
    by_day: 2031-12-31
    delay_cost: 80 M$/yr
    payments: [{amount: 180}]
    demands:
      - {node: Plane-A, item: navsat, amount: 2}
      - {node: Plane-B, item: navsat, amount: 2, day: 120}
  - name: initial-a
    day: 360
    by_day: 2034-12-31
    delay_cost: 45 M$/yr
    after: [{mission: validation, min_days: 270}]
    demands: [{node: Plane-A, item: navsat, amount: 3}]
  - name: initial-b
    day: 360
    by_day: 2034-12-31
    delay_cost: 45 M$/yr
    after: [{mission: validation, min_days: 270}]
    demands: [{node: Plane-B, item: navsat, amount: 3}]
  - name: initial-c
    day: 360
    by_day: 2034-12-31
    delay_cost: 60 M$/yr
    after: [{mission: validation, min_days: 270}]
    demands: [{node: Plane-C, item: navsat, amount: 5}]
  - name: full-service
    day: 1080
    by_day: 2037-06-30
    delay_cost: 150 M$/yr
    after: [{mission: initial-a, min_days: 90}, {mission: initial-b, min_days: 90}, {mission: initial-c, min_days: 90}]
    payments: [{amount: 260}]
    demands:
      - {node: Plane-A, item: navsat, amount: 3}
      - {node: Plane-B, item: navsat, amount: 3}
      - {node: Plane-C, item: navsat, amount: 3}
  - name: augmentation
    day: 720
    by_day: 1800
    every_days: 540
    times: 3
    delay_cost: 20 M$/yr
    after: [{mission: validation, min_days: 1 year}]
    demands: [{node: GSO, item: geosat, amount: 1}]
  - name: spares
    day: 1440
    by_day: 2038-11-30
    delay_cost: 15 M$/yr
    after: [{mission: full-service, min_days: 180}]
    demands:
      - {node: Plane-A, item: navsat, amount: 2}
      - {node: Plane-B, item: navsat, amount: 2}
      - {node: Plane-C, item: navsat, amount: 2}
  - name: replace-a
    day: 2880
    by_day: 2044-11-30
    delay_cost: 25 M$/yr
    after: [{mission: initial-a, min_days: 8 years, max_days: 11 years}]
    demands: [{node: Plane-A, item: navsat, amount: 4}]
  - name: replace-b
    day: 2880
    by_day: 2044-11-30
    delay_cost: 25 M$/yr
    after: [{mission: initial-b, min_days: 8 years, max_days: 11 years}]
    demands: [{node: Plane-B, item: navsat, amount: 4}]
  - name: replace-c
    day: 2880
    by_day: 2044-11-30
    delay_cost: 25 M$/yr
    after: [{mission: initial-c, min_days: 8 years, max_days: 11 years}]
    demands: [{node: Plane-C, item: navsat, amount: 4}]
