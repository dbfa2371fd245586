"""The solvers. Pyomo, HiGHS, Ipopt and the compiled search appear only here."""
