"""What small changes to a finished plan cost and save, with its order kept.

It is read from the result alone, so that a saved plan can be explained without the solvers.
"""
