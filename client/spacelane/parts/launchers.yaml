# A part to include: launchers that fly today, on a route named `launch` to low Earth orbit.
#
# The capacities of Falcon Heavy (63.8 t, with nothing recovered) and SLS Block 1 (95 t) are as WION
# reported them on 12 February 2026. The other capacities, and every price and rate of launch, are
# round assumptions. Check them with the provider.
#
# The performance curves are from the public launch vehicle library of NASA's EMTG, of about 2018
# (github.com/nasa/EMTG), whose polynomials are evaluated at these points. That library has none of
# the other four launchers. The curves apply on any launch route with a C3 that is not named `launch`.

economics: {currency: M$}

launchers:
  - name: falcon-9
    capacity_kg: {launch: 17.5 t}
    cost: 70 M$
    max_launches: 2
    per_days: 30
    performance:  # landing at sea
      - {c3_km2_s2: 0, capacity_kg: 3310}
      - {c3_km2_s2: 5, capacity_kg: 2745}
      - {c3_km2_s2: 10, capacity_kg: 2220}
  - name: falcon-heavy
    capacity_kg: {launch: 63.8 t}
    cost: 150 M$
    max_launches: 1
    per_days: 90
    performance:  # with nothing recovered
      - {c3_km2_s2: 0, capacity_kg: 15008}
      - {c3_km2_s2: 10, capacity_kg: 12344}
      - {c3_km2_s2: 20, capacity_kg: 10112}
      - {c3_km2_s2: 29, capacity_kg: 8406}
      - {c3_km2_s2: 40, capacity_kg: 6638}
      - {c3_km2_s2: 60, capacity_kg: 4102}
      - {c3_km2_s2: 80, capacity_kg: 2195}
      - {c3_km2_s2: 100, capacity_kg: 756}
  - {name: vulcan, capacity_kg: {launch: 27 t}, cost: 120 M$, max_launches: 1, per_days: 60}
  - {name: new-glenn, capacity_kg: {launch: 45 t}, cost: 110 M$, max_launches: 1, per_days: 90}
  - {name: ariane-64, capacity_kg: {launch: 21.6 t}, cost: 130 M$, max_launches: 1, per_days: 90}
  - {name: sls, capacity_kg: {launch: 95 t}, cost: 2800 M$, max_launches: 1, per_days: 365}
