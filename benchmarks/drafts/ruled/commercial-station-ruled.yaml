# The commercial-station draft, with a turnaround for each launcher, a life in days for each ship, and no docking before the station. Every figure is an assumption.
include: [../commercial-station.yaml]
name: commercial-station-ruled
launchers:
  - {name: crew-rated, turnaround_days: 4 weeks}
  - {name: medium, turnaround_days: 8 weeks}
vehicles:
  - {name: crew-capsule, life: {days: 1 year}}
  - {name: cargo-capsule, life: {days: 210}}
  - {name: freighter, life: {days: 1 year}}
nodes:
  - {name: Insertion, rendezvous: false}
