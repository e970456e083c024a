"""The inputs, and the form of a plan."""
