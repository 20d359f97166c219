# Replace this sample with your own: spacelane validate FILE --resolved > scenario.yaml
name: mars-cargo-fixed

description: "Land 51.7 t on Mars every 780 days, with stages of fixed size and optional water ISRU."

calendar: {setup_days: 780, period_days: 780, cycles: 10}

commodities:
  - {name: payload}
  - {name: oxygen, loss_per_day: 0.00016}
  - {name: hydrogen, loss_per_day: 0.00127}
  - {name: aeroshell}
  - {name: plant}
  - {name: spares}

propulsion:
  - {name: hydrolox, isp_s: 420, mixture: {hydrogen: 1, oxygen: 5.5}}

vehicles:
  - {name: stage-a, propulsion: [hydrolox], fixed: {dry_mass_kg: 3020, propellant_kg: 20000}}
  - {name: stage-b, propulsion: [hydrolox], fixed: {dry_mass_kg: 12650, propellant_kg: 100000}}

nodes:
  - {name: Earth, storage: none}
  - {name: LEO, storage: vehicles}
  - {name: LTO, storage: vehicles}
  - {name: LLO, storage: vehicles}
  - {name: Moon, storage: unlimited}
  - {name: LMO, storage: vehicles}
  - {name: Mars, storage: unlimited}

clusters:
  - {name: cislunar, nodes: [Earth, LEO, LTO, LLO, Moon], sweeps: 2}
  - {name: martian, nodes: [LMO, Mars], sweeps: 2}

routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - {name: tli, origin: LEO, destination: LTO, delta_v_km_s: 3.11}
  - {name: loi, origin: LTO, destination: LLO, delta_v_km_s: 0.93, flight_days: 3}
  - {name: moon-landing, origin: LLO, destination: Moon, delta_v_km_s: 1.87, flight_days: 1}
  - {name: moon-ascent, origin: Moon, destination: LLO, delta_v_km_s: 1.87, flight_days: 1}
  - {name: tei, origin: LLO, destination: LTO, delta_v_km_s: 0.93, flight_days: 3}
  - {name: leo-return, origin: LTO, destination: LEO, delta_v_km_s: 3.11}
  - name: leo-aerocapture
    origin: LTO
    destination: LEO
    delta_v_km_s: 0.1
    aerocapture: {shield: aeroshell, mass_fraction: 0.4}
  - name: mars-propulsive
    origin: LTO
    destination: LMO
    delta_v_km_s: 2.57
    flight_days: 210
    windows: [{every_days: 780, day: 0}]
  - name: mars-aerocapture
    origin: LTO
    destination: LMO
    delta_v_km_s: 0.58
    flight_days: 210
    windows: [{every_days: 780, day: 0}]
    aerocapture: {shield: aeroshell, mass_fraction: 0.4}
  - name: mars-entry
    origin: LMO
    destination: Mars
    delta_v_km_s: 0.6
    entry: {shield: aeroshell, mass_fraction: 0.4}
  - {name: mars-ascent, origin: Mars, destination: LMO, delta_v_km_s: 4.1}

processes:
  - name: isru
    driver: plant
    nodes: [Moon, Mars]
    rate: 5
    per_days: 365
    outputs: {hydrogen: 0.111111, oxygen: 0.888889}
  - {name: isru-maintenance, driver: plant, nodes: [Moon, Mars], rate: 0.1, per_days: 780, inputs: {spares: 1}}

supplies:
  - {node: Earth, item: payload, unlimited: true}
  - {node: Earth, item: oxygen, unlimited: true}
  - {node: Earth, item: hydrogen, unlimited: true}
  - {node: Earth, item: aeroshell, unlimited: true}
  - {node: Earth, item: plant, unlimited: true}
  - {node: Earth, item: spares, unlimited: true}
  - {node: Earth, item: stage-a, amount: 2, day: 0, every_days: 780}
  - {node: Earth, item: stage-b, amount: 2, day: 0, every_days: 780}

demands:
  - {node: Mars, item: payload, amount: 51700, day: 990, every_days: 780}
