"""The Fit page's charts and widgets."""
