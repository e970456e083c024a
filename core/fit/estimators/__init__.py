"""From arrays to parameters, with their bounds."""
