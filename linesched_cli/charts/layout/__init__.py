"""Where things go on a chart, worked out without drawing anything."""
