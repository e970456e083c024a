"""The Spares page's charts and widgets."""
