"""The shape that every model has, and what follows from it: drafts, dials, exports and verdicts."""
