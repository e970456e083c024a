"""The inputs of the intervals model, and what a row's doubt means."""
