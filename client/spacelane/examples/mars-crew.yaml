name: mars-crew
description: Four crew and their cargo to Mars and back every 780 days, choosing hydrolox or methalox for each vehicle.

# Each crew leaves on day 0 of its period, lands on day 210, leaves Mars on day 710 and is home on
# day 920, after the next has left. So the setup flies the first crew, and each cycle one more.
# The masses and rates are round figures chosen for this example, not those of a published study.

calendar: {setup_days: 780, period_days: 780, cycles: 4}

commodities:
  - {name: crew, integer: true, unit_mass_kg: 100}
  - {name: consumables}
  - {name: habitat}  # for the journey; it waits in Mars orbit
  - {name: cargo}
  - {name: samples}
  - {name: oxygen, loss_per_day: 0.00016}
  - {name: hydrogen, loss_per_day: 0.00127}
  - {name: methane, loss_per_day: 0.00008}
  - {name: aeroshell}
  - {name: plant, loss_per_day: 0.0001}

# Hydrolox burns more sparingly. Methalox keeps better, has lighter tanks, and can be made on Mars.
propulsion:
  - {name: hydrolox, isp_s: 450, mixture: {oxygen: 6, hydrogen: 1}, structural_fraction: 0.079}
  - {name: methalox, isp_s: 360, mixture: {oxygen: 3.5, methane: 1}, structural_fraction: 0.045}

vehicles:
  - name: departure-stage
    propulsion: [hydrolox, methalox]
    taylor: {burn_time_s: 600, max_propellant_kg: 500000}
  - name: lander
    propulsion: [hydrolox, methalox]
    taylor: {burn_time_s: 300, max_propellant_kg: 500000, propellant_cap_kg: 100000}

nodes:
  - {name: Earth, storage: none}
  - {name: LEO, storage: none}
  - {name: LMO, storage: vehicles}
  - {name: Mars, storage: unlimited}

clusters:
  - {name: terrestrial, nodes: [Earth, LEO]}
  - {name: martian, nodes: [LMO, Mars]}

# The outbound, landing and ascent figures are those of mars-cargo. The way home mirrors its capture
# at Mars, and ends in a direct entry.
routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - name: outbound
    origin: LEO
    destination: LMO
    delta_v_km_s: 3.69
    flight_days: 210
    windows: [{day: 0, every_days: 780}]
    aerocapture: {shield: aeroshell, mass_fraction: 0.15}
  - name: landing
    origin: LMO
    destination: Mars
    delta_v_km_s: 0.6
    entry: {shield: aeroshell, mass_fraction: 0.25}
  - {name: ascent, origin: Mars, destination: LMO, delta_v_km_s: 4.1}
  - name: homebound
    origin: LMO
    destination: Earth
    delta_v_km_s: 2.09
    flight_days: 210
    windows: [{day: 710, every_days: 780}]

processes:
  - {name: life-support, driver: crew, rate: 4, inputs: {consumables: 1}}
  - name: sabatier
    driver: plant
    nodes: [Mars]
    rate: 8
    per_days: 365
    outputs: {oxygen: 0.78, methane: 0.22}

supplies:
  - {node: Earth, item: consumables, unlimited: true}
  - {node: Earth, item: cargo, unlimited: true}
  - {node: Earth, item: oxygen, unlimited: true}
  - {node: Earth, item: hydrogen, unlimited: true}
  - {node: Earth, item: methane, unlimited: true}
  - {node: Earth, item: aeroshell, unlimited: true}
  - {node: Earth, item: plant, unlimited: true}
  - {node: Earth, item: habitat, amount: 20000, day: 0, every_days: 780}
  - {node: Earth, item: crew, amount: 4, day: 0, every_days: 780}
  - {node: Earth, item: departure-stage, amount: 1, day: 0, every_days: 780}
  - {node: Earth, item: lander, amount: 2, day: 0, every_days: 780}
  # What is demanded at Mars on day 210 comes back into the network here, for the way home.
  - {node: Mars, item: crew, amount: 4, day: 710, every_days: 780}
  - {node: LMO, item: habitat, amount: 20000, day: 710, every_days: 780}
  - {node: Mars, item: samples, amount: 500, day: 710, every_days: 780}

demands:
  - {node: Mars, item: cargo, amount: 20000, day: 210, every_days: 780}
  - {node: Mars, item: crew, amount: 4, day: 210, every_days: 780}
  - {node: Mars, item: consumables, amount: 8000, day: 210, every_days: 780}  # 4 crew, 500 days
  - {node: LMO, item: habitat, amount: 20000, day: 210, every_days: 780}
  - {node: Earth, item: crew, amount: 4, day: 920, every_days: 780}
  - {node: Earth, item: samples, amount: 500, day: 920, every_days: 780}
  - {node: Earth, item: habitat, amount: 20000, day: 920, every_days: 780}
