# An invented job: 480 m of sea wall, with Japanese names and prices in yen. Quantities and prices
# are made up. 架空の工事です。数量と単価は実在の工事のものではありません。
#
# It shows chainage in 20 m stations (No.12+5 is 245 m), concrete that cures over weekends and
# holidays, a crane barge shared by two work types, and a beach that must be left before the
# bathing season, while the village wants its part of the wall first.
name: 汐見海岸 護岸改良工事
units: {length: m, currency: 円}
chainage: {station: 20}
calendar:
  start: 2027-05-10
  country: JP
  holidays:
    - {from: 2027-08-12, to: 2027-08-16}  # お盆
cost: {indirect_per_day: 420000, fixed: 18000000}

blocks:
  - {id: 1工区, from: No.0, to: No.4}
  - {id: 2工区, from: No.4, to: No.8+10}
  - {id: 3工区, from: No.8+10, to: No.12+5}
  - {id: 4工区, from: No.12+5, to: No.16}
  - {id: 5工区, from: No.16, to: No.20}
  - {id: 6工区, from: No.20, to: No.24}  # beside the bathing beach

work_types:
  - id: 基礎捨石  # rubble foundation
    unit: m3
    quantity: [1100, 1500, 1900, 1700, 1200, 900]
    speed: {min: 110, max: 260}
    move: {days: 1, cost: 350000}  # the barge lifts its anchors
    cost: {per_day: 620000, per_unit: 6500, per_unit_at_max: 8200, idle_per_day: 380000}

  - id: 本体工  # the concrete wall
    unit: m3
    quantity: [480, 590, 620, 600, 500, 430]
    speed: {min: 22, max: 50}
    crews: 2
    wait_after_elapsed: 7  # 養生: calendar days
    move: {days: 1, cost: 200000}
    cost: {per_day: 330000, per_unit: 36000, per_unit_at_max: 42000, per_crew: 3500000, idle_per_day: 160000}

  - id: 裏込工  # backfill
    unit: m3
    quantity: [900, 1150, 1300, 1200, 950, 800]
    speed: {min: 90, max: 220}
    move: {days: 0.5, cost: 90000}
    cost: {per_day: 160000, per_unit: 4500, per_unit_at_max: 5300, idle_per_day: 70000}

  - id: 消波工  # wave-breaking blocks, on the sea side
    unit: 個
    after: [本体工]
    quantity: [120, 170, 210, 190, 130, 0]
    speed: {min: 16, max: 36}
    shares_crews_with: 基礎捨石  # the same crane barge
    cost: {per_day: 620000, per_unit: 104000, per_unit_at_max: 115000}

  - id: 上部工  # parapet and crown paving
    unit: m
    after: [裏込工]
    quantity: [80, 90, 75, 75, 80, 80]
    speed: {min: 7, max: 18}
    move: {days: 0.5, cost: 60000}
    cost: {per_day: 180000, per_unit: 58000, per_unit_at_max: 70000, idle_per_day: 80000}

closures:
  - {name: 海水浴期間, from: 2027-07-17, to: 2027-08-22, blocks: [6工区]}  # the bathing season
  - {name: のり養殖期, from: 2027-10-01, to: 2028-03-31, work_types: [基礎捨石, 消波工]}  # seaweed farming

milestones:
  # The wall in front of the village should stand before the typhoons.
  - {id: 台風期前の締切, due: 2027-06-30, blocks: [3工区, 4工区], work_types: [本体工], penalty_per_day: 600000}
