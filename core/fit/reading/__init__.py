"""From a file to the checked rows of a log."""
