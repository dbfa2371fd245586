"""A project spelled out as tasks and a few kinds of rule: all that the solvers know."""
