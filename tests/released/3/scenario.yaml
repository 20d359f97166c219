name: two-payloads

calendar: {start: 2031-01-01, setup_days: 120, step_days: 30}
economics: {currency: M$, budgets: [{amount: 80, every_days: 60}], carry_over: true}

commodities: [{name: cargo}]
nodes: [{name: Earth}, {name: LEO}]
clusters: [{name: near, nodes: [Earth, LEO], sweeps: 1}]
routes: [{name: launch, origin: Earth, destination: LEO, launch: true}]
supplies: [{node: Earth, item: cargo, unlimited: true}]

launchers:
  - {name: small, capacity_kg: {launch: 2 t}, cost: 10, max_launches: 3, per_days: 30}
  - {name: large, capacity_kg: {launch: 6 t}, cost: 34, max_launches: 1, per_days: 30}

missions:
  - name: module
    by_day: 60
    delay_cost: 0.1
    payments: [{amount: 20}]
    demands: [{node: LEO, item: cargo, amount: 6 t}]
  - name: sale
    by_day: 90
    after: [{mission: module, min_days: 30}]
    skip_cost: 0
    income: [{amount: 50}]
    demands: [{node: LEO, item: cargo, amount: 6 t}]
