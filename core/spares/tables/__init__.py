"""The tables of the spares model, and a stock system's parts list read into them."""
