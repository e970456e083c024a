"""The Inspection page's charts and widgets."""
