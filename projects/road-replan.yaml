# The invented road job, five weeks in. A wet March has slowed the earthworks.
#
# It shows re-planning. What has started stays as it was reported, the rest is planned afresh, and
# the result gives the change in cost and end date against the earlier plan. A pin holds one date
# that has been promised since.
extends: road.yaml
name: Valley bypass, re-planned on 5 April

progress:
  date: 2027-04-05
  # The earlier plan. Its result file will do as well: `baseline: plan.json`.
  baseline: {cost: 5555102, duration: 86.2}
  tasks:
    - {task: clearing@B6, start: 2027-03-01, finish: 2027-03-04}
    - {task: clearing@B2, start: 2027-03-05, finish: 2027-03-10}
    - {task: clearing@B3, start: 2027-03-11, finish: 2027-03-19}
    - {task: clearing@B1, start: 2027-03-22, finish: 2027-03-30}
    - {task: clearing@B4, start: 2027-03-31, remaining: 6000}
    - {task: earthworks@B2, crew: 1, start: 2027-03-11, finish: 2027-03-23}
    - {task: earthworks@B3, crew: 1, start: 2027-03-24, remaining: 16500}
    - {task: earthworks@B6, crew: 2, start: 2027-03-05, remaining: 3200}
    - {task: drainage@B2, start: 2027-03-25, remaining: 380}

pins:
  # The side road can be shut for the drains on this date only.
  - {task: drainage@B4, start: 2027-05-10}
