# An invented job: a second track beside 6 km of live railway. Quantities and prices are made up.
#
# It shows possessions. Where the new track meets the old, in the station and at the junction,
# track and wires can be touched only while the line is shut. A possession is written as the
# closures on either side of it. It also shows a track-laying train that can only go forward,
# crews shared by two work types, and a bonus for opening early.
name: Northfield second track
units: {length: m, currency: EUR}
chainage: {station: 1000}
calendar:
  start: 2027-03-01
  workdays: [mon, tue, wed, thu, fri, sat]
  country: IE
cost: {indirect_per_day: 11000, fixed: 420000}

blocks:
  - {id: yard, from: 41+200, to: 42+200}
  - {id: cutting, from: 42+200, to: 43+400}
  - {id: station, from: 43+400, to: 44+000}
  - {id: bog, from: 44+000, to: 45+300}
  - {id: plain, from: 45+300, to: 46+700, available: 2027-04-06}  # land still to be bought
  - {id: junction, from: 46+700, to: 47+200}

work_types:
  - id: formation
    name: Formation and drains
    unit: m3
    quantity: [6000, 16500, 3200, 14000, 8400, 3000]
    speed: {min: 400, max: 950}
    crews: 2
    wait_after: {bog: 18}  # settlement
    move: {days: 1, cost: 2500}
    cost: {per_day: 4400, per_unit: 17, per_unit_at_max: 22, per_crew: 45000, idle_per_day: 2200}

  - id: masts
    name: Mast foundations and masts
    unit: masts
    quantity: [20, 24, 16, 26, 28, 14]
    speed: {min: 1.5, max: 4}
    move: {days: 0.5, cost: 900}
    cost: {per_day: 3200, per_unit: 6000, per_unit_at_max: 7600, idle_per_day: 1500}

  - id: track
    name: Ballast and track
    unit: m
    quantity: [1000, 1200, 600, 1300, 1400, 500]
    speed:  # slower through the platforms and the points
      min: [90, 90, 45, 90, 90, 35]
      max: [240, 240, 110, 240, 240, 80]
    route: forward  # the train runs on the track that it has laid
    cost: {per_day: 8500, per_unit: 580, per_unit_at_max: 630, idle_per_day: 4500}

  - id: wiring
    name: Overhead wiring
    unit: m
    quantity: [1000, 1200, 600, 1300, 1400, 500]
    speed: {min: 120, max: 320}
    shares_crews_with: masts  # the overhead-line gang comes back to wire its masts
    cost: {per_day: 3600, per_unit: 135, per_unit_at_max: 160}

  - id: signals
    name: Signalling and testing
    unit: m
    quantity: [1000, 1200, 1100, 1300, 1400, 1200]
    speed: {min: 110, max: 300}
    move: {days: 0.25, cost: 300}
    cost: {per_day: 2800, per_unit: 175, per_unit_at_max: 200, idle_per_day: 1200}

closures:
  # The station can be possessed from 10 to 29 May, and again from 5 July.
  - {name: station open, from: 2027-03-01, to: 2027-05-09, blocks: [station], work_types: &on-track [track, wiring]}
  - {name: station open again, from: 2027-05-30, to: 2027-07-04, blocks: [station], work_types: *on-track}
  # The junction can be possessed from 14 June to 3 July, and again from 9 August.
  - {name: junction open, from: 2027-03-01, to: 2027-06-13, blocks: [junction], work_types: *on-track}
  - {name: junction open again, from: 2027-07-04, to: 2027-08-08, blocks: [junction], work_types: *on-track}

milestones:
  - {id: new timetable, due: 2027-07-03, penalty_per_day: 15000, bonus_per_day: 4000}
