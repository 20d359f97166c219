name: hop

calendar: {setup_days: 100, period_days: 100, cycles: 5}

commodities:
  - {name: cargo}
  - {name: fuel}
  - {name: plant}

propulsion:
  - {name: engine, isp_s: 102.040816326531, mixture: {fuel: 1}, structural_fraction: 0.08}

vehicles:
  - {name: tug, propulsion: [engine], taylor: {burn_time_s: 120, max_propellant_kg: 10000}}

nodes:
  - {name: Earth, storage: none}
  - {name: LEO}
  - {name: Moon}

clusters:
  - {name: near, nodes: [Earth, LEO]}

routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - name: transfer
    origin: LEO
    destination: Moon
    delta_v_km_s: 0.693147180559945
    flight_days: 10
    windows: [{every_days: 100, day: 0}]

processes:
  - {name: isru, driver: plant, nodes: [Moon], rate: 1, outputs: {cargo: 1}}

supplies:
  - {node: Earth, item: cargo, unlimited: true}
  - {node: Earth, item: fuel, unlimited: true}
  - {node: Earth, item: tug, amount: 3, every_days: 100}
  - {node: Earth, item: plant, unlimited: true}

demands:
  - {node: Moon, item: cargo, amount: 1000, day: 110, every_days: 100}
