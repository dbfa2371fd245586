# Invented. With a second crane, the culverts need not wait for the bridge. It costs 25,000.
extends: ../../road.yaml
name: Valley bypass, two cranes
cost: {fixed: 205000}
resources:
  - {id: crane, limit: 2}
