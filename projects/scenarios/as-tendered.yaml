# Invented scenarios around the road job. Each states only what differs from it.
# This one changes nothing: it is what the others are measured against.
extends: ../road.yaml
name: Valley bypass, as tendered
