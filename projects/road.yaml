# An invented job: 3.2 km of new single-carriageway road, with a cutting and an embankment on
# soft ground. The quantities and prices are made up, at a believable size.
#
# It shows the basic trade-off. Overtime and extra plant make a crew faster at a higher unit
# price, and every working day costs site overheads. The order matters as well: the embankment
# must settle for weeks, so it pays to build it early, and a crew that skips a block needs a
# low-loader.
name: Valley bypass
units: {length: m, currency: GBP}
chainage: {station: 1000}
calendar:
  start: 2027-03-01
  country: GB-ENG
cost:
  indirect_per_day: 6500  # staff, compound, traffic management and insurance
  fixed: 180000

blocks:
  - {id: B1, from: 0+000, to: 0+400}
  - {id: B2, from: 0+400, to: 0+800}
  - {id: B3, from: 0+800, to: 1+150}  # the cutting
  - {id: B4, from: 1+150, to: 1+550}
  - {id: B5, from: 1+550, to: 1+950}
  - {id: B6, from: 1+950, to: 2+350}  # the embankment
  - {id: B7, from: 2+350, to: 2+800}
  - {id: B8, from: 2+800, to: 3+200}

# Each work type follows the one before it, in every block. Speeds are per crew and working day.
# per_day is the gang and its plant, per_unit the materials, and per_unit_at_max adds the overtime
# and waste of working flat out.
work_types:
  - id: clearing
    name: Site clearance
    unit: m2
    quantity: [9600, 11200, 14000, 12000, 9600, 14400, 13500, 9600]
    speed: {min: 1800, max: 4800}
    move: {days: 0.5, cost: 600}
    cost: {per_day: 1400, per_unit: 0.9, per_unit_at_max: 2.3}

  - id: earthworks
    name: Earthworks
    unit: m3
    quantity: [5200, 8400, 21000, 9800, 6100, 19500, 11800, 4600]
    speed: {min: 500, max: 1600}
    crews: 2
    wait_after: {B6: 30, B7: 15}  # working days for the fill to settle
    move: {days: 1, cost: 2400}
    cost: {per_day: 3600, per_unit: 4.5, per_unit_at_max: 9.5, per_crew: 35000, idle_per_day: 1800}

  - id: drainage
    name: Drainage
    unit: m
    quantity: [620, 700, 880, 720, 600, 940, 760, 580]
    speed: {min: 50, max: 165}
    move: {days: 0.5, cost: 700}
    cost: {per_day: 1800, per_unit: 75, per_unit_at_max: 112, idle_per_day: 900}

  - id: subbase
    name: Capping and sub-base
    unit: m3
    quantity: [2000, 2000, 1500, 2000, 2200, 2600, 2700, 2000]
    speed: {min: 200, max: 600}
    move: {days: 0.5, cost: 1200}
    cost: {per_day: 2200, per_unit: 35, per_unit_at_max: 44, idle_per_day: 1100}

  - id: paving
    name: Asphalt paving
    unit: t
    quantity: [2600, 2300, 2000, 2300, 2300, 2300, 2600, 2900]
    speed: {min: 300, max: 850}
    clear_blocks: 1  # room for the asphalt lorries to queue and turn
    continuous: true  # the paver is hired once, for one unbroken run
    move: {days: 1, cost: 3500}
    cost: {per_day: 3400, per_unit: 82, per_unit_at_max: 95}

  - id: finishing
    name: Barriers, signs and lines
    unit: m
    quantity: [400, 400, 350, 400, 400, 400, 450, 400]
    speed: {min: 60, max: 210}
    move: {days: 0.25, cost: 300}
    cost: {per_day: 1100, per_unit: 110, per_unit_at_max: 140, idle_per_day: 500}

links:
  # The embankment is topped out with rock from the cutting.
  - {from: earthworks@B3, to: earthworks@B7}
