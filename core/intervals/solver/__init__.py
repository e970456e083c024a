"""The search for the cheapest intervals, and its proof."""
