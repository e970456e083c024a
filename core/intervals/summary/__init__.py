"""A plan in words, and as CSVs."""
