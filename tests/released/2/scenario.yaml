name: priced-hop

calendar: {start: 2031-01-01, setup_days: 100, period_days: 100, cycles: 5}
economics: {currency: M$, discount_rate: 5 %}

commodities:
  - {name: cargo}
  - {name: fuel}

propulsion:
  - {name: engine, isp_s: 102.040816326531, mixture: {fuel: 1}}

vehicles:
  - {name: tug, propulsion: [engine], fixed: {dry_mass_kg: 100, propellant_kg: 5000}, development_cost: 30}

launchers:
  - {name: rocket, capacity_kg: {launch: 2500}, cost: 10, max_launches: 1}

nodes:
  - {name: Earth, storage: none}
  - {name: LEO}
  - {name: Moon}

clusters:
  - {name: near, nodes: [Earth, LEO]}

routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true, cost: {per_kg: 0.001}}
  - {name: transfer, origin: LEO, destination: Moon, delta_v_km_s: 0.693147180559945, flight_days: 10, windows: [{day: 0, every_days: 100}]}

supplies:
  - {node: Earth, item: cargo, unlimited: true}
  - {node: Earth, item: fuel, unlimited: true}
  - {node: Earth, item: tug, amount: 1, every_days: 100, cost: 2}

demands:
  - {node: Moon, item: cargo, amount: 1000, day: 110, every_days: 100}
  - {node: Moon, item: cargo, amount: 400, day: 110, every_days: 100, shortfall_cost: 0.005}
