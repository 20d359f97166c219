# The south-pole draft, with a turnaround for the tankers, a life in days for each vehicle, and no docking on the way to the Moon. Every figure is an assumption.
include: [../south-pole.yaml]
name: south-pole-ruled
launchers:
  - {name: tanker, turnaround_days: 10}
vehicles:
  - {name: hls, life: {days: 2 years}}
  - {name: orion, life: {days: 1 year}}
  - {name: dragon-xl, life: {days: 18 months}}
nodes:
  - {name: TLI, rendezvous: false}
