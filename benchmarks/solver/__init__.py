"""The solver against its targets and its peers. Run as `python -m benchmarks.solver`."""
