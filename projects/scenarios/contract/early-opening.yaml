# Invented. The client pays for each working day that the road opens before the end of
# January, and charges for each day after it.
extends: ../../road.yaml
name: Valley bypass, bonus for opening early
milestones:
  - {id: opening, due: 2028-01-31, penalty_per_day: 9000, bonus_per_day: 4000}
