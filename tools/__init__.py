"""What is made from the notebooks. Run a module as `python -m tools.kit`."""
