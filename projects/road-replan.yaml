# The invented road job, five weeks in. Rock has slowed the cutting, and the embankment with it.
#
# It shows re-planning. What has started stays as it was reported, the rest is planned afresh, and
# the result gives the change in cost and end date against the earlier plan. A pin holds one date
# that has been promised since.
extends: road.yaml
name: Valley bypass, re-planned on 11 October

progress:
  date: 2027-10-11
  # The earlier plan. Given its result file, `baseline: plan.json`, the new plan keeps close to it.
  baseline: {cost: 6351768, duration: 94.3}
  reached: {clearing: 3+000}  # how far a work type has come
  tasks:
    - {task: earthworks@B2, crew: 1, start: 2027-09-13, finish: 2027-09-24}
    - {task: earthworks@B3, crew: 1, start: 2027-09-27, remaining: 16500}
    - {task: earthworks@B1, crew: 2, start: 2027-09-14, finish: 2027-09-22}
    - {task: earthworks@B6, crew: 2, start: 2027-09-27, finish: 2027-09-29}
    - {task: earthworks@B7, crew: 2, start: 2027-10-04, remaining: 4600}
    - {task: fill@B6, start: 2027-09-30, remaining: 15900}
    - {task: culvert-1, start: 2027-09-20, finish: 2027-09-29}
    - {task: bridge, option: precast, start: 2027-09-30, remaining: 42}  # days of work

pins:
  # The side road can be shut for the drains from this date only.
  - {task: drainage@B1, start: 2027-10-18}
