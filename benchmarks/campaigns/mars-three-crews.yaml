# Every figure is a round assumption.
name: mars-three-crews
description: Three crews to Mars, each with its cargo and ascent vehicle sent one window ahead.

calendar: {start: 2033-01-01, setup_days: 4900}
economics: {currency: M$, budgets: [{amount: 6000, every_years: 1}], carry_over: true}

commodities:
  - {name: crew, integer: true, unit_mass_kg: 100, crew: true}
  - {name: cargo}
  - {name: hydrogen}
  - {name: methalox}

propulsion:
  - {name: nuclear, isp_s: 880, mixture: {hydrogen: 1}}
  - {name: descent, isp_s: 360, mixture: {methalox: 1}}
  - {name: ascent, isp_s: 360, mixture: {methalox: 1}, carries: [crew]}

vehicles:
  - name: ship
    propulsion: [nuclear]
    fixed: {dry_mass_kg: 60 t, propellant_kg: 190 t}
    refuels_at: [Earth, LEO]
    only_on: [launch, outbound, homebound]
  - name: freighter
    propulsion: [nuclear]
    fixed: {dry_mass_kg: 25 t, propellant_kg: 110 t}
    refuels_at: [Earth, LEO]
    only_on: [launch, outbound]
  - name: lander
    propulsion: [descent]
    fixed: {dry_mass_kg: 15 t, propellant_kg: 20 t}
    refuels_at: [Earth]
    only_on: [launch, outbound, descent]
  - name: mav
    propulsion: [ascent]
    fixed: {dry_mass_kg: 8 t, propellant_kg: 30 t}
    life: {flights: 2, routes: [descent, ascent]}
    never_on: [homebound]

launchers:
  - {name: heavy, capacity_kg: {launch: 130 t}, max_launches: 6, per_days: 365, cost: 800}

capacities:
  - {name: berths, used_by: {crew: 1}, provided_by: {ship: 4}, only_at: [launch, outbound, homebound]}
  - {name: deck, used_by: {mav: 1}, provided_by: {lander: 1}, only_at: [descent]}

nodes:
  - {name: Earth}
  - {name: LEO, storage: vehicles}
  - {name: Mars orbit, storage: vehicles}
  - {name: Mars}
  - {name: Home}

clusters:
  - {name: near-earth, nodes: [Earth, LEO], sweeps: 1}
  - {name: mars, nodes: [Mars orbit, Mars]}

routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true, windows: [{day: 100, every_days: 780}]}
  - {name: outbound, origin: LEO, destination: Mars orbit, delta_v_km_s: 5.5, flight_days: 200, windows: [{day: 100, every_days: 780}]}
  - {name: descent, origin: Mars orbit, destination: Mars, delta_v_km_s: 0.8}
  - {name: ascent, origin: Mars, destination: Mars orbit, delta_v_km_s: 4.2}
  - {name: homebound, origin: Mars orbit, destination: Home, delta_v_km_s: 1.6, flight_days: 200, windows: [{day: 800, every_days: 780}]}

supplies:
  - {node: Earth, item: cargo, unlimited: true}
  - {node: Earth, item: hydrogen, unlimited: true}
  - {node: Earth, item: methalox, unlimited: true}
  - {node: Earth, item: ship, amount: 3, day: 100, every_days: 780, cost: 2500}
  - {node: Earth, item: freighter, amount: 3, day: 100, every_days: 780, cost: 700}
  - {node: Earth, item: lander, amount: 3, day: 100, every_days: 780, cost: 500}
  - {node: Earth, item: mav, amount: 3, day: 100, every_days: 780, cost: 900}

missions:
  - name: expedition
    on_days: [880, 1660]
    every_days: 780
    times: 3
    delay_cost: 1 B$/yr
    supplies: [{node: Earth, item: crew, amount: 4}]
    demands:
      - {node: Mars, item: mav, amount: 1, stay_days: 700}
      - {node: Mars, item: methalox, amount: 20 t, stay_days: 700}
      - {node: Mars, item: cargo, amount: 15 t}
      - {node: Mars, item: crew, amount: 4, day: 200, stay_days: 500}
      - {node: Home, item: crew, amount: 4, day: 900}
