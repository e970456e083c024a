"""The multiple-choice knapsack with two limits, solved with a proof."""
