"""What any plan costs. `evaluate` is the way in."""
