# Invented. The land comes late, and band drains halve the time that the fill needs to settle.
# A scenario can extend another scenario.
extends: late-land.yaml
name: Valley bypass, late land with band drains
cost: {fixed: 240000}
work_types:
  - {id: fill, wait_after: 15}
