# Invented. The land under the embankment is handed over six weeks late.
extends: ../../road.yaml
name: Valley bypass, late land
blocks:
  - {id: B6, available: 2027-10-18}
