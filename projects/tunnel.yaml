# An invented job: a 2.4 km road tunnel, driven by drill and blast from both ends. Quantities and
# prices are made up.
#
# It shows two faces, each a zone with crews of its own, and two calendars: the faces advance every
# day, and the other trades work five. To find where the faces should meet:
#   linesched sweep projects/tunnel.yaml --boundary west,east=T4..T8 --out faces
name: Grey Fell tunnel
units: {length: m, currency: EUR}
chainage: {station: 1000}
calendar:
  start: 2027-01-11
  workdays: [mon, tue, wed, thu, fri, sat, sun]  # every day on which anyone works
  holidays: [{from: 2027-12-23, to: 2028-01-02}]
  crews: five-day  # for all work that names no calendar
calendars:
  - {id: five-day, workdays: [mon, tue, wed, thu, fri], country: AT}
  - {id: every-day}
cost: {indirect_per_day: 16000, fixed: 2400000}

blocks:
  - {id: T1, from: 0+000, to: 0+240}
  - {id: T2, from: 0+240, to: 0+480}
  - {id: T3, from: 0+480, to: 0+720}
  - {id: T4, from: 0+720, to: 0+960}
  - {id: T5, from: 0+960, to: 1+200}
  - {id: T6, from: 1+200, to: 1+440}
  - {id: T7, from: 1+440, to: 1+680}
  - {id: T8, from: 1+680, to: 1+920}  # a fault zone
  - {id: T9, from: 1+920, to: 2+160}
  - {id: T10, from: 2+160, to: 2+400}

zones:
  - {id: west, blocks: [T1, T2, T3, T4, T5, T6], route: forward, crews: {drive: 1, invert: 1, lining: 1}}
  - {id: east, blocks: [T7, T8, T9, T10], route: backward, crews: {drive: 1, invert: 1, lining: 1}}

work_types:
  - id: drive
    name: Drill, blast and support
    unit: m
    quantity: 240
    speed:
      min: [3, 4, 4, 4, 4, 4, 4, 2, 4, 3]
      max: [5, 8, 8, 8, 8, 8, 8, 3.5, 8, 5]
    calendar: every-day
    cost: {per_day: 14000, per_unit: 5200, per_unit_at_max: 7400, per_crew: 400000, idle_per_day: 9000}

  - id: invert
    name: Invert and drains
    unit: m
    quantity: 240
    speed: {min: 6, max: 18}
    follow: {distance: 150}  # clear of the blasting
    cost: {per_day: 4200, per_unit: 900, per_unit_at_max: 1400, per_crew: 60000, idle_per_day: 2500}

  - id: lining
    name: Concrete lining
    unit: m
    quantity: 240
    speed: {min: 6, max: 12}  # at most one pour of the formwork a day
    follow: {distance: 100, days: 7}
    cost: {per_day: 7500, per_unit: 2900, per_unit_at_max: 3700, per_crew: 350000, idle_per_day: 4500}

activities:
  - {id: west-portal, name: West portal, from: 0+000, to: 0+000, days: 20, before: [drive], cost: {fixed: 520000}}
  - {id: east-portal, name: East portal and access road, from: 2+400, to: 2+400, days: 45, before: [drive], cost: {fixed: 940000}}
  - id: fit-out
    name: Lighting, fans and trials
    days: {min: 40, max: 60}
    after: [lining]
    cost: {fixed: 3100000, per_day_saved: 18000}
