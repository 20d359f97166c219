name: apollo-17
description: Three crew to lunar orbit, two of them on the Moon for three days, and all three home.

# The dates and the 110 kg of samples are the mission's. The masses, Isps, delta-v values and reserve
# are assumptions. docs/campaigns.md has the sources, and sets the result beside the mission.

calendar: {start: 1972-12-07, setup_days: 14}
margins: {reserve_fraction: 4 %}

commodities:
  - {name: crew, integer: true, unit_mass_kg: 100}
  - {name: command-module, integer: true, unit_mass_kg: 5700, never_on: [descent]}
  - {name: science}
  - {name: samples}
  - {name: oxygen}
  - {name: hydrogen}
  - {name: hypergols}

propulsion:
  - {name: j-2, isp_s: 427.6, mixture: {oxygen: 4.8, hydrogen: 1}}
  - {name: sps, isp_s: 314, mixture: {hypergols: 1}}
  - {name: dps, isp_s: 305, mixture: {hypergols: 1}}
  - {name: aps, isp_s: 311, mixture: {hypergols: 1}}

vehicles:
  - {name: s-ivb, propulsion: [j-2], fixed: {dry_mass_kg: 15944, propellant_kg: 78000}, only_on: [launch, injection]}
  - {name: service-module, propulsion: [sps], fixed: {dry_mass_kg: 5900, propellant_kg: 18460}, never_on: [descent]}
  - {name: descent-stage, propulsion: [dps], fixed: {dry_mass_kg: 2130, propellant_kg: 8870}}
  - {name: ascent-stage, propulsion: [aps], fixed: {dry_mass_kg: 2300, propellant_kg: 2380}}

launchers:
  - {name: saturn-v, capacity_kg: {launch: 141 t}, max_launches: 1, per_days: 60}

capacities:
  - {name: seats, used_by: {crew: 1}, provided_by: {command-module: 3, ascent-stage: 2}, also_at: [Moon]}

nodes:
  - {name: Earth}
  - {name: LEO, storage: none}
  - {name: TLI, storage: none}
  - {name: LLO, storage: vehicles}
  - {name: Moon}
  - {name: Pacific}

clusters:
  - {name: near-earth, nodes: [Earth, LEO, TLI]}
  - {name: lunar, nodes: [LLO, Moon]}

routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - {name: injection, origin: LEO, destination: TLI, delta_v_km_s: 3.16, propulsion: [j-2]}
  - {name: capture, origin: TLI, destination: LLO, delta_v_km_s: 0.97, flight_days: 3, propulsion: [sps], windows: [{day: 1972-12-07}]}
  - {name: descent, origin: LLO, destination: Moon, delta_v_km_s: 2.05, propulsion: [dps]}
  - {name: ascent, origin: Moon, destination: LLO, delta_v_km_s: 1.85, propulsion: [aps]}
  - {name: homebound, origin: LLO, destination: Pacific, delta_v_km_s: 1.06, flight_days: 3, propulsion: [sps], windows: [{day: 1972-12-16}]}

supplies:
  - {node: Earth, item: crew, amount: 3}
  - {node: Earth, item: command-module, amount: 1}
  - {node: Earth, item: s-ivb, amount: 1}
  - {node: Earth, item: service-module, amount: 1}
  - {node: Earth, item: descent-stage, amount: 1}
  - {node: Earth, item: ascent-stage, amount: 1}
  - {node: Earth, item: science, unlimited: true}
  - {node: Earth, item: oxygen, unlimited: true}
  - {node: Earth, item: hydrogen, unlimited: true}
  - {node: Earth, item: hypergols, unlimited: true}
  - {node: Moon, item: samples, amount: 110, day: 1972-12-14}

demands:
  - {node: Moon, item: crew, amount: 2, day: 1972-12-11, stay_days: 3}
  - {node: Moon, item: science, amount: 670, day: 1972-12-11}
  - {node: Pacific, item: crew, amount: 3, day: 1972-12-19}
  - {node: Pacific, item: samples, amount: 110, day: 1972-12-19}
