"""The Redundancy page's charts and widgets."""
