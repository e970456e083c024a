"""Wearplan's models, with nothing of the UI."""
