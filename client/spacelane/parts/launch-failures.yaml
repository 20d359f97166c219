# The bundled launchers, each with a chance of failure and a stand-down, for `spacelane risk`.
#
# The figures are counted from Jonathan McDowell's launch log (planet4589.org, CC BY 4.0). Falcon 9
# failed in 2 of 408 launches up to 2024, and flew again after 177 and 15 days, whose mean is used here.
# The other launchers have flown too seldom to have rates of their own. They get the rate of all
# launches from 2015 to 2024, which is 66 in 1,374, and the median of 104 days from a failure to the
# next launch in sixteen families. These are assumptions about the future, so put in your own.

include: [spacelane:launchers]

launchers:
  - {name: falcon-9, failure_probability: 0.5 %, stand_down_days: 96}
  - {name: falcon-heavy, failure_probability: 4.8 %, stand_down_days: 104}
  - {name: vulcan, failure_probability: 4.8 %, stand_down_days: 104}
  - {name: new-glenn, failure_probability: 4.8 %, stand_down_days: 104}
  - {name: ariane-64, failure_probability: 4.8 %, stand_down_days: 104}
  - {name: sls, failure_probability: 4.8 %, stand_down_days: 104}
