"""Risk: runs of a plan with other lengths of work than planned, and plans that hold in them."""
