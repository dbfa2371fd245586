"""What a chart says when it was drawn, but not whole."""


class ChartWarning(UserWarning):
    """The chart was drawn, but lacks something that the reader would look for."""
