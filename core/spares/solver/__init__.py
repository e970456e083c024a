"""All that only `solve` uses. `solve` is the way in, and states the method."""
