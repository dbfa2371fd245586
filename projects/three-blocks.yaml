# Three work types in three blocks: the worked example of the study of coordinate-chart
# scheduling by Yoshikawa, Haruna and Takemasa (Kyoto University). The figures are theirs.
#
# A faster crew costs more (per_speed), and so does every day of the job (indirect_per_day).
# Their method, alternating order and speeds, ends at a cost of 91.79. `linesched iterate`
# follows it; `linesched solve` proves that the cheapest schedule costs 91.4736.
name: Three work types, three blocks
cost: {indirect_per_day: 0.5}
blocks: [B1, B2, B3]
work_types:
  - id: W1
    quantity: [2, 3, 4]
    speed: {min: 0.25, max: 0.5, initial: 0.333333333333}
    cost: {per_speed: 8}
  - id: W2
    quantity: [3, 4, 5]
    speed: {min: 0.125, max: 0.375, initial: 0.25}
    cost: {per_speed: 40}
    clear_blocks: 1  # W1 has left the neighbouring blocks, and W3 has not yet entered them
  - id: W3
    quantity: [4, 5, 6]
    speed: {min: 0.25, max: 0.5, initial: 0.333333333333}
    cost: {per_speed: 10}
