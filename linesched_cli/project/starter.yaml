# An invented starter project. Replace its figures with yours.
#
#   linesched check FILE    finds mistakes
#   linesched solve FILE    finds the cheapest speeds and order
#
# A task is one work type in one block, and takes quantity / speed working days.

name: Access road
units: {length: m, currency: EUR}

cost:
  indirect_per_day: 2500      # site office and staff, until the last task ends

# The site, in rising chainage.
blocks:
  - {id: B1, from: 0, to: 250}
  - {id: B2, from: 250, to: 550}
  - {id: B3, from: 550, to: 750}
  - {id: B4, from: 750, to: 1000}

# Each work type follows the one above it. It waits until a block is finished,
# unless `follow` lets it trail the crew ahead.
work_types:
  - id: earthworks
    unit: m3
    quantity: [4200, 6800, 1900, 3500]    # for each block; 0 means no task
    speed: {min: 300, max: 900}           # m3 a day; the solver chooses
    cost:
      per_unit: 9                         # for each m3
      per_speed: 18                       # for each task, times its speed

  - id: drainage
    unit: m
    quantity: [250, 300, 420, 250]
    speed: {min: 25, max: 70}
    follow: {distance: 100}               # at least 100 m behind the earthworks
    wait_after: 2                         # days before the next work may start
    cost: {per_unit: 85, per_speed: 210}
    # crews: 2                            # at most; the solver may use fewer

  - id: paving
    unit: m2
    quantity: [1750, 2100, 1400, 1750]
    speed: {min: 250, max: 700}
    follow: {distance: 150}
    cost: {per_unit: 28, per_speed: 14}
    # clear_blocks: 1                     # no other work in the blocks beside it
    # route: forward                      # takes its blocks in chainage order
    # continuous: true                    # never stands idle once it has begun

# With a calendar, results have dates, and any day may be written as a date.
# calendar: {start: 2027-04-05, workdays: [mon, tue, wed, thu, fri]}
# deadline: 2027-08-27
# closures:
#   - {name: nesting, from: 2027-04-05, to: 2027-04-30, blocks: [B3]}
# milestones:
#   - {id: gate, due: 2027-06-25, blocks: [B1], penalty_per_day: 1000}
