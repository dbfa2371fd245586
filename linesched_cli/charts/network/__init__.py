"""The network chart."""
