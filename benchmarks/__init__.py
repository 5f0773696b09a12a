"""Timings beside other solvers: `python -m benchmarks`."""
