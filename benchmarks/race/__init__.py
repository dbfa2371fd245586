"""The benchmark of `solve` against other methods, which `python -m benchmarks` runs."""
