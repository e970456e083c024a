"""What-ifs over the common shape of the models: compare, sweep, what matters most, and risk."""
