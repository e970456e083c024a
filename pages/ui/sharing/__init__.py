"""Taking an answer away: the link, the files and the report."""
