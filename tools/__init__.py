"""Build and upkeep scripts, run from the project's root with `python -m tools.NAME`."""
