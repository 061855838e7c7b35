"""The sweeps behind the figures and measured tables in docs/: `python -m benchmarks.sweep`."""
