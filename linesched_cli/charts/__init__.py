"""The coordinate, bar and network charts of a schedule."""
