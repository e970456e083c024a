"""The charts and tables of the Intervals page."""
