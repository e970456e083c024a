"""Scenario files and links, for any model."""
