"""The what-ifs of any model's page."""
