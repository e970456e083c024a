"""Where a user enters things, and where they are kept."""
