# An invented job: 18 km of 600 mm steel water main, with a river and a motorway to cross.
# Quantities and prices are made up.
#
# It shows a spread: crews that go one way, a few hundred metres apart, with at most 1.5 km of
# trench open. The two crossings share a drilling rig, and the main is tested in two sections.
name: Alder River main
units: {length: m, currency: USD}
chainage: {station: 1000}
calendar:
  start: 2027-05-03
  workdays: [mon, tue, wed, thu, fri, sat]
  country: US-WA
cost: {indirect_per_day: 14000, fixed: 350000}

blocks:
  - {id: intake, from: 0+000, to: 3+000}
  - {id: orchards, from: 3+000, to: 6+200, available: 2027-05-17}  # after the blossom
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
    route: forward
    move: &round-by-the-bridge {days: 1, cost: 3000}
    cost: {per_day: 5000, per_unit: 12, per_unit_at_max: 19, idle_per_day: 2500}

  - id: welding
    name: String, weld and coat
    unit: joints
    quantity: [250, 267, 225, 0, 233, 217, 283]
    speed: {min: 18, max: 42}
    uniform_speed: true  # the number of welders is set once
    continuous: true  # welders who are stood down do not come back
    route: forward
    follow: {distance: 500}
    move: *round-by-the-bridge
    cost: {per_day: 11000, per_unit: 780, per_unit_at_max: 1180}

  - id: trenching
    name: Trench
    unit: m
    quantity: *lengths
    speed:
      min: [200, 200, 200, 200, 200, 110, 200]
      max: [560, 560, 560, 560, 560, 260, 560]
    route: forward
    follow: {distance: 300, days: 1}  # a day for the welds to be tested
    move: *round-by-the-bridge
    cost: {per_day: 5500, per_unit: [25, 25, 25, 25, 25, 95, 25], per_unit_at_max: [37, 37, 37, 37, 37, 128, 37], idle_per_day: 2700}

  - id: laying
    name: Lower in and backfill
    unit: m
    quantity: *lengths
    speed: {min: 180, max: 600}
    route: forward
    follow: {distance: 200}
    keep_up: [{with: trenching, distance: 1500}]  # the permit's limit on open trench
    move: *round-by-the-bridge
    cost: {per_day: 6000, per_unit: 30, per_unit_at_max: 42, idle_per_day: 3000}

  - id: restoring
    name: Restore
    unit: m
    quantity: *lengths
    speed: {min: 350, max: 900}
    route: forward
    follow: {distance: 500}
    move: *round-by-the-bridge
    cost: {per_day: 3800, per_unit: 22, per_unit_at_max: 29, idle_per_day: 1800, stand_down: 12000}

resources:
  - {id: rig, name: Drilling rig, limit: 1}

activities:
  - id: river-crossing
    name: Drill under the river
    from: 8+800
    to: 9+300
    days: {min: 18, max: 28}
    cost: {fixed: 780000, per_day_saved: 9000}  # a night shift
    after: [right-of-way]
    keeps_out: [welding, trenching, laying]  # its pits and pipe string fill both banks
    before: [restoring]
    uses: {rig: 1}
  - {id: motorway-bore, name: Bore under the motorway, from: 4+400, to: 4+480, days: 9, after: [right-of-way], before: [laying], uses: {rig: 1}, cost: {fixed: 160000}}
  - {id: test-west, name: West pressure test, from: 0+000, to: 9+200, days: 5, after: [laying, river-crossing], cost: {per_day: 7000}}
  - {id: test-east, name: East pressure test, from: 9+200, to: 18+000, days: 5, after: [laying, test-west], cost: {per_day: 7000}}  # with the same water

closures:
  - {name: fish migration, from: 2027-05-03, to: 2027-06-14, activities: [river-crossing]}

milestones:
  - {id: out of the river, due: 2027-08-31, activities: [river-crossing]}  # a condition of the permit
