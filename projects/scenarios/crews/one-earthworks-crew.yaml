# Invented. Is the second earthworks fleet worth its hire?
extends: ../../road.yaml
name: Valley bypass, one earthworks crew
work_types:
  - {id: earthworks, crews: 1}
