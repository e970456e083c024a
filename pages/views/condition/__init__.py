"""The Condition page's charts and widgets."""
