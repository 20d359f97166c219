# Every figure is an assumption. docs/business.md works through this company's business case.
name: lunar-freight
description: A company that sells cargo delivery to the Moon and to the halo orbit, with expendable tugs and landers.
calendar: {start: 2030-01-01, setup_days: 1456, step_days: 364}
economics: {currency: M$, discount_rate: 10 %}
margins: {reserve_fraction: 2 %}
nodes:
  - {name: Earth}
  - {name: LEO, storage: none}
  - {name: NRHO, storage: vehicles}
  - {name: Moon}
clusters: [{name: cislunar, nodes: [Earth, LEO, NRHO, Moon], sweeps: 1}]
routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - {name: outbound, origin: LEO, destination: NRHO, delta_v_km_s: 3.65, flight_days: 5}
  - {name: descent, origin: NRHO, destination: Moon, delta_v_km_s: 2.75, flight_days: 1, propulsion: [lander-engine]}
commodities:
  - {name: methalox, loss_per_day: 0.02 %}
  - {name: science}
  - {name: rover, integer: true, unit_mass_kg: 3 t}
  - {name: station-cargo}
propulsion:
  - {name: tug-engine, isp_s: 375, mixture: {methalox: 1}}
  - {name: lander-engine, isp_s: 355, mixture: {methalox: 1}}
vehicles:
  - {name: tug, propulsion: [tug-engine], fixed: {dry_mass_kg: 4 t, propellant_kg: 45 t, payload_kg: 6 t}, development_cost: 250, never_on: [descent]}
  - {name: lander, propulsion: [lander-engine], fixed: {dry_mass_kg: 2 t, propellant_kg: 9 t, payload_kg: 4 t}, development_cost: 300}
launchers:
  - {name: medium, capacity_kg: {launch: 17.5 t}, cost: 70, max_launches: 2, per_days: 182, tanker: true}
  - {name: heavy, capacity_kg: {launch: 45 t}, cost: 130, max_launches: 1, per_days: 182, tanker: true}
  - {name: super, capacity_kg: {launch: 100 t}, cost: 210, max_launches: 1, per_days: 364, first_day: 2032-01-01, tanker: true}
supplies:
  - {name: propellant, node: Earth, item: methalox, unlimited: true, cost: 0.002 M$/t}
  - {name: tugs, node: Earth, item: tug, amount: 3, cost: 80}
  - {name: landers, node: Earth, item: lander, amount: 8, cost: 45}
  - {node: Earth, item: science, unlimited: true}
  - {node: Earth, item: station-cargo, unlimited: true}
  - {node: Earth, item: rover, amount: 1}
missions:
  - name: agency-science
    day: 364
    every_days: 364
    skip_cost: 0
    income: [{name: fee, amount: 420}]
    demands: [{name: load, node: Moon, item: science, amount: 2.5 t}]
  - name: station-run
    day: 364
    every_days: 364
    skip_cost: 0
    income: [{name: fee, amount: 130}]
    demands: [{name: load, node: NRHO, item: station-cargo, amount: 3 t}]
  - name: rover
    day: 728
    by_day: 1092
    skip_cost: 0
    delay_cost: 20 M$/yr
    income: [{name: fee, amount: 380}]
    demands: [{node: Moon, item: rover, amount: 1}]
  - name: overhead
    payments: [{name: staff, amount: 25, every_days: 364}]
