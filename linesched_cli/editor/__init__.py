"""`linesched edit`: planning by hand on the chart, with the solver answering."""
