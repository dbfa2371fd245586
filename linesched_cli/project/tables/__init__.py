"""Reading CSV and xlsx tables as planners keep them."""
