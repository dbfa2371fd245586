# Invented. A second drainage gang, if it earns the cost of bringing it in.
extends: ../../road.yaml
name: Valley bypass, two drainage crews
work_types:
  - {id: drainage, crews: 2, cost: {per_crew: 12000}}
