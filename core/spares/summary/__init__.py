"""A plan in words and as CSVs, and what stands behind it."""
