# An invented job: 3.2 km of new road, with a cutting, a river bridge and an embankment on soft
# ground. The quantities and prices are made up, at a believable size.
#
# It shows the basic trade-off. Overtime and extra plant make a crew faster at a higher unit
# price, and every working day costs site overheads. The crews trail each other along the line,
# the embankment must settle, the structures share one crane, and the weather turns in October.
name: Valley bypass
units: {length: m, currency: GBP}
chainage: {station: 1000}
calendar: {start: 2027-09-06, country: GB-ENG}
cost:
  indirect_per_day: 6500  # staff, compound, traffic management and insurance
  fixed: 180000
risk: {low: 0.85, high: 1.4}  # for `linesched risk`: work may go 15% quicker or take 40% longer

blocks:
  - {id: B1, from: 0+000, to: 0+400}
  - {id: B2, from: 0+400, to: 0+800}
  - {id: B3, from: 0+800, to: 1+150}  # the cutting
  - {id: B4, from: 1+150, to: 1+550}
  - {id: B5, from: 1+550, to: 1+950}  # the river
  - {id: B6, from: 1+950, to: 2+350}  # the embankment
  - {id: B7, from: 2+350, to: 2+800}
  - {id: B8, from: 2+800, to: 3+200}

# Each work type follows the one before it. Speeds are per crew and working day. per_day is the
# gang and its plant, per_unit the materials, and per_unit_at_max adds the overtime and waste of
# working flat out.
work_types:
  - id: clearing
    name: Site clearance
    unit: m2
    quantity: [9600, 11200, 14000, 12000, 9600, 14400, 13500, 9600]
    speed: {min: 1800, max: 4800}
    move: {days: 0.5, cost: 600}
    cost: {per_day: 1400, per_unit: 0.9, per_unit_at_max: 2.3}

  - id: earthworks
    name: Excavation
    unit: m3
    quantity: [5200, 8400, 21000, 9800, 6100, 2400, 7800, 4600]
    speed: {min: 500, max: 1600}
    crews: 2
    follow: {distance: 100}  # it need not wait for a whole block to be cleared
    move: {days: 1, cost: 2400}
    cost: {per_day: 3600, per_unit: 4.5, per_unit_at_max: 9.5, per_crew: 35000, idle_per_day: 1800}

  - id: fill
    name: Embankment
    unit: m3
    quantity: {B6: 19500}
    speed: {min: 500, max: 1500}
    wait_after: 30  # working days to settle
    cost: {per_day: 2100, per_unit: 2, per_unit_at_max: 3.5}

  - id: drainage
    name: Drainage
    unit: m
    quantity: [620, 700, 880, 720, 600, 940, 760, 580]
    follow: {distance: 150}
    move: {days: 0.5, cost: 700}
    cost: {per_unit: 75, stand_down: 6000}
    options:  # the gangs on offer
      - {id: small, speed: 70, cost: {per_day: 1700, idle_per_day: 850}}
      - {id: large, speed: 125, cost: {per_day: 3600, idle_per_day: 1800, per_crew: 9000}}

  - id: subbase
    name: Capping and sub-base
    unit: m3
    quantity: [2000, 2000, 1500, 2000, 2200, 2600, 2700, 2000]
    speed: {min: 200, max: 600}
    follow: {distance: 150}
    move: {days: 0.5, cost: 1200}
    cost: {per_day: 2200, per_unit: 35, per_unit_at_max: 44, idle_per_day: 1100}

  - id: paving
    name: Asphalt paving
    unit: t
    quantity: [2600, 2300, 2000, 2300, 2300, 2300, 2600, 2900]
    speed: {min: 300, max: 850}
    follow: {distance: 300}  # room for the asphalt lorries to queue and turn
    continuous: true  # the paver is hired once, for one unbroken run
    move: {days: 1, cost: 3500}
    cost: {per_day: 3400, per_unit: 82, per_unit_at_max: 95}

  - id: finishing
    name: Barriers, signs and lines
    unit: m
    quantity: [400, 400, 350, 400, 400, 400, 450, 400]
    speed: {min: 60, max: 210}
    follow: {distance: 200, days: 1}
    move: {days: 0.25, cost: 300}
    cost: {per_day: 1100, per_unit: 110, per_unit_at_max: 140, idle_per_day: 500}

resources:
  - {id: crane, name: Crawler crane, limit: 1}

activities:
  - id: bridge
    name: River bridge
    from: 1+720
    to: 1+780
    after: [clearing]
    before: [paving]
    uses: {crane: 1}
    options:
      - {id: in-situ, days: 70, cost: {fixed: 610000}}
      - {id: precast, days: 45, cost: {fixed: 680000}}
  - {id: culvert-1, name: Mill culvert, from: 0+560, to: 0+560, days: 8, after: [earthworks], before: [subbase], uses: {crane: 1}, cost: {fixed: 42000}}
  - {id: culvert-2, name: Fen culvert, from: 2+600, to: 2+600, days: 10, after: [earthworks], before: [subbase], uses: {crane: 1}, cost: {fixed: 55000}}

links:
  # The cutting goes straight into the embankment, with no stockpile: they start and end together.
  - {from: earthworks@B3, to: fill@B6, type: SS, max_wait: 2}
  - {from: earthworks@B3, to: fill@B6, type: FF, max_wait: 2}

seasons:
  - {name: wet season, from: 2027-10-01, to: 2028-03-15, yearly: true, pace: 0.6, work_types: [earthworks, fill]}
  - {name: winter stop, from: 2027-12-18, to: 2028-01-09, yearly: true, pace: 0}
