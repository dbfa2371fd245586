"""The coordinate chart: chainage against time."""
