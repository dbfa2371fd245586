# Invented. A second drainage gang of either size, if it earns the cost of bringing it in.
extends: ../../road.yaml
name: Valley bypass, two drainage crews
work_types:
  - {id: drainage, crews: 2, options: [{id: small, cost: {per_crew: 5000}}]}
