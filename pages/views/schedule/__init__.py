"""The Schedule page's charts and widgets."""
