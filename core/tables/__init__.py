"""Tables: how they map to a scenario, and reading and writing them as spreadsheets."""
