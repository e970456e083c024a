"""The mathematics that two models or fits share."""
