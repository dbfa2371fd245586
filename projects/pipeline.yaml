# An invented job: 18 km of 600 mm steel water main, with a river crossing. Quantities and prices
# are made up.
#
# It shows a spread that moves as one train (same_order), a welding crew that must never stand
# idle, and a crossing that has a work type of its own and a season in which it is forbidden.
# The solver decides whether the spread waits for the far bank's access or skips ahead and
# pays to come back.
name: Alder River main
units: {length: m, currency: USD}
chainage: {station: 1000}
calendar:
  start: 2027-05-03
  workdays: [mon, tue, wed, thu, fri, sat]
  country: US
cost: {indirect_per_day: 14000, fixed: 350000}
same_order: true

blocks:
  - {id: intake, from: 0+000, to: 3+000}
  - {id: orchards, from: 3+000, to: 6+200, available: 2027-06-21}  # after the cherry harvest
  - {id: west-bank, from: 6+200, to: 8+900}
  - {id: river, from: 8+900, to: 9+200}
  - {id: east-bank, from: 9+200, to: 12+000}
  - {id: ridge, from: 12+000, to: 14+600}  # rock
  - {id: reservoir, from: 14+600, to: 18+000}

work_types:
  - id: right-of-way
    name: Clear and grade
    unit: m
    quantity: &lengths [3000, 3200, 2700, 0, 2800, 2600, 3400]
    speed: {min: 300, max: 750}
    move: &lowboy {days: 0.5, days_per_length: 0.0001, cost: 3000, cost_per_length: 0.4}
    cost: {per_day: 5000, per_unit: 12, per_unit_at_max: 19, idle_per_day: 2500}

  - id: welding
    name: String, weld and coat
    unit: joints
    quantity: [250, 267, 225, 0, 233, 217, 283]
    speed: {min: 18, max: 42}
    uniform_speed: true  # the number of welders is set once
    continuous: true  # welders who are stood down do not come back
    move: *lowboy
    cost: {per_day: 11000, per_unit: 780, per_unit_at_max: 1180}

  - id: laying
    name: Trench, lower in and backfill
    unit: m
    quantity: *lengths
    speed:
      min: [220, 220, 220, 220, 220, 110, 220]
      max: [520, 520, 520, 520, 520, 240, 520]
    move: *lowboy
    cost:
      per_day: 10000
      per_unit: [55, 55, 55, 55, 55, 130, 55]
      per_unit_at_max: [76, 76, 76, 76, 76, 172, 76]
      idle_per_day: 5000

  - id: crossing
    name: Open-cut river crossing
    unit: m
    after: []
    quantity: {river: 300}
    speed: {min: 9, max: 18}
    clear_blocks: 1  # its cranes and spoil fill both banks
    cost: {per_day: 9000, per_unit: 2600, per_unit_at_max: 3300}

  - id: restoring
    name: Test and restore
    unit: m
    after: [laying, crossing]
    quantity: [3000, 3200, 2700, 900, 2800, 2600, 3400]
    speed: {min: 350, max: 900}
    move: *lowboy
    cost: {per_day: 3800, per_unit: 22, per_unit_at_max: 29, idle_per_day: 1800}

closures:
  - {name: fish migration, from: 2027-05-03, to: 2027-06-14, work_types: [crossing]}

milestones:
  - {id: out of the river, due: 2027-08-31, work_types: [crossing]}  # a condition of the permit
