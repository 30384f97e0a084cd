"""Timings and checks against the published figures. Run `python -m benchmarks`."""
