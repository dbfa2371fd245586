# An invented job: a 36 MW solar farm on nine fields. Quantities and prices are made up.
#
# It shows a planar site: each field has a width (across) as well as a length, and fields that
# share an edge are neighbours. Piling shakes the ground, so the fields around it stay clear. The
# west column earns a bonus for early power, and one field in the east comes late.
#
#            0 m    300    600    900
#   450 m    +------+------+------+
#            |  A3  |  B3  |  C3  |
#   300      +------+------+------+
#            |  A2  |  B2  |  C2  |
#   150      +------+------+------+
#            |  A1  |  B1  |  C1  |
#   0        +------+------+------+
name: Long Acre solar farm
units: {length: m, currency: AUD}
calendar:
  start: 2027-02-01
  country: AU-NSW
cost: {indirect_per_day: 9000, fixed: 260000}

blocks:
  - {id: A1, from: 0, to: 300, across: [0, 150]}
  - {id: A2, from: 0, to: 300, across: [150, 300]}
  - {id: A3, from: 0, to: 300, across: [300, 450]}
  - {id: B1, from: 300, to: 600, across: [0, 150]}
  - {id: B2, from: 300, to: 600, across: [150, 300]}
  - {id: B3, from: 300, to: 600, across: [300, 450]}
  - {id: C1, from: 600, to: 900, across: [0, 150]}
  - {id: C2, from: 600, to: 900, across: [150, 300]}
  - {id: C3, from: 600, to: 900, across: [300, 450], available: 2027-04-05}  # a heritage survey

work_types:
  - id: grading
    name: Grading and tracks
    unit: m3
    quantity: [2400, 3100, 5200, 1800, 2600, 4400, 1500, 2000, 3600]
    speed: {min: 450, max: 1100}
    move: {days: 0.25, days_per_length: 0.001, cost: 500}
    cost: {per_day: 2800, per_unit: 7, per_unit_at_max: 11, idle_per_day: 1200}

  - id: piling
    name: Piling
    unit: piles
    quantity: [820, 860, 700, 880, 640, 760, 880, 860, 590]
    speed: {min: 90, max: 220}
    clear_blocks: 1
    move: {days: 1, days_per_length: 0.002, cost: 4000}
    cost: {per_day: 4400, per_unit: 34, per_unit_at_max: 56, idle_per_day: 2200}

  - id: modules
    name: Trackers and modules
    unit: modules
    quantity: [7000, 7400, 6000, 7500, 5500, 6500, 7500, 7400, 5000]
    speed: {min: 380, max: 850}
    crews: 2
    move: {days: 0.5, cost: 3000}
    cost: {per_day: 6500, per_unit: 13, per_unit_at_max: 19, per_crew: 30000, idle_per_day: 3000}

  - id: cabling
    name: Cabling and testing
    unit: strings
    quantity: [260, 274, 222, 278, 204, 240, 278, 274, 185]
    speed: {min: 28, max: 70}
    move: {days: 0.25, cost: 300}
    cost: {per_day: 3200, per_unit: 240, per_unit_at_max: 305, idle_per_day: 1500}

milestones:
  - {id: first power, due: 2027-04-30, blocks: [A1, A2, A3], penalty_per_day: 12000, bonus_per_day: 7000}
