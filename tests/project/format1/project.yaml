# An invented project with every key of format 1. It must open in every later release, as must
# result.json beside it: never edit or regenerate either.
format: 1
name: Format 1
units: {length: m, currency: EUR}
chainage: {station: 100, prefix: "Sta."}
calendar:
  start: 2027-04-05
  workdays: [mon, tue, wed, thu, fri, sat]
  holidays: [2027-04-20, {from: 2027-05-03, to: 2027-05-04}]
cost: {indirect_per_day: 1000, fixed: 5000}
deadline: 2027-09-30
same_order: false
tables: {file: quantities.csv, decimal: comma, columns: {Checked: ignore}}
blocks:
  - {id: A, from: 0+00, to: 1+50}
  - {id: B, from: 1+50, to: 3+00}
  - {id: C, from: 3+00, to: 5+00, available: 2027-04-15}
work_types:
  - id: cut
    name: Cutting
    unit: m3
    speed: {min: 100, max: 400, initial: 200}
    crews: 2
    wait_after: [1, 0, 2]
    move: {days: 0.5, days_per_length: 0.001, cost: 100, cost_per_length: 1}
    cost:
      per_speed: 4
      fixed: 50
      per_unit: 3
      per_unit_at_max: 3.5
      per_day: 20
      per_crew: 300
      idle_per_day: 80
  - id: drain
    quantity: {A: 100, C: 150}
    speed: 50
    shares_crews_with: cut
    wait_after_elapsed: 2
  - id: pave
    quantity: 600
    speed: {min: 100, max: 300}
    after: [drain]
    uniform_speed: true
    continuous: true
    clear_blocks: 1
    route: forward
    cost: {per_speed: 9}
links:
  - {from: cut@B, to: drain@C, wait: 1, wait_elapsed: 1}
zones:
  - {id: west, blocks: [A, B]}
  - {id: east, blocks: [C], after: [west], crews: {cut: 1}}
closures:
  - {name: fair, from: 2027-07-01, to: 2027-07-10, blocks: [A], work_types: [pave]}
milestones:
  - {id: gate, due: 25, blocks: [A], work_types: [pave], penalty_per_day: 200, bonus_per_day: 50}
pins:
  - {task: cut@C, start: 12, speed: 250, crew: 1}
  - {order: [drain@A, drain@C]}
  - {work_type: pave, order: [A, C]}
progress:
  date: 2027-04-12
  tasks:
    - {task: cut@A, start: 2027-04-05, finish: 2027-04-08}
    - {task: cut@B, start: 4, remaining: 500, crew: cut-1}
  baseline: {cost: 50000, duration: 26}
